"""How often does a review extend an interval that it should not, and one that it should?

python -m benchmarks.decisions [--fleets 500] [--processes 2]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest.mock import patch

import numpy as np

from analysis.engine import Policy, Settings, analyze

from .common import print_table
from .fleets import Fleet

# (truth, family forced on the study, failures, target)
CASES = [
    ("weibull", None, 30, 0.9987),
    ("weibull", None, 30, 0.9773),
    ("weibull", None, 30, 0.8431),
    ("weibull", None, 100, 0.8431),
    ("lognormal", None, 30, 0.9773),
    ("weibull", "lognormal", 30, 0.9773),
    ("lognormal", "weibull", 30, 0.8431),
    ("mixture", None, 100, 0.9773),
    ("linear_exponential", None, 30, 0.9773),
]


def rates(fleet: Fleet, family: str | None, policy: Policy, fleets: int, seed: int) -> list[float]:
    """The shares of fleets in which our rule, and the point-estimate rule, extend."""
    rng, extended = np.random.default_rng([2026, seed]), []
    for _ in range(fleets):
        review = analyze(fleet.draw(rng), Settings(family, policy=policy, brief=True)).review
        assert review
        extended.append([review.action == "extend", review.point_action == "extend"])
    return list(100 * np.mean(extended, axis=0))


# Counting the evidence that is lacking takes most of a review's time here, and decides nothing.
@patch("analysis.engine.decisions.review._evidence", lambda *arguments: None)
def measure(case: tuple, fleets: int) -> list[object]:
    truth, family, failures, target = case
    fleet, row = Fleet(truth, failures, 0.5, False), []
    # The next rung fails 1% more units than the target allows, and then a fifth as many.
    for share, count in ((1.01, fleets), (0.2, fleets // 5)):
        rung = float(fleet.truth.ppf(share * (1 - target)))
        policy = Policy(target, rung / 2, (rung / 2, rung))
        row += [f"{rate:.1f}" for rate in rates(fleet, family, policy, count, CASES.index(case))]
    return [truth, family or "best", failures, target, *row]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=500)
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    header = [
        "Truth",
        "Fitted",
        "Failures",
        "Target",
        "Just misses: ours",
        "Paper's",
        "Clearly safe: ours",
        "Paper's",
    ]
    with ProcessPoolExecutor(options.processes) as pool:
        print_table(header, pool.map(partial(measure, fleets=options.fleets), CASES))


if __name__ == "__main__":
    main()
