"""How often a trial succeeds, for simulated parts that just miss their target and for safe ones.

Each simulated fleet has a history under a hard time of 300 h, and tries for 600 h. The engine sizes
each trial and draws its serials, and the trial is then flown many times. One run that stopped is
added to the records, and the fleet tries again, up to three times.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from analysis.engine import Lives
from analysis.engine.decisions.records.bound import lower_bound
from analysis.engine.decisions.records.inspections import joined
from analysis.engine.decisions.trial import Rule, Unit, draw, plan

from .common import print_machine, print_table

INTERVAL, AGE = 300.0, 600.0
FLEETS, RUNS, TRIES = 70, 25, 3
GRADE_2, GRADE_3 = 0.9773, 0.8431
# As in the application, a trial may need at most this many serials for each one installed.
MOST_ROUNDS = 10


class Truth(NamedTuple):
    """A Weibull from `start` on. `share` of the failures that the target allows occur by 600 h."""

    name: str
    shape: float
    target: float
    installed: int
    share: float = 1.001
    start: float = 0.0
    dropping: float = 0.0

    def lives(self, rng: np.random.Generator, entry: np.ndarray) -> np.ndarray:
        """Return ages at failure, for units that are sound at their entry ages."""
        at_age, span = -math.log(1 - self.share * (1 - self.target)), AGE - self.start
        used = (np.maximum(entry - self.start, 0) / span) ** self.shape
        more = rng.standard_exponential(entry.size) / at_age
        return self.start + span * (used + more) ** (1 / self.shape)


TRUTHS = [
    Truth("Just misses: constant hazard", 1, GRADE_2, 300),
    Truth("Just misses: wear-out, shape 3", 3, GRADE_2, 300),
    Truth("Just misses: wear-out from 400 h", 2, GRADE_2, 150, start=400),
    Truth("Just misses: wear-out from 400 h, 30% drop out", 2, GRADE_2, 400, 1.001, 400, 0.3),
    Truth("Just misses: shape 2, 30% drop out", 2, GRADE_3, 40, dropping=0.3),
    Truth("Just misses: wear-out from 400 h", 2, GRADE_3, 80, start=400),
    Truth("A quarter of the failures allowed: shape 3", 3, GRADE_2, 150, 0.25),
    Truth("A quarter of the failures allowed: shape 3", 3, GRADE_2, 400, 0.25),
    Truth("A quarter of the failures allowed: shape 3, 30% drop out", 3, GRADE_3, 80, 0.25, 0, 0.3),
]


def under_hard_time(truth: Truth, rng: np.random.Generator, count: int) -> Lives:
    ages = truth.lives(rng, np.zeros(count))
    return Lives.from_ages(np.minimum(ages, INTERVAL), ages <= INTERVAL).merged()


def fly(
    truth: Truth, rng: np.random.Generator, rule: Rule, ages: np.ndarray
) -> tuple[bool, Lives, Lives]:
    """Return whether the rule was met, and the new records at the end and just before it.

    Time is in hours of use. A place that is open, or left by a drop-out, gets a new unit.
    """
    waiting = rule.places - ages.size
    entry = np.append(ages, np.zeros(waiting))
    begin = np.append(np.zeros(ages.size), AGE * (1 + np.arange(waiting) // truth.installed))
    flights = []
    while entry.size:
        life = truth.lives(rng, entry)
        leaves = np.where(rng.random(entry.size) < truth.dropping, rng.uniform(entry, AGE), np.inf)
        end = np.minimum(np.minimum(life, leaves), AGE)
        flights.append((entry, begin, end, life == end, leaves == end))
        begin = (begin + end - entry)[leaves == end]
        entry = np.zeros(begin.size)
    entry, begin, end, failed, dropped = map(np.concatenate, zip(*flights, strict=True))
    when = begin + end - entry

    def moment(which: np.ndarray, count: int) -> float:
        times = np.sort(when[which])
        return float(times[count - 1]) if times.size >= count else math.inf

    met = moment(~failed & ~dropped, rule.needed)
    broken = min(moment(failed, rule.allowed + 1), moment(dropped, rule.places + 1))
    last = min(met, broken)
    others = int(max(truth.installed - rule.places, 0) * last / INTERVAL)
    rest = under_hard_time(truth, rng, others)

    def records(now: float) -> Lives:
        reached = np.where(when <= now, end, entry + np.maximum(now - begin, 0))
        own = Lives.from_ages(reached, failed & (when <= now), entry=entry)
        return joined(own.informative(), rest)

    return met < broken, records(last), records(last - 1e-6)


def one_fleet(truth: Truth, rng: np.random.Generator) -> list[float]:
    """Return the first trial's size, and the chances of each outcome in the table."""
    history = under_hard_time(truth, rng, 4 * truth.installed)
    size, succeeded, tempted = math.nan, np.zeros(TRIES), np.zeros(TRIES)
    for earlier in range(TRIES):
        ages = rng.uniform(0, INTERVAL, truth.installed)
        units = [Unit(str(n), 1, "", str(n // 4), age) for n, age in enumerate(ages.tolist())]
        # An installed unit whose forerunner failed young has that failure on record too.
        young = truth.lives(rng, np.zeros(ages.size))
        history = joined(
            history, Lives.from_ages(ages, False), Lives.from_ages(young[young < ages])
        )
        rule = plan(history, units, AGE, truth.target, earlier)
        if rule is None or rule.places > MOST_ROUNDS * truth.installed:
            break
        size = size if earlier else rule.places
        drawn = np.array([unit.age for unit in draw(rule, units, [], str(rng.random()))])
        stopped = None
        for _ in range(RUNS):
            met, at_end, before = fly(truth, rng, rule, drawn)
            best = joined(history, at_end if met else before)
            extends = lower_bound(best, AGE) >= truth.target
            succeeded[earlier] += (met and extends) / RUNS
            tempted[earlier] += extends / RUNS
            stopped = stopped if met else at_end
        if stopped is None:
            break
        history = joined(history, stopped).merged()
    return [size, succeeded[0], 1 - np.prod(1 - succeeded), 1 - np.prod(1 - tempted)]


def row(index: int, truth: Truth) -> list[object]:
    rng = np.random.default_rng(index)
    fleets = np.array([one_fleet(truth, rng) for _ in range(FLEETS)])
    means, errors = 100 * fleets.mean(axis=0), 100 * fleets.std(axis=0, ddof=1) / FLEETS**0.5
    shares = [f"{mean:.1f}% ± {error:.1f}" for mean, error in zip(means, errors, strict=True)]
    size = f"{np.nanmedian(fleets[:, 0]):.0f}"
    return [truth.name, truth.target, truth.installed, size, *shares[1:]]


def main() -> None:
    print_machine()
    header = ["True part", "Target", "Installed", "Serials", "First trial succeeds"]
    header += ["One of three succeeds", "Verdict is Extend at the luckiest moment"]
    print_table(header, (row(index, truth) for index, truth in enumerate(TRUTHS)))
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
