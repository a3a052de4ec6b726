import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Lives, Policy, Settings, analyze
from analysis.engine.wording.review import explain, headline

TRUTH = stats.weibull_min(2, scale=1000)
LADDER = (50, 100, 200, 400, 800)


def ideal(size, stop=np.inf):
    """Lives at the truth's own quantiles, so that the estimates are the true values."""
    ages = TRUTH.ppf((np.arange(size) + 0.5) / size)
    return Lives.from_ages(np.minimum(ages, stop), ages < stop)


def reviewed(lives, target, interval, ladder=LADDER, task="replacement", limit=None, **settings):
    policy = Policy(target, interval, ladder, task, limit)
    study = analyze(lives, Settings(policy=policy, brief=True, **{"family": "weibull"} | settings))
    assert headline(study.review, "h") and explain(study.review, study.lives, "h")
    return study.review


# The true R is 0.9975, 0.990, 0.961, 0.852 and 0.527 at the five rungs.
@pytest.mark.parametrize(
    ("target", "interval", "action", "new", "meets", "cause"),
    [
        (0.9773, 800, "shorten", 100, True, "below_target"),
        (0.9773, 300, "shorten", 100, True, "below_target"),
        (0.9987, 200, "shorten", 50, False, "no_rung_meets"),
        (0.9987, 50, "keep", 50, False, "no_rung_meets"),
        (0.9773, 100, "keep", 100, True, "next_rung_misses"),
        (0.8431, 200, "keep", 200, True, "evidence_lacking"),
        (0.8431, 50, "extend", 100, True, "proven"),
        (0.5, 800, "keep", 800, True, "top_of_ladder"),
    ],
)
def test_the_rules_decide(target, interval, action, new, meets, cause):
    review = reviewed(ideal(400), target, interval)
    assert (review.action, review.interval, review.meets_target, review.cause) == (
        action,
        new,
        meets,
        cause,
    )
    assert review.age_at_target == approx(TRUTH.isf(target), rel=0.02)


def test_the_paper_extends_where_only_the_estimate_meets_the_target():
    review = reviewed(ideal(400), 0.8431, 200)
    assert (review.point_action, review.point_interval, review.action) == ("extend", 400, "keep")


def test_the_evidence_asked_for_does_bring_the_extension():
    lives = ideal(60)
    needed = reviewed(lives, 0.8, 200).evidence

    def with_survivors(units):
        more = Lives.from_ages(
            [*lives.lower, needed.age], [*lives.failed, False], count=[*lives.count, units]
        )
        return reviewed(more, 0.8, 200).action

    assert with_survivors(needed.units) == "extend"
    assert with_survivors(needed.units // 2) == "keep"


def test_few_failures_give_a_verdict_only_where_the_upper_bound_misses():
    # Seven of fourteen failed before 800 h, and none before 100 h.
    missed = reviewed(ideal(14), 0.9987, 800)
    assert (missed.action, missed.alert, missed.judge) == ("shorten", True, "records")
    unknown = reviewed(ideal(14), 0.9773, 100)
    assert (unknown.action, unknown.alert) == ("insufficient_data", False)


def test_a_proof_by_survivors_counts_the_units_already_seen():
    # The success run: ln 0.05 / ln 0.9987 is 2,302.9, and fourteen have passed 50 h.
    assert 2289 <= reviewed(ideal(14), 0.9987, 50).evidence.units <= 1.02 * 2289
    # One of the fourteen failed before 200 h.
    units = reviewed(ideal(14), 0.9, 200).evidence.units
    assert stats.binom.cdf(1, units + 14, 0.1) <= 0.05 < stats.binom.cdf(1, units + 13, 0.1)


def test_an_extension_may_not_reach_far_past_the_oldest_age():
    assert reviewed(ideal(20_000, stop=319), 0.6, 200).cause == "beyond_data"
    assert reviewed(ideal(20_000, stop=320), 0.6, 200).action == "extend"


def test_a_mandatory_limit_is_never_extended():
    review = reviewed(ideal(400), 0.8431, 50, limit=99)
    assert (review.action, review.point_action, review.cause) == ("keep", "keep", "mandatory_limit")


def test_one_plausible_family_can_stop_an_extension():
    lives = Lives.from_ages(stats.lognorm(0.5, scale=1000).ppf((np.arange(20) + 0.5) / 20))
    review = reviewed(lives, 0.9987, 50, family="lognormal")
    assert review.rung(100).lower > 0.9987
    assert (review.action, review.cause) == ("keep", "evidence_lacking")


def test_no_extension_rests_on_rejected_fits_or_a_given_curve():
    rng = np.random.default_rng(0)
    lumpy = Lives.from_ages(np.repeat([600, 3000], 100) * rng.uniform(0.95, 1.05, 200))
    # Neither has the 2,303 units that would prove grade 1 without a fit.
    assert reviewed(lumpy, 0.9987, 50).action == "keep"
    assert (
        reviewed(ideal(400), 0.9987, 5, (5, 10), given={"shape": 2, "scale": 1000}).action == "keep"
    )


def test_an_assumed_shape_cannot_overrule_plentiful_records():
    assert reviewed(ideal(400), 0.9773, 100, shape=6).action == "keep"


@pytest.mark.parametrize(
    ("units", "action"), [(5, "insufficient_data"), (20, "keep"), (40, "extend")]
)
def test_weibayes_judges_a_part_that_never_failed(units, action):
    review = reviewed(Lives.from_ages([400], False, count=[units]), 0.9773, 100, shape=2)
    assert review.action == action
    assert review.rung(200).lower == approx(np.exp(np.log(0.05) * 200**2 / (units * 400**2)))
    if action == "keep":
        # 130.5 units at 200 h are needed in all, and each at 400 h counts as four.
        assert (review.evidence.units, review.evidence.age) == (51, 200)


def test_an_inspection_that_does_not_restore_is_judged_at_the_riskiest_age():
    review = reviewed(ideal(2000, stop=1000), 0.8, 400, task="inspection")
    assert review.rung(100).value == approx(TRUTH.sf(1000) / TRUTH.sf(900), abs=0.003)
    assert (review.action, review.interval, review.first_interval) == ("shorten", 100, 400)


def inspected(lives, target, interval, first, **settings):
    policy = Policy(target, interval, LADDER, "inspection", first_interval=first)
    study = analyze(lives, Settings("weibull", policy=policy, brief=True, **settings))
    said = " ".join([headline(study.review, "h"), *explain(study.review, study.lives, "h")])
    assert "nan" not in said.split()
    return study.review, said


# Up to 1,000 h, the true R between inspections is 0.907 every 50 h, 0.827 every 100 h and 0.698
# every 200 h.
@pytest.mark.parametrize(
    ("target", "interval", "first", "advice", "words"),
    [
        (0.8, 100, 800, ("shorten", 100, 400), "inspection forward to 400 h, from 800 h"),
        (0.6, 50, 800, ("shorten", 50, 400), "not extended while the first inspection"),
        (0.8, 100, 400, ("keep", 100, 400), "Keep the interval at 100 h"),
        (0.8, 100, None, ("extend", 100, 200), "delay the first inspection to 200 h, from 100 h"),
        (0.6, 50, None, ("extend", 100, 100), "extend to 100 h, from 50 h"),
        (0.8, 200, None, ("shorten", 100, 200), "first at 200 h, then every 100 h"),
        (0.6, 200, 50, ("extend", 200, 100), "delay the first inspection to 100 h, from 50 h"),
    ],
)
def test_first_and_repeat_inspections_get_one_verdict(target, interval, first, advice, words):
    review, said = inspected(ideal(1000, stop=1000), target, interval, first)
    assert (review.action, review.interval, review.first_interval) == advice
    assert review.first.value == approx(TRUTH.sf(first or interval), abs=0.003)
    assert words in said


def test_few_failures_still_raise_an_alert_for_the_first_inspection():
    assert not inspected(ideal(14), 0.6, 50, 100)[0].alert
    review, said = inspected(ideal(14), 0.8, 50, 800)
    assert review.alert
    assert "bring the first inspection forward" in said


def test_a_first_inspection_is_unproven_until_the_use_proves_it():
    # 40 units at 400 h with shape 2 prove 0.9826 over the last 50 h, and 0.741 from new to 800 h.
    lives = Lives.from_ages([400], False, count=[40])
    review, said = inspected(lives, 0.9773, 50, 800, shape=2)
    assert (review.action, review.interval, review.first_interval) == (
        "insufficient_data",
        50,
        None,
    )
    assert review.first.lower == approx(0.741, abs=5e-4)
    assert "At 800 h from new" in said
    # With the first at 200 h proven, the last 100 h still has only 0.05^(7/16/40) = 0.9678.
    review, _ = inspected(lives, 0.9773, 50, 200, shape=2)
    assert (review.action, review.interval, review.first_interval) == ("keep", 50, 200)
    # With 60 units it has 0.05^(7/16/60) = 0.9784.
    review, _ = inspected(Lives.from_ages([400], False, count=[60]), 0.9773, 50, 200, shape=2)
    assert (review.interval, review.basis) == (100, "assumed")


@pytest.mark.parametrize("seed", range(12))
def test_a_verdict_moves_both_inspections_one_way_and_by_one_rung_at_most(seed):
    rng = np.random.default_rng(seed)
    ages = 1000 * rng.weibull(rng.choice([0.7, 1, 3]), 80)
    interval, first = map(float, rng.choice([*LADDER, 75, 300], 2))
    lives = Lives.from_ages(np.minimum(ages, 900), ages < 900)
    review, _ = inspected(lives, rng.choice([0.5, 0.7, 0.85]), interval, first)
    moves = {np.sign(review.interval - interval), np.sign(review.first_interval - first)} - {0}
    assert moves == {"shorten": {-1}, "keep": set(), "extend": {1}}[review.action]
    assert not [rung for rung in LADDER if first < rung < review.first_interval]


def test_without_wear_out_a_shorter_interval_prevents_no_failure():
    level = Lives.from_ages(stats.expon(scale=1000).ppf((np.arange(400) + 0.5) / 400))
    review = reviewed(level, 0.9773, 400, family="exponential")
    assert (review.action, review.cause) == ("keep", "no_interval_helps")
    assert review.rung(50).failures_per_1000 == approx(review.rung(800).failures_per_1000)
    assert review.rung(50).planned_per_1000 > 16 * review.rung(800).planned_per_1000


def test_a_failure_among_the_few_oldest_units_stops_an_extension_between_inspections():
    def review_with(old_failures):
        lives = Lives.of([800, 1200, 1100], [np.inf, np.inf, 1200], count=[900, 20, old_failures])
        return inspected(lives.informative(), 0.9773, 50, 100)

    review, said = review_with(0)
    assert (review.interval, review.pooled_from) == (100, 800)
    assert "Past an age of 800 h few units were watched" in said
    review, said = review_with(2)
    assert review.interval == 50 and review.record(100).lower < 0.9773


def test_wear_out_leaves_the_few_oldest_units_in_doubt():
    # The hazard is plainly rising, and one unit has flown far past the rest.
    ages, counts = [620, 690, 740, 770, 790, 800, 1600], [1, 1, 2, 2, 3, 3000, 1]
    lives = Lives.from_ages(ages, [True] * 5 + [False] * 2, count=counts)
    review, said = inspected(lives, 0.9773, 100, 100)
    assert review.action != "extend" and review.cause == "oldest_in_doubt"
    assert "not proven for the oldest units" in said


def test_no_failure_rate_is_given_past_the_oldest_unit():
    lives = Lives.from_ages([500], False, count=[30])
    review = analyze(lives, Settings(policy=Policy(0.9773, 300, (300, 600)), brief=True)).review
    assert np.isnan(review.rung(600).failures_per_1000)
