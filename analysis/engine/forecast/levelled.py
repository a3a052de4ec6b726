"""A scenario's comparisons, brought to the level and the range of a corrected forecast.

The scenario says how failures change with the replacement age. The corrected forecast says how
many there are under the present one, and how far that number may drift.
"""

from __future__ import annotations

import math
from dataclasses import replace

from scipy import special

from .calendar import PRIOR_COUNT, TAILS, Correction
from .outlook import SOON, TOTAL, Alternative, AtRisk, Outlook


def alternatives(outlook: Outlook, total: float, correction: Correction) -> list[Alternative]:
    """Return each replacement age's totals, where the present one has `total` failures."""
    scenario = outlook.scenario
    mode, now = scenario.modes[0], outlook.alternatives[0]
    ratio = _ratio(total, now.failures)
    # Chance grows with the root of a count, and a fit's error with the count. Take the wider.
    stretch = max(ratio, math.sqrt(ratio))
    spread = correction.dispersion(scenario.months)
    drifts = spread * special.gammaincinv(1 / spread, TAILS) - 1
    results = []
    for option in outlook.alternatives:
        if option.failures < now.failures:
            failures = total * option.failures / now.failures
        else:
            failures = total + ratio * (option.failures - now.failures)
        more = failures - total
        lower, upper = correction.range(failures, scenario.months)
        if option is not now:
            # Beyond the ages on record, the fit's own uncertainty can be the larger.
            low, high = (stretch * (end - option.failures) for end in option.failures_range)
            lower = max(0, min(lower, math.floor(failures + low)))
            upper = max(upper, math.ceil(failures + high))
        down, up = (
            math.hypot(stretch * (end - option.more_failures), drift)
            for end, drift in zip(option.more_failures_range, sorted(more * drifts), strict=True)
        )
        scale = failures / option.failures if option.failures else 0.0
        modelled = option.monthly_failures
        cost = option.cost
        if cost is not None and mode.failure_cost:
            cost += (failures - option.failures) * mode.failure_cost
        results.append(
            replace(
                option,
                failures=failures,
                failures_range=(lower, upper),
                cost=cost,
                more_failures=more,
                more_failures_range=(math.floor(more - down), math.ceil(more + up)),
                monthly_failures=tuple(scale * failed for failed in modelled),
                monthly_removals=tuple(
                    removed + (scale - 1) * failed
                    for removed, failed in zip(option.monthly_removals, modelled, strict=True)
                ),
            )
        )
    return results


def at_risk(outlook: Outlook, monthly: tuple[float, ...]) -> list[AtRisk]:
    """Return the units likeliest to fail soon, with each one's hazard scaled as the fleet's is."""
    soon = min(SOON, len(monthly))
    ratio = _ratio(sum(monthly[:soon]), float(outlook.curves[TOTAL].expected[soon - 1]))
    return [replace(units, chance=1 - (1 - units.chance) ** ratio) for units in outlook.at_risk]


def _ratio(corrected: float, modelled: float) -> float:
    """Return their ratio. The prior stops a count near 0 from making it huge."""
    return (corrected + PRIOR_COUNT) / (modelled + PRIOR_COUNT)
