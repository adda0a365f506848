"""Put the book's notebooks where its links to Colab lead. Run it in a clone, after `epicourse book`.

python tools/push_notebooks.py SITE

The branch `book-notebooks` of `origin` is replaced by one commit. The clone stays as it is.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from epicourse.authoring.book.editions import folder_of
from epicourse.authoring.book.repository import COLAB_BRANCH
from epicourse.language import LANGUAGES

AUTHOR = ("-c", "user.name=epicourse book", "-c", "user.email=book@example.invalid")


def main(arguments: list[str]) -> None:
    site = Path(*arguments[:1]).resolve()
    notebooks = {
        folder + path.name: path
        for folder in map(folder_of, LANGUAGES)
        for path in (site / folder).glob("download/*.ipynb")
    }
    if len(arguments) != 1 or not notebooks:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        variables = {**os.environ, "GIT_INDEX_FILE": str(Path(scratch, "index"))}

        def git(*words: str) -> str:
            return subprocess.check_output(["git", *words], env=variables, text=True).strip()

        for name, path in notebooks.items():
            content = git("hash-object", "-w", "--no-filters", str(path))
            git("update-index", "--add", "--cacheinfo", f"100644,{content},{name}")
        commit = git(*AUTHOR, "commit-tree", "-m", "Publish the notebooks", git("write-tree"))
        git("push", "--force", "origin", f"{commit}:refs/heads/{COLAB_BRANCH}")


if __name__ == "__main__":
    main(sys.argv[1:])
