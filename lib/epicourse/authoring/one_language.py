"""A handout, a copy or an assignment keeps to one language. Some chapters have one name in both."""

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from epicourse.authoring.languages import declared_language
from epicourse.authoring.lessons import CHAPTERS, read_notebook
from epicourse.language import current_language, tr


def common_language(lessons: list[Path]) -> str:
    """That of the lessons. If none of them says, it is the current one."""
    languages = set(_declared(lessons))
    if len(languages) > 1:
        raise ValueError(tr("These chapters are in different languages. Give those of one only."))
    return languages.pop() if languages else current_language()


def require_same_language(folder: Path, lessons: list[Path]) -> None:
    """One stray notebook does not make a folder the other language's, or keep a student out."""
    wanted, found = next(_declared(lessons), None), None
    for found in _declared(sorted(folder.glob(CHAPTERS))):
        if found == wanted:
            return
    if wanted and found:
        raise ValueError(
            tr(
                "The chapters in {folder} are in another language, so nothing was written. "
                "Choose another folder, or add --language {language}.",
                folder=folder,
                language=found,
            )
        )


def _declared(paths: Iterable[Path]) -> Iterator[str]:
    for path in paths:
        with contextlib.suppress(ValueError, OSError):
            if language := declared_language(read_notebook(path)):
                yield language
