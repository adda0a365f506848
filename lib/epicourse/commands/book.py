"""`epicourse book`."""

import argparse
from pathlib import Path

from epicourse.commands import Commands
from epicourse.commands.chapters import lessons, lessons_for
from epicourse.language import ENGLISH, speaking, tr


def make_book(options: argparse.Namespace) -> None:
    from epicourse.authoring.book.build import write_book
    from epicourse.authoring.book.repository import COLAB_BRANCH, repository_at

    address, ref = getattr(options, "repository", None), getattr(options, "ref", None)
    if ref and not address:
        raise ValueError(tr("--ref names a version of a repository. Give --repository too."))
    repository = repository_at(address, ref or "HEAD") if address else None
    with speaking(ENGLISH):
        originals = lessons()
    lessons_for(options.out)  # refuses the lessons' own folder
    print(tr("Open {page}", page=write_book(originals, options.out, repository)))
    if repository:
        print(
            tr(
                "The links to Colab work once the notebooks are on the branch {branch}. "
                "tools/push_notebooks.py puts them there: see docs/book.md.",
                branch=COLAB_BRANCH,
            )
        )


def add_commands(commands: Commands) -> None:
    command = commands.add_parser("book", help=tr("write the course as a site to read"))
    command.add_argument("--out", type=Path, required=True, metavar="DIR")
    command.add_argument(
        "--repository", metavar="ADDRESS", help=tr("on GitHub, for the links to Colab and Binder")
    )
    command.add_argument("--ref", help=tr("its commit, tag or branch; default: its default branch"))
    command.set_defaults(run=make_book)
