"""Which code a verdict is about, so that an answer that is changed afterwards can be noticed."""

import hashlib

from IPython import get_ipython

RAN_BEFORE = "epicourse_ran_before"  # in the metadata of a verdict's output
STATUS = "epicourse_status"  # there too: a verdict's status, or STAND_IN, for code to read
STAND_IN = "stand-in"
MOST_CELLS = 20


def code_hash(source: str) -> str:
    """Blank lines and lines of comment make no difference."""
    lines = [line.rstrip() for line in source.splitlines()]
    code = [line for line in lines if line and not line.lstrip().startswith("#")]
    return hashlib.sha256("\n".join(code).encode(errors="replace")).hexdigest()[:8]


def cells_run_before() -> list[str]:
    """The hashes of the cells that ran before the present one, the latest first."""
    shell = get_ipython()
    if shell is None or shell.history_manager is None:
        return []
    earlier = shell.history_manager.input_hist_raw[1:-1]  # the first entry is no cell
    return [code_hash(source) for source in reversed(earlier[-MOST_CELLS:])]
