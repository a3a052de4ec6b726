import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from analysis.engine import Lives, Policy, Settings, analyze
from analysis.engine.decisions.trial import Rule, Unit, draw, plan, risk


def units(count, group="", age=0.0, aircraft=10):
    return [Unit(f"{group}{n}", 1, group, f"{group}{n % aircraft}", age) for n in range(count)]


def test_any_number_of_tries_risks_at_most_five_percent():
    assert sum(map(risk, range(30))) == pytest.approx(0.05) and sum(map(risk, range(30))) < 0.05


@pytest.mark.parametrize("earlier", [0, 1, 2])
def test_with_no_failure_the_size_is_the_success_run(earlier):
    least = math.ceil(math.log(risk(earlier)) / math.log(0.9773))
    rule = plan(Lives.from_ages([300], False, count=[500]), units(20), 600, 0.9773, earlier)
    assert rule.allowed == 0 and least <= rule.needed <= 1.02 * least


def test_a_large_fleet_may_have_failures_at_the_binomial_risk():
    rule = plan(Lives.from_ages([300], False, count=[5000]), units(900), 600, 0.9773)
    assert rule.allowed == 2 and 0.02 < stats.binom.cdf(2, rule.places, 1 - 0.9773) <= 0.03


@pytest.mark.parametrize("seed", range(6))
def test_meeting_the_rule_makes_the_verdict_extend(seed):
    rng = np.random.default_rng(seed)
    installed = [u._replace(age=rng.uniform(1, 299)) for u in units(int(rng.integers(10, 90)))]
    # Late entries, exact failures and failures in windows.
    rows = [(rng.choice([0, 120]), 300, math.inf) for _ in range(150)]
    rows += [(0, age, age + rng.choice([0, 40])) for age in rng.uniform(1, 250, seed)]

    def lives(more):
        entry, lower, upper = zip(*rows, *more, strict=True)
        return Lives.of(lower, upper, entry=entry)

    rule = plan(lives((0, u.age, math.inf) for u in installed), installed, 600, 0.8431)
    drawn = draw(rule, installed, [], "seed")
    after = [(0, u.age, math.inf) for u in installed if u not in drawn]
    after += [(0, age, age) for age in rng.uniform(300, 600, rule.allowed)]
    after += [(0, 600, math.inf)] * rule.needed
    settings = Settings(policy=Policy(0.8431, 300, (300, 600)), family="exponential")
    review = analyze(lives(after), settings).review
    assert (review.action, review.basis) == ("extend", "records")


def test_a_lagging_group_must_pass_by_itself():
    ages, failed = [150, 300, 300], [True, False, False]
    lives = Lives.from_ages(ages, failed, count=[12, 188, 900], group=["Sea", "Sea", "Dry"])
    installed = units(30, "Sea") + units(300, "Dry")
    rule = plan(lives, installed, 600, 0.8431)
    # 21 would do for a group that had never failed: 0.8431 ** 21 is 0.028.
    assert list(rule.by_group) == ["Sea"] and rule.by_group["Sea"] > 21
    assert not rule.met(["Dry"] * 300) and rule.met(["sea"] * rule.places)
    # Its open places wait for its own units.
    assert {unit.group for unit in draw(rule, installed, [], "seed")} == {"Sea"}


def test_the_draw_is_spread_fair_and_independent_of_order():
    free = units(60, "A", aircraft=5) + units(20, "B", aircraft=5)
    times = Counter()
    for seed in map(str, range(200)):
        drawn = draw(Rule(20, 0), free, [], seed)
        times.update(drawn)
        assert Counter(unit.aircraft[0] for unit in drawn) == {"A": 15, "B": 5}
        assert set(Counter(unit.aircraft for unit in drawn).values()) == {3, 1}
    assert drawn == draw(Rule(20, 0), free[::-1], [], seed)
    assert stats.chisquare([times[unit] for unit in free]).pvalue > 0.01
