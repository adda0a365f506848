"""What a stored output says, whatever its language: a verdict's status, or that data is simulated."""

from nbformat import NotebookNode

from epicourse.classroom.history import STAND_IN, STATUS

# The stored format of released notebooks, whose outputs have no status in their metadata.
RELEASED_OPENINGS = {
    "Correct.": "correct",
    "Not yet.": "not yet",
    "Not attempted": "not attempted",
    "SIMULATED DATA: ": STAND_IN,
}


def text_of(output: NotebookNode) -> str:
    return str(output.get("data", {}).get("text/plain", ""))


def status_of(output: NotebookNode) -> str:
    """It is "" for any other output."""
    if status := output.get("metadata", {}).get(STATUS):
        return str(status)
    openings = (opening for opening in RELEASED_OPENINGS if text_of(output).startswith(opening))
    return RELEASED_OPENINGS.get(next(openings, ""), "")
