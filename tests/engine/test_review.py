import numpy as np
import pytest
from pytest import approx
from scipy import stats

from analysis.engine import Lives, Policy, Settings, analyze
from analysis.engine.wording import explain, headline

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


def test_fourteen_failures_give_no_verdict_but_may_raise_an_alert():
    assert reviewed(ideal(15), 0.9987, 800).action == "shorten"
    few = reviewed(ideal(14), 0.9987, 800)
    assert (few.action, few.alert, few.evidence.units) == ("insufficient_data", True, 2303)
    assert not reviewed(ideal(14), 0.8431, 100).alert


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
    assert (review.action, review.cause) == ("keep", "families_disagree")


def test_no_extension_rests_on_rejected_fits_or_a_given_curve():
    rng = np.random.default_rng(0)
    lumpy = Lives.from_ages(np.repeat([600, 3000], 100) * rng.uniform(0.95, 1.05, 200))
    assert reviewed(lumpy, 0.8431, 50).cause == "no_fit_accepted"
    assert reviewed(ideal(400), 0.8431, 50, given={"shape": 2, "scale": 1000}).cause == "no_bounds"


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


def test_a_first_inspection_that_comes_too_late_is_brought_forward():
    policy = Policy(0.8, 100, LADDER, "inspection", first_interval=800)
    review = analyze(ideal(400, stop=1000), Settings("weibull", policy=policy, brief=True)).review
    assert (review.action, review.interval, review.first_interval) == ("shorten", 100, 400)


def test_without_wear_out_a_shorter_interval_prevents_no_failure():
    review = reviewed(ideal(400), 0.9773, 400, family="exponential")
    assert review.rung(50).failures_per_1000 == approx(review.rung(800).failures_per_1000)
    assert review.rung(50).planned_per_1000 > 16 * review.rung(800).planned_per_1000
