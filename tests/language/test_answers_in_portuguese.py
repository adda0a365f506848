"""The methods and `Hometown` change their sentences with the language, and nothing else."""

import os
import re
import subprocess
import sys

import pandas as pd
import pytest

from epicourse import Disease, wording
from epicourse.analysis.assumed import assume
from epicourse.analysis.findings import Refusal, Why
from epicourse.counts.marks import DISEASE, SEVERAL_DISEASES
from epicourse.data import simulate_epidemic
from epicourse.estimate import estimate_rt
from epicourse.estimate.rt_flaws import Flaw
from epicourse.estimate.trend import Ground, Trend, Verdict, recent_trend
from epicourse.hometown import Hometown
from epicourse.language import speaking, tr
from epicourse.models.disease import COVID_19

NOT_PORTUGUESE = re.compile(
    r"\b(the|and|of|to|is|are|too|cases|deaths|days?)\b|\d{4}-\d\d-\d\d|\d\.\d\d?(?!\d)|[{}]"
)


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    town = simulate_epidemic(seed=4, until="2020-06-15").outbreak
    totals = pd.DataFrame({"total_casos": town.cases, "total_obitos": town.deaths})
    path = tmp_path_factory.mktemp("counts") / "simulado.csv"
    totals.assign(populacao=town.population).rename_axis("data").to_csv(path)
    return path


@pytest.mark.parametrize("question", ["rt", "r0", "share_reported", "deaths_fit", "circulation"])
def test_an_answer_has_the_same_values_and_as_many_sentences(counts, question):
    english = getattr(Hometown(None, file=counts), question)()
    with speaking("pt-BR"):
        portuguese = getattr(Hometown(None, file=counts), question)()
    assert english.values and portuguese.values == english.values
    assert len(portuguese.sentences) == len(english.sentences)
    labels = [text for chart in portuguese.charts for text in (chart.label, chart.line_name)]
    assert [text for text in [*portuguese.sentences, *labels] if NOT_PORTUGUESE.search(text)] == []


def test_the_scenarios_start_from_the_same_numbers(counts):
    english = Hometown(None, file=counts).hospital(icu_beds=1200)
    with speaking("pt-BR"):
        portuguese = Hometown(None, file=counts).hospital(icu_beds=1200)
    assert (portuguese.assumptions, portuguese.today.rt) == (english.assumptions, english.today.rt)
    assert not NOT_PORTUGUESE.search(repr(portuguese))


def test_every_refusal_and_every_basis_of_a_verdict_is_in_portuguese():
    refusals = [Refusal(why, 1234, 5, pd.Timestamp("2021-03-13")) for why in wording.REFUSALS]
    refusals += [Refusal(Why.UNRELIABLE, flaw=flaw) for flaw in Flaw]
    with speaking("pt-BR"):
        said = [wording.refusal(refusal, COVID_19) for refusal in refusals]
        said += [Trend(Verdict.UNCLEAR, ground, 1234, 99, 1.5, 1, 2).basis for ground in Ground]
    assert [text for text in said if NOT_PORTUGUESE.search(text)] == []
    assert any("1.234 casos de 13/03/2021" in text for text in said)


def test_values_stay_english_until_they_are_shown():
    rising = pd.Series(range(60), pd.date_range("2020-05-01", periods=60)) * 10
    english = estimate_rt(rising, cumulative=False)
    with speaking("pt-BR"):
        pd.testing.assert_frame_equal(estimate_rt(rising, cumulative=False), english)
        verdict = recent_trend(rising).verdict
        assert (verdict, tr(verdict)) == ("rising", "em crescimento")
        assert all(tr(flaw) != flaw for flaw in Flaw)


def test_the_name_of_a_users_disease_is_not_translated():
    with speaking("pt-BR"):
        assert wording.disease_name(COVID_19) == "covid-19"
        assert wording.disease_name(Disease("cases", si_mean=3, si_sd=1)) == "cases"


def test_a_machine_set_to_portuguese_still_gets_english(counts, tmp_path):
    program = (
        "import sys; from epicourse.cli import main; from epicourse.hometown import Hometown; "
        "print(Hometown(None, file=sys.argv[1]).rt()); "
        "main(['report', '--file', sys.argv[1], '--out', sys.argv[2]])"
    )
    machine = {name: value for name, value in os.environ.items() if name != "EPICOURSE_LANGUAGE"}
    machine |= dict.fromkeys(["LANG", "LANGUAGE", "LC_ALL"], "pt_BR.UTF-8") | {"PYTHONUTF8": "1"}
    printed = subprocess.check_output(
        [sys.executable, "-c", program, counts, tmp_path], env=machine, encoding="utf-8"
    )
    assert printed.startswith(repr(Hometown(None, file=counts).rt()))
    assert "Where are cases of COVID-19 rising?" in (tmp_path / "index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("counted", "shown"), [(SEVERAL_DISEASES, "várias doenças"), ("srag", "SRAG")]
)
def test_what_a_file_counts_is_named_in_portuguese(counted, shown):
    with speaking("pt-BR"):
        assert shown in wording.assumption(assume("dengue", {DISEASE: counted}), "disease=")
