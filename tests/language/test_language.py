import os
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from epicourse.classroom import check, start_chapter
from epicourse.language import current_language, formatted, set_language, speaking, tr


@given(st.integers(-(10**12), 10**12))
def test_a_number_is_written_as_babel_writes_it(cents):
    from babel.numbers import format_decimal

    with speaking("pt-BR"):
        assert formatted(cents / 100, ",.2f") == format_decimal(cents / 100, "#,##0.00", "pt_BR")


def test_dates_are_brazilian_and_what_is_typed_back_is_python():
    day = pd.Timestamp("2021-03-06")
    with speaking("pt_BR"):
        assert formatted(day, "%Y-%m-%d") == "06/03/2021"
        assert formatted(day, "%A, %d %B %Y") == "sábado, 6 de março de 2021"
        assert tr("{step} {step!r} {name}", step=0.5, name="1.5 {x}") == "0,5 0.5 1.5 {x}"
    assert formatted(day, "%Y-%m-%d") == "2021-03-06"


def test_an_unknown_language_is_refused_and_changes_nothing():
    with pytest.raises(ValueError, match="Choose en or pt-BR"):
        set_language("es")
    assert current_language() == "en"


def test_a_program_gets_english_on_a_portuguese_machine():
    names = ("LANG", "LANGUAGE", "LC_ALL", "EPICOURSE_LANGUAGE")
    program = "from epicourse.language import tr; print(tr('Correct.'))"
    machine = os.environ | dict.fromkeys(names, "pt_BR")
    said = subprocess.check_output([sys.executable, "-c", program], env=machine, text=True)
    assert said.strip() == "Correct."


def month_labels():
    ax = Figure().subplots()
    ax.plot(pd.date_range("2021-02-01", "2021-05-01"), range(90))
    return " ".join(label.get_text() for label in ax.get_xticklabels())


def test_a_chapter_sets_its_own_language():
    start_chapter(language="pt-BR")
    verdict = check(1, 1, hint="")
    assert (verdict.status, repr(verdict)) == ("correct", "Correto.")
    assert formatted(46_000.5, ",.1f") == "46\u00a0000,5"
    assert formatted(1149, ",") == "1149"
    assert "abr" in month_labels() and "Apr" not in month_labels()
    start_chapter()  # as a released chapter calls it
    assert repr(check(1, 1, hint="")) == "Correct." and "Apr" in month_labels()
