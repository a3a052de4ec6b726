"""What a compound fit says about the units."""

from __future__ import annotations

import numpy as np

from ..families.compound import Competing, Limited
from ..families.distribution import Distribution
from .numbers import amount, figure

WORDS = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# Shapes that are near enough to 1 to be called random.
RANDOM = (0.8, 1.25)


def compound_meaning(distribution: Distribution, oldest: float, unit: str) -> str:
    """The fit in a planner's words. `oldest` is the greatest age on record."""
    params = distribution.params

    def about(age: float) -> str:
        return amount(float(f"{age:.2g}"), unit)

    def by(part: Distribution, fraction: float) -> str:
        age = float(part.quantile(fraction))
        return about(age) + (" (beyond the oldest age seen)" if age > oldest else "")

    if isinstance(distribution.family, Limited):
        weak = Distribution.of("weibull", shape=params["shape"], scale=params["scale"])
        return (
            f"About {_share(params['share'])} weak, and 90% of those fail in their first "
            f"{by(weak, 0.9)}. On this fit the rest never fail, but no record goes past "
            f"{amount(oldest, unit)}."
        )
    first, second = (
        Distribution.of("weibull", shape=params[f"shape_{i}"], scale=params[f"scale_{i}"])
        for i in (1, 2)
    )
    if isinstance(distribution.family, Competing):
        return _two_causes(first, second, oldest, unit)
    share = params["share"]
    if first.quantile(0.5) > second.quantile(0.5):
        first, second, share = second, first, 1 - share
    if first.quantile(0.9) < second.quantile(0.5):
        return (
            f"About {_share(share)} weak, and 90% of those fail in their first {by(first, 0.9)}. "
            f"Half of the rest last {by(second, 0.5)}."
        )
    return (
        f"About {_share(share)} of a shorter-lived kind: half of those fail by {by(first, 0.5)}, "
        f"and half of the rest by {by(second, 0.5)}. The two kinds' lives overlap."
    )


def _share(share: float) -> str:
    """A share of the units with its verb, such as "one unit in eight is"."""
    one_in = round(1 / share)
    if share > 0.55 or abs(one_in * share - 1) > 0.12:
        return f"{figure(100 * share, 2 if share < 0.99 else 4)}% of units are"
    count = WORDS[one_in - 2] if one_in <= 10 else f"{float(f'{one_in:.2g}'):,.0f}"
    return f"one unit in {count} is"


def _two_causes(one: Distribution, two: Distribution, oldest: float, unit: str) -> str:
    early, late = sorted((one, two), key=lambda part: part.params["shape"])
    ages = np.geomspace(oldest * 1e-6, oldest, 2000)
    overtaken = ages[late.hazard(ages) > early.hazard(ages)]
    opening = f"Every unit is open to two causes: {_cause(early)}, and {_cause(late)}."
    if not overtaken.size:
        return f"{opening} The first is the likelier at every age on record."
    age = amount(float(f"{overtaken[0]:.2g}"), unit)
    return f"{opening} The second is the likelier from about {age}."


def _cause(part: Distribution) -> str:
    shape = part.params["shape"]
    kind = "early failures" if shape < RANDOM[0] else "random failures"
    return f"{'wear-out' if shape > RANDOM[1] else kind} (shape {figure(shape, 2)})"
