"""What a study's fit adds to a forecast from records: other intervals, and the units at risk."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from fleet.ledger.store import DAYS_A_MONTH
from relweb.core.errors import Refused

from ..charts import forecast as charts
from ..engine import Fit
from ..engine.forecast import levelled
from ..engine.forecast.outlook import forecast as outlook_of
from ..engine.forecast.scenario import Scenario
from ..engine.forecast.simulation import work
from . import wording
from .from_records import PartForecast
from .from_records.months import month_end
from .month_names import months_from
from .report import alternative_names, as_json
from .spec import Spec, build

# Small enough to work out while a planner waits.
MOST_LIVES = 1e7


def compared(spec: Spec, fit: Fit, made: PartForecast) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the scenario's result and charts, with its comparisons at the level of `made`."""
    scenario = _on_calendar(build(spec | {"runs": 100}, fit), made)
    runs = int(np.clip(100 * MOST_LIVES / work(scenario), 100, 2000))
    try:
        outlook = outlook_of(replace(scenario, runs=runs))
    except ValueError as error:
        raise Refused(str(error)) from None
    months, unit = months_from(made.months[0], scenario.months), spec.get("unit", "")
    more = {"calendar": months}
    outlook = replace(outlook, at_risk=tuple(levelled.at_risk(outlook, made.failures)))
    if not outlook.alternatives:
        return as_json(outlook, unit) | more, {}
    note = wording.what_if_basis(made, outlook.alternatives[0].failures)
    options = levelled.alternatives(outlook, made.total[-1], made.correction)
    outlook = replace(outlook, alternatives=tuple(options))
    chart = asdict(charts.what_if(outlook, alternative_names(outlook, unit)))
    return as_json(outlook, unit) | more | {"corrected": note}, {
        "what_if": charts.dated(chart, months)
    }


def _on_calendar(scenario: Scenario, made: PartForecast) -> Scenario:
    """Return the scenario over the forecast's own months, of which the first may be short."""
    days = np.diff([(month_end(month) - made.start).days for month in made.months], prepend=0)
    shares = days / DAYS_A_MONTH
    return replace(
        scenario,
        usage=tuple((shares * scenario.usage).tolist()),
        tick_months=float(shares.mean()),
        units=tuple(
            replace(units, usage=units.usage and units.usage * float(shares.mean()))
            for units in scenario.units
        ),
    )
