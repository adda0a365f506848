"""The addresses that follow from a public repository on GitHub."""

import re
from dataclasses import dataclass
from urllib.parse import quote

from epicourse.authoring.book.editions import folder_of
from epicourse.language import current_language, tr

# Colab opens a notebook only from a repository, and the lessons there have no cell that installs.
COLAB_BRANCH = "book-notebooks"


@dataclass(frozen=True)
class Repository:
    name: str  # OWNER/NAME
    ref: str  # the commit, tag or branch that the book is built from

    @property
    def address(self) -> str:
        return f"https://github.com/{self.name}"

    @property
    def archive(self) -> str:
        return f"{self.address}/archive/{quote(self.ref)}.zip"

    def colab(self, file: str) -> str:
        inside = f"{self.name}/blob/{COLAB_BRANCH}/{_in_its_folder(file)}"
        return f"https://colab.research.google.com/github/{inside}"

    def binder(self, file: str) -> str:
        page = f"lab/tree/notebooks/{_in_its_folder(file)}"
        inside = f"{self.name}/{quote(self.ref, safe='')}?urlpath={page}"
        return f"https://mybinder.org/v2/gh/{inside}"


def _in_its_folder(file: str) -> str:
    return folder_of(current_language()) + quote(file)


def repository_at(address: str, ref: str = "HEAD") -> Repository:
    found = re.fullmatch(r"https://github\.com/([\w-]+/[\w.-]+?)(?:\.git)?/?", address, re.ASCII)
    if not found:
        raise ValueError(
            tr(
                "Colab cannot open notebooks from {address!r}. "
                "Give a repository as https://github.com/OWNER/NAME, or leave --repository out.",
                address=address,
            )
        )
    if not re.fullmatch(r"\w[\w./-]*", ref):
        raise ValueError(
            tr("{ref!r} is no name of a commit, tag or branch. Correct --ref.", ref=ref)
        )
    return Repository(found[1], ref)
