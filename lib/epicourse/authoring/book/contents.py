"""The book's front page and its order of pages."""

from pathlib import Path

from epicourse.authoring.book.archive import ARCHIVE
from epicourse.authoring.book.repository import Repository
from epicourse.language import ENGLISH, current_language, phrase, tr

TITLE = phrase("Modelling an epidemic")
ABOUT = (
    phrase(
        "A course in epidemic modelling, taught on Brazil's real data. You build each method line "
        "by line, try it where the truth is known, and find out where it fails. You need calculus, "
        "a little probability and basic Python."
    ),
    phrase(
        "You can read every chapter here, with its figures and results, and install nothing. Each "
        "exercise has its solution folded below it. To move the sliders and have your answers "
        "checked, run the notebooks."
    ),
    phrase(
        "This is teaching material, not health advice. The code and the text are under the MIT "
        "licence. The data is not: see its [sources and terms](data/README.md)."
    ),
)
ON_A_COMPUTER = phrase(
    '**On your own computer.** You need Python 3.11 or newer. <a href="{archive}" download>Download '
    "the course</a>, unpack it, open a terminal in its folder and run `python3 {start}`, or "
    "`py {start}` on Windows. [Running](docs/running.md) has the details."
)
BY_LINK = phrase(
    "**In a browser, with nothing to install.** Below its title, each chapter links to Google "
    "Colab and to Binder. Begin [in Colab]({colab}) or [in Binder]({binder}), and run all the "
    "cells. Save a copy of your work before you leave. The course's repository is <{address}>."
)
BY_UPLOAD = phrase(
    "**In Google Colab.** Download a chapter from the link below its title, and upload it to "
    "Colab. Under Files, on the left, upload `{archive}` as it is. Then run all the cells."
)
# What a reader needs comes first. Pages that are not named follow in alphabetical order.
MANUAL_ORDER = (
    "running", "hosting", "notation", "files", "report", "data", "README", "published",
    "teaching", "marking", "book", "editing", "library",
)  # fmt: skip


def front_page(lessons: list[Path], manual: list[str], repository: Repository | None = None) -> str:
    def place(page: str) -> tuple[int, str]:
        stem = Path(page).stem
        return MANUAL_ORDER.index(stem) if stem in MANUAL_ORDER else len(MANUAL_ORDER), page

    archive, start, reference = f"download/{ARCHIVE}", "start.py", ["reference.md"]
    if current_language() != ENGLISH:  # the download and the reference are in the English book
        archive, start, reference = f"../{archive}", f"{start} --language {current_language()}", []
    parts = {
        tr("Chapters"): [f"notebooks/{path.name}" for path in lessons],
        tr("Manual"): [*sorted(manual, key=place), *reference],
    }
    lists = [
        "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```\n"])
        for caption, pages in parts.items()
    ]
    in_a_browser = tr(BY_UPLOAD, archive=ARCHIVE)
    if repository:
        first = lessons[0].name
        in_a_browser = tr(
            BY_LINK,
            colab=repository.colab(first),
            binder=repository.binder(first),
            address=repository.address,
        )
    heading = "```{rubric} " + tr("Get the course") + "\n:name: get-the-course\n```"
    getting = [heading, tr(ON_A_COMPUTER, archive=archive, start=start), in_a_browser]
    return "\n\n".join([f"# {tr(TITLE)}", *map(tr, ABOUT), *getting, *lists])
