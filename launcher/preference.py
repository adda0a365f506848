"""Which language a start is in: the one typed, the one remembered, or else the machine's."""

import contextlib
import ctypes
import os
import plistlib
import sys
from pathlib import Path

from launcher.environment import Environment, StartError, say
from launcher.language import ENGLISH, LANGUAGES, OWN_COPIES, PORTUGUESE, tr

OPTION = "--language"
RECORD = ".language"  # beside .venv and not in it, which may be rebuilt
WINDOWS_PORTUGUESE = 0x16  # the low ten bits of a language's number, in any country
# Each is for someone who cannot read the language that the course is in.
WAY_OUT = {
    ENGLISH: "Para fazer o curso em português: {python} start.py --language pt-BR",
    PORTUGUESE: "For the course in English: {python} start.py --language en",
}


def way_out(language: str) -> str:
    return WAY_OUT[language].format(python="py" if os.name == "nt" else "python3")


def take_language(arguments: list[str]) -> tuple[str | None, list[str]]:
    """What follows --language, and the other arguments. A program that is `run` keeps its own."""
    typed, others, words = None, [], iter(arguments)
    for word in words:
        name, equals, value = word.partition("=")
        if name == OPTION:
            typed = value if equals else next(words, "")
            continue
        others.append(word)
        if word == "--" or (others[0] == "run" and len(others) == 2):
            others.extend(words)
    return typed, others


def known_language(name: str) -> str:
    """One of `LANGUAGES`, from any of its usual spellings, such as pt or pt_BR."""
    for language in LANGUAGES:
        if name.lower().replace("_", "-") in (language.lower(), language[:2]):
            return language
    raise StartError(tr("There is no language {name!r}. Choose en or pt-BR.", name=name))


def usual_language(environment: Environment) -> str:
    root = environment.root
    with contextlib.suppress(OSError, ValueError, StartError):
        return known_language((root / RECORD).read_text(encoding="utf-8-sig").strip())
    for language, folder in OWN_COPIES.items():
        if (root / folder).exists():
            return language
    return PORTUGUESE if is_first_start(environment) and machine_is_portuguese() else ENGLISH


def is_first_start(environment: Environment) -> bool:
    traces = [RECORD, *OWN_COPIES.values(), ".setup.lock", ".venv/course-setup.txt"]
    if any((environment.root / name).exists() for name in traces):
        return False
    return not environment.installed_files("epicourse*")


def remember(root: Path, language: str) -> None:
    try:
        (root / RECORD).write_text(f"{language}\n", encoding="utf-8")
    except OSError as error:
        say(tr("The language could not be saved for next time ({cause}).", cause=error.strerror))


def keep_first(root: Path, language: str) -> None:
    """Begin the record, or what this start leaves behind would decide the next one's language."""
    with contextlib.suppress(OSError), (root / RECORD).open("x", encoding="utf-8") as file:
        file.write(f"{language}\n")


def machine_is_portuguese() -> bool:
    settings = map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, settings), "").startswith("pt") or _desktop_is_portuguese()


def _desktop_is_portuguese() -> bool:
    """The terminals of Windows and macOS often have no such variable, or an English one."""
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == WINDOWS_PORTUGUESE)
    if sys.platform == "darwin":
        with contextlib.suppress(OSError, ValueError, LookupError, RuntimeError):
            settings = (Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes()
            return bool(plistlib.loads(settings)["AppleLanguages"][0].startswith("pt"))
    return False
