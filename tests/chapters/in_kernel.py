"""Probes that test_chapters.py runs inside a chapter's kernel."""

import copy
import functools
import gc
import itertools
import re
from collections.abc import Callable

import numpy as np

from epicourse import classroom
from epicourse.classroom import check
from epicourse.classroom.form import Form
from epicourse.classroom.interactive import SliderFigure

_verdicts = []


def begin_strict(real_data):
    """Put `strict_check` in the place of `check`, also for a cell that imports it again."""
    _verdicts.clear()
    classroom.check = functools.partial(strict_check, real_data=real_data)
    return classroom.check


def end_strict():
    classroom.check = check
    assert _verdicts, "the check cell did not check the solution"
    return check


def strict_check(answer, expected, *, real_data, **options):
    """The solution passes; a spoilt one fails; each foreseen mistake gets its own advice."""
    if (inputs := options.get("inputs")) is not None:
        answer, expected = tabled(answer, inputs), tabled(expected, inputs)
        mistakes = options.get("mistakes", {})
        options["mistakes"] = {advice: tabled(wrong, inputs) for advice, wrong in mistakes.items()}
        options["inputs"] = [(place,) for place in range(len(inputs))]
    verdict = check(answer, expected, **options)
    _verdicts.append(verdict)
    assert verdict.status == "correct", f"the solution is judged: {verdict}"
    assert check(spoilt(answer), expected, **options).status == "not yet"
    for advice, mistaken in options.get("mistakes", {}).items() if real_data else ():
        assert check(mistaken, expected, **options).advice == advice, f"unreachable: {advice}"


def tabled(function, inputs):
    """A function of an input's place, so that the many checks of an exercise compute it once."""
    return functools.cache(lambda place: function(*copy.deepcopy(inputs[place])))


def spoilt(answer):
    if isinstance(answer, Callable):
        return lambda *arguments: spoilt(answer(*arguments))
    return "something else" if isinstance(answer, str) else np.asarray(answer, float) * 1.5 + 0.1


def has_non_number(text):
    """Whether Python has printed a NaN or an infinity, with or without a sign or a unit."""
    return bool(re.search(r"(?<![^\W\d])(nan|NaN|NaT|inf)(?![^\W\d])", text))


def drive_sliders(expected):
    """Move each control to both ends, alone and together with the others."""
    figures = [item for item in gc.get_objects() if type(item) is SliderFigure]
    assert len(figures) == expected
    for figure in figures:
        controls = list(figure.controls.values())
        home = [control.value for control in controls]
        ends = [_ends(control) for control in controls]

        @functools.cache  # with few controls, most corners have been seen already
        def shown(values, figure=figure, controls=controls):
            for control, value in zip(controls, values):
                control.unobserve(figure.update, names="value")
                control.value = value
                control.observe(figure.update, names="value")
            figure.update()
            assert figure.error is None, f"{dict(zip(figure.controls, values))}: {figure.error!r}"
            assert not has_non_number(figure.caption), figure.caption
            return bytes(figure.picture.value), figure.caption

        for place, name in enumerate(figure.controls):
            seen = {shown((*home[:place], end, *home[place + 1 :])) for end in ends[place]}
            assert len(seen) > 1, f"{name} changes nothing"
        corners = list(itertools.product(*ends))
        for corner in [*corners[:: 1 + 2 * (len(corners) // 32)], corners[-1]]:
            shown(corner)


def press_buttons(expected):
    """Each form gives another picture for other values, and words for impossible ones."""
    forms = [item for item in gc.get_objects() if type(item) is Form]
    assert len(forms) == expected
    for form in forms:
        before = bytes(form.picture.value)
        assert before, f"the form shows no picture: {form.caption}"
        form.controls["change"].value = -50
        form.button.click()
        assert form.error is None and bytes(form.picture.value) != before
        assert not has_non_number(form.caption), form.caption
        form.controls["ward_stay"].value = -1
        form.button.click()
        assert (
            form.controls["ward_stay"].description in form.readout.value
            and not form.button.disabled
        )


def _ends(control):
    if hasattr(control, "min"):
        return control.min, control.max
    return getattr(control, "options", (False, True))
