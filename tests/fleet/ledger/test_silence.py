"""A log of removals that ends before the readings do. The logs are simulated."""

import numpy as np
import pytest

from analysis.engine.diagnosis.ageing import ageing
from analysis.reviews.models import Verdict
from analysis.reviews.proposals.departures import departures
from analysis.reviews.verdicts.overview.patterns import Screen
from analysis.studies.choices import settings_of
from analysis.studies.rows import from_ledger, to_lives
from fleet.ledger.silence import final_silence
from tests.fleet.records import day, keep, off, on, read
from tests.helpers import ledger, set_up, study_of, work

pytestmark = pytest.mark.django_db

LOG_ENDS = 600


def steady_fleet(read_on, hours):
    """Store 30 aircraft that fly an hour a day, and fail at a steady rate, up to `LOG_ENDS`."""
    random, records = np.random.default_rng(1), []
    for tail in map(str, range(30)):
        start = 0
        while start < LOG_ENDS:
            end, serial = start + 1 + int(random.exponential(200)), f"{tail}-{start}"
            records.append(on(start, serial, tail, start, tsn=0))
            if end < LOG_ENDS:
                records.append(off(end, serial, tail, end))
            start = end
        records += [read(LOG_ENDS, tail, LOG_ENDS), read(read_on, tail, hours)]
    keep(*records)


@pytest.mark.parametrize(("read_on", "hours"), [(605, 605), (2000, 600)])
def test_a_few_days_or_a_grounding_is_no_silence(read_on, hours):
    steady_fleet(read_on, hours)
    assert final_silence(ledger()) is None


def test_units_aged_past_the_log_neither_fail_young_nor_extend_unremarked(planner):
    steady_fleet(2000, 2000)
    silence = final_silence(ledger())
    assert day(LOG_ENDS - 30) < silence.start < day(LOG_ENDS)
    use = sum(life.lower - life.entry for life in silence.lives_before)
    assert use == pytest.approx(30 * (silence.start - day(0)).days)

    # Taken at its word, the log does look like failing young.
    assert ageing(to_lives(from_ledger(ledger()))).p < 0.001
    work()
    assert Screen(0).of(Verdict.objects.get()) == "unclear"

    study = study_of(set_up("P-100"), planner, family="weibull")
    assert "removals_stop" in {warning["code"] for warning in study.result["warnings"]}
    assert "latest removals may be missing" in " ".join(departures(study, 1200))
    assert "latest removals may be missing" not in " ".join(departures(study, 300))


def test_units_aged_past_the_log_prove_no_extension(planner, command):
    """The true R(2,400) is exp(-12), but 30 units seem to have passed that age."""
    steady_fleet(4000, 4000)
    flags = ("--target", 0.002, "--interval", 600, "--ladder", "600,2400")
    review = command("analyze", "--part", "P-100", *flags)["review"]
    assert review["records"]["2400"]["lower"] > 0.002
    assert review["action"] == "keep"
    assert "latest removals may be missing" in " ".join(review["explanation"])

    study = study_of(set_up("P-100"), planner)
    assert settings_of(study.choices, study.facts).removals_missing
