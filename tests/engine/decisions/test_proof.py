"""What an extension may rest on, and what stops one."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Lives, Policy, Settings, analyze
from analysis.studies.report import as_json

LADDER = (150, 300, 600)


def study(lives, target=0.9773, interval=300, task="replacement", **settings):
    policy = Policy(target, interval, LADDER, task)
    return as_json(analyze(lives, Settings(policy=policy, brief=True, unit="h", **settings)))


def review(*arguments, **settings):
    return study(*arguments, **settings)["review"]


def survivors(units, age, **columns):
    return Lives.from_ages([age], False, count=[units], **columns)


def quantiles(truth, size, stop=np.inf):
    ages = truth.ppf((np.arange(size) + 0.5) / size)
    return Lives.from_ages(np.minimum(ages, stop), ages < stop)


def test_records_prove_an_extension_with_hardly_a_failure():
    found = review(Lives.from_ages([100, 400, 700], [1, 1, 0], count=[1, 1, 8000]), 0.9987)
    assert (found["action"], found["basis"]) == ("extend", "records")
    assert found["records"]["600"]["lower"] == approx(stats.beta.ppf(0.05, 8000, 3))
    assert found["explanation"][0] == "8,000 units have passed 600 h, and 2 failed before it."


def test_older_units_prove_a_rung_if_the_part_does_not_improve_with_age():
    # Forty units prove 0.05^(1/40) at 2,400 h, and so its fourth root at 600 h.
    found = review(survivors(40, 2400))
    assert (found["action"], found["basis"]) == ("extend", "rising_hazard")
    assert found["bound"] == approx(0.05 ** (1 / 160))
    one_early = Lives.from_ages([500, 2400], [1, 0], count=[1, 40])
    assert review(one_early)["action"] != "extend"


def test_an_assumed_shape_is_labelled():
    result = study(survivors(100, 700), shape=3)
    assert (result["review"]["action"], result["review"]["basis"]) == ("extend", "assumed")
    assert result["headline"].startswith("On an assumed distribution")


@pytest.mark.parametrize("settings", [{}, {"shape": 3}])
def test_nothing_is_said_of_ages_that_were_never_watched(settings):
    result = study(survivors(9000, 5000, entry=[2000]), **settings)
    assert (result["review"]["action"], result["review"]["meets_target"]) == (
        "insufficient_data",
        None,
    )
    assert "No unit was watched from 0 to 300 h" in result["review"]["explanation"][1]
    assert "extrapolation" in [warning["code"] for warning in result["warnings"]]


@pytest.mark.parametrize(
    "settings", [{"shape": 6}, {"family": "weibull", "given": {"shape": 6, "scale": 3000}}]
)
def test_no_assumption_meets_the_target_against_the_records(settings):
    lives = Lives.from_ages([*range(30, 300, 30), 2500], [1] * 9 + [0], count=[1] * 9 + [123])
    assert review(lives, **settings)["meets_target"] is False


def test_a_harsh_base_must_be_proven_by_itself():
    lives = Lives.from_ages(
        [500, 900, 900], [1, 0, 0], count=[12, 88, 4000], group=["coast", "coast", "inland"]
    )
    found = review(lives)
    assert found["records"]["600"]["lower"] > 0.9773
    assert (found["action"], found["cause"]) == ("keep", "group_unproven")
    assert (found["unproven_groups"], found["proven_groups"]) == (["coast"], ["inland"])


def test_an_extension_must_survive_the_failures_that_were_set_aside():
    # 210 units prove 0.9773 with one failure, but not with two.
    assert stats.beta.ppf(0.05, 210, 3) < 0.9773 < stats.beta.ppf(0.05, 210, 2)
    assert review(survivors(210, 600), set_aside=("K7",))["action"] == "extend"
    found = review(survivors(210, 600), set_aside=("K7", "K9"))
    assert (found["action"], found["cause"]) == ("keep", "failures_set_aside")
    assert "K7 and K9" in found["explanation"][1]


def test_infant_mortality_is_not_answered_with_a_shorter_interval():
    found = review(quantiles(stats.weibull_min(0.6, scale=8000), 300, 600), interval=600)
    assert (found["action"], found["meets_target"]) == ("keep", False)
    assert "supplier" in found["explanation"][1]


def test_under_a_hard_time_the_evidence_is_a_success_run():
    found = review(survivors(1500, 300))
    assert (found["action"], found["meets_target"]) == ("keep", True)
    # ln 0.05 / ln 0.9773 is 130.5.
    assert 131 <= found["evidence"]["units"] <= 133
    assert found["evidence"]["age"] == 600


def test_clear_findings_extend_an_inspection_that_does_not_restore():
    found = review(survivors(400, 3000), task="inspection")
    assert (found["action"], found["interval"], found["basis"]) == ("extend", 600, "records")


@pytest.mark.parametrize(
    ("shape", "size", "helps"), [(3, 200, True), (1, 200, False), (0.6, 200, False), (3, 8, None)]
)
def test_a_part_with_no_interval_gets_advice(shape, size, helps):
    truth = stats.weibull_min(shape, scale=1000)
    advice = as_json(analyze(quantiles(truth, size), Settings("weibull", brief=True)))["advice"]
    assert advice["helps"] is helps
    if helps:
        served = np.trapezoid(truth.sf(ages := np.linspace(0, advice["age"], 500)), ages)
        assert truth.cdf(advice["age"]) / served == approx(0.5 / truth.mean(), rel=0.05)


def test_a_fleet_does_not_hide_a_group_that_misses_now():
    lives = Lives.from_ages([200, 300, 800], [1, 0, 0], count=[20, 20, 3000], group=["B", "B", "A"])
    found = review(lives)
    assert (found["meets_target"], found["unproven_groups"]) == (False, ["B"])


def test_a_window_that_spans_the_interval_is_not_guessed_at():
    assert review(Lives.of([0], [800], count=[30]))["action"] == "insufficient_data"


def test_failures_found_at_one_age_do_not_show_that_no_interval_helps():
    lives = Lives.of([0, 300], [300, np.inf], count=[30, 100])
    assert review(lives, task="restoring_inspection")["action"] == "shorten"


def test_a_given_curve_that_the_records_refute_has_no_say():
    found = review(survivors(1000, 300), family="weibull", given={"shape": 3, "scale": 200})
    assert (found["meets_target"], found["cause"]) == (True, "beyond_data")


def test_the_evidence_for_an_inspection_covers_the_first_one_too():
    asked = review(survivors(20, 700), task="inspection")["evidence"]
    more = Lives.from_ages([700, asked["age"]], False, count=[20, asked["units"]])
    assert review(more, task="inspection")["meets_target"]


def test_a_limited_population_still_has_failures_between_inspections():
    ages = stats.weibull_min(1.5, scale=100).ppf((np.arange(40) + 0.5) / 40)
    lives = Lives.from_ages([*ages, 2000], [1] * 40 + [0], count=[1] * 40 + [360])
    rungs = review(lives, task="inspection", family="weibull_limited")["rungs"]
    assert rungs[0]["failures_per_1000"] == approx(1000 * 40 / lives.exposure, rel=0.02)
