"""One quick pass over a stream of bytes: is it within the limits, and how is it encoded?"""

import codecs
import re

from epicourse.language import tr
from epicourse.reading.opening.containers import Opener, require_size
from epicourse.reading.titles import roles_of

LONGEST_LINE, MOST_ROWS = 2**20, 50_000_000
BLOCK = 2**16
LEGACY_ENCODINGS = ("cp1252", "mac_roman", "cp850")


def find_encoding(opener: Opener, given: str | None) -> str:
    with opener() as file:
        head = file.read(BLOCK)
    is_utf8 = _survey(opener)
    if encoding := given or _marked_encoding(head):
        return encoding
    if is_utf8:
        return "utf-8"

    def titles_recognised(encoding: str) -> int:
        return len(roles_of(re.split(r"[;,|\t\r\n]", head[:4000].decode(encoding, "replace"))))

    # Code pages cannot be told apart for certain, but the right one recognises the most titles.
    return max(LEGACY_ENCODINGS, key=titles_recognised)


def on_error(encoding: str) -> str:
    return "replace" if encoding in LEGACY_ENCODINGS else "strict"


def require_few_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise ValueError(
            tr("The file has over {most:,} rows of counts. Keep those you need.", most=MOST_ROWS)
        )


def _survey(opener: Opener) -> bool:
    """Whether all of the stream is UTF-8. It stops at the first limit that is passed."""
    decoder, is_utf8 = codecs.getincrementaldecoder("utf-8")(), True
    size = lines = open_line = 0
    with opener() as file:
        while block := file.read(BLOCK):
            size += len(block)
            lines += max(block.count(b"\n"), block.count(b"\r"))
            last_break = max(block.rfind(b"\n"), block.rfind(b"\r"))
            open_line = open_line + len(block) if last_break < 0 else len(block) - last_break
            require_size(size)
            require_few_rows(lines)
            if open_line > LONGEST_LINE:
                raise ValueError(
                    tr(
                        "Line {line:,} is over 1 MB long, the limit. Is this a table? Save it as "
                        "CSV, with one line for each row.",
                        line=lines + 1,
                    )
                )
            if is_utf8:
                try:
                    decoder.decode(block)
                except UnicodeDecodeError:
                    is_utf8 = False
    return is_utf8 and not decoder.getstate()[0]


def _marked_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head[:200].count(0) > len(head[:200]) / 3:
        return "utf-16-le" if head[1:200:2].count(0) > head[:200:2].count(0) else "utf-16-be"
    return None
