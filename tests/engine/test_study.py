import json

import numpy as np
import pytest
from hypothesis import given, strategies
from pytest import approx
from scipy import stats

from analysis.charts.study import study_charts
from analysis.engine import Distribution, Lives, Policy, Settings, analyze
from analysis.engine.diagnosis.heaping import find_heaps
from analysis.engine.diagnosis.subsets import combined_reliability
from analysis.studies.report import as_json

from .reference import kinds, random_lives, seeds

RNG = np.random.default_rng


def codes(lives, **settings):
    return {
        advice.code
        for advice in analyze(lives, Settings(**{"family": "weibull"} | settings)).warnings
    }


@given(seeds, kinds, strategies.integers(0, 9), strategies.sampled_from(["mle", "rry"]))
def test_any_small_set_of_lives_gives_a_whole_report(seed, kind, size, method):
    policy = Policy(0.9, 200, (100, 200, 400), ["replacement", "inspection"][seed % 2])
    settings = Settings(
        method=method, policy=policy, ages=(0, 300, 1e9), cost_ratios=(4,), bounds="corrected"
    )
    study = analyze(random_lives(seed, kind, size), settings)
    report = json.loads(
        json.dumps([as_json(study), study_charts(study, 4, None)], allow_nan=False)
    )[0]
    # So few units give no estimate, but their bounds may still settle the present interval.
    review = report["review"]
    assert review["action"] != "extend"
    assert review["action"] == "insufficient_data" or review["misses"] or review["in_force_proven"]
    for fit in report["fits"].values():
        assert (fit["status"] == "ok") != bool(fit["reason"])
        assert "broke down" not in (fit["reason"] or "")


def test_shuffled_rows_give_the_same_report_seeded_tests_included():
    lives = random_lives(1, "mixed", 50)
    ours, theirs = (analyze(some) for some in (lives, lives.where(RNG(0).permutation(50))))
    assert as_json(ours)["fits"] == as_json(theirs)["fits"]


def test_one_familys_breakdown_does_not_stop_the_others(monkeypatch):
    monkeypatch.setattr("analysis.engine.families.gamma.Gamma.starts", lambda *_: 1 / 0)
    study = analyze(random_lives(1, "censored"))
    assert "broke down" in study.candidates["gamma"].reason
    assert study.candidates["weibull"].fit


def test_a_threshold_is_never_selected_by_itself():
    study = analyze(Lives.from_ages(stats.weibull_min(1.5, 900, 300).rvs(300, random_state=1)))
    assert min(study.candidates.values(), key=lambda c: c.fit.aicc).name == "weibull3"
    assert study.selected != "weibull3"


def test_a_failure_at_age_zero_is_counted_but_not_fitted():
    with_zero, without = (
        analyze(Lives.from_ages(ages)) for ages in ([0, 10, 20, 35], [10, 20, 35])
    )
    assert (with_zero.failures, with_zero.failed_on_fit) == (4, 1)
    assert with_zero.fit.params == without.fit.params
    assert "failed_on_fit" in {advice.code for advice in with_zero.warnings}


def test_modes_are_fitted_with_the_others_as_survivors_and_multiply():
    wear, chance = 1000 * RNG(1).weibull(4, 4000), RNG(2).exponential(2000, 4000)
    lives = Lives.from_ages(
        np.minimum(wear, chance), mode=np.where(wear < chance, "wear", "chance")
    )
    modes = analyze(lives, Settings(family="weibull")).modes
    assert {m.name: m.fit.params["shape"] for m in modes} == approx(
        {"wear": 4, "chance": 1}, rel=0.06
    )
    assert combined_reliability(modes, np.array([700])) == approx(
        np.exp(-(0.7**4) - 0.35), abs=0.015
    )


def test_groups_are_compared_by_likelihood_ratio():
    ages = [stats.lognorm(0.5, scale=scale).rvs(40, random_state=scale) for scale in (500, 900)]
    study = analyze(
        Lives.from_ages(np.concatenate(ages), group=np.repeat(["a", "b"], 40)),
        Settings("lognormal"),
    )
    logs = np.log(ages)
    assert study.groups.statistic == approx(
        80 * np.log(logs.var()) - 40 * np.log(logs.var(axis=1)).sum()
    )
    assert study.groups.degrees == 2
    assert "groups_differ" in {advice.code for advice in study.warnings}


@pytest.mark.parametrize(
    ("code", "lives", "settings"),
    [
        ("few_failures", Lives.from_ages(np.arange(1, 15)), {}),
        ("no_survivors", Lives.from_ages(np.arange(1, 40)), {}),
        ("no_wear_out", Lives.from_ages(RNG(0).weibull(0.8, 60)), {}),
        ("extrapolation", Lives.from_ages(np.arange(1, 40)), {"ages": (41,)}),
        (
            "no_fit_accepted",
            Lives.from_ages([*range(100, 130), *range(900, 930)]),
            {"family": None},
        ),
        ("no_age_trend", Lives.of([0, 1, 0, 2], [1, np.inf, 2, np.inf], count=[5, 5, 6, 5]), {}),
        ("negative_ages", Lives.from_ages(RNG(0).weibull(1, 60)), {"family": "normal"}),
    ],
)
def test_each_warning_is_raised(code, lives, settings):
    assert code in codes(lives, **settings)


@pytest.mark.parametrize("rounding", [0.01, 10, 100])
@pytest.mark.parametrize("shape", [2, 8, 60])
def test_sound_lives_raise_no_warning_however_they_are_rounded(shape, rounding):
    ages = np.ceil(3000 * RNG(shape).weibull(shape, 300) / rounding) * rounding
    assert codes(Lives.from_ages(np.minimum(ages, 3000), ages <= 3000)) <= {"no_fit_accepted"}


@pytest.mark.parametrize("late", [False, True])
def test_a_heap_is_found_among_very_many_distinct_ages_and_none_is_invented(late):
    true = 1000 * RNG(6).weibull(2, 60_000)
    entry = RNG(7).uniform(0, 300, true.size) * late
    true, entry = true[true > entry], entry[true > entry]
    found = (true > 350) & (true < 490)
    heaped = np.where(found, 500 - RNG(8).uniform(0, 10, true.size), true)
    curve = Distribution.of("weibull", shape=2, scale=1000)
    assert not find_heaps(Lives.from_ages(true, entry=entry), curve)
    (heap,) = find_heaps(Lives.from_ages(heaped, entry=entry), curve)
    assert heap.inspection == 500
    assert heap.failures == approx(((heaped > 485) & (heaped <= 500)).sum(), rel=0.01)


def test_heaped_failures_are_found_and_refitting_them_recovers_the_truth():
    true = 1000 * RNG(3).weibull(2, 600)
    found = np.where(true < 500, 500, np.where(true < 1000, 1000, np.nan)) - RNG(4).uniform(
        0, 8, 600
    )
    lives = Lives.from_ages(np.where((RNG(5).random(600) < 0.7) & (true < found), found, true))
    heaped = analyze(lives, Settings("weibull"))
    assert [heap.inspection for heap in heaped.heaps] == [500, 1000]
    refitted = analyze(lives, Settings("weibull", inspection_ages=(500, 1000)))
    assert not refitted.heaps
    assert heaped.fit.params["shape"] > 2.4
    assert refitted.fit.params == approx({"shape": 2, "scale": 1000}, rel=0.08)
