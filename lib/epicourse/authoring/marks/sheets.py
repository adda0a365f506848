"""CSV files as spreadsheets, PowerShell and Moodle write them, and as spreadsheets open them."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from epicourse.language import tr

FORMULA = re.compile(r'((?:^|;)[\s"]*)(?=[=+@]|-.*\w)')


def read_rows(path: Path) -> list[list[str]]:
    """The rows that are not empty."""
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        raise ValueError(tr("{path} is not a text file. Save it as CSV.", path=path))
    text = _decoded(content)
    first_line = text.strip().partition("\n")[0]
    delimiter = max(",;\t", key=first_line.count)
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error as error:
        raise ValueError(
            tr("{path} cannot be read ({error}). Save it as CSV.", path=path, error=error)
        ) from None
    return [row for row in rows if any(map(str.strip, row))]


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")  # as PowerShell 5 saves it
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")  # as a spreadsheet on Windows saves it


def as_csv(rows: Iterable[Iterable[str]]) -> bytes:
    """The mark at the start tells a spreadsheet that the accents are UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def no_formula(text: str) -> str:
    """Text that a spreadsheet will not run. A Brazilian one begins a new cell at each semicolon."""
    return FORMULA.sub(r"\1'", text)
