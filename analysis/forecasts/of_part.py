"""Working out a stored forecast from a part's records."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from fleet.ledger.store import ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb import __version__
from relweb.core.errors import Refused

from ..charts import part_forecast as charts
from ..engine.decisions.policy import Task
from ..engine.forecast.outlook import TOTAL
from ..engine.forecast.spares import stock_needed
from ..studies import running as studies
from ..studies.models import Study
from ..studies.outcomes import interval_to_compare
from ..studies.report import finite
from . import backtest, wording
from .from_records import PartForecast, TrackRecord, forecast_part, track_record
from .from_records.months import DAY
from .installed_fleet import MONTHS, from_study
from .models import Forecast
from .month_names import months_from
from .spares.settings import spares_of
from .what_if import compared

LEAD_MONTHS, PAST_MONTHS, MONTHS_DRAWN = 6, 24, 12
RUNS = 2000


def work_out(row: Forecast, part: Part, progress: Callable[[float, str], None]) -> None:
    """Fill in the forecast, unsaved. With a `cut`, it sees no record after that day."""
    progress(0.05, "Reading the records")
    ledger, study, months = ledger_of(part), row.study, MONTHS
    if row.cut:
        row.actual = backtest.what_happened(part, ledger, study, row.cut)
        months = len(row.actual)
    made = forecast_part(part, ledger, start=row.cut, months=months, study=study)
    progress(0.3, "Making the same forecast at past dates")
    track = track_record(part, LEAD_MONTHS, ledger=ledger, start=row.cut, study=study)
    row.part, row.assumptions = part, list(made.assumptions)
    result: dict[str, Any] = {}
    drawn: dict[str, Any] = {}
    if row.cut:
        row.assumptions.append(backtest.LATER_UNITS)
    elif study:
        progress(0.8, "Comparing intervals")
        result, drawn = _from_the_study(row, part, study, ledger, made)
    records = made.as_json()
    headline = wording.expectation(records, min(LEAD_MONTHS, months))
    row.headline = wording.outcome(records, row.actual) if row.actual else headline
    row.result = finite(
        result
        | _corrected(part, made, result.get("modes", ["failures"]))
        | {"version": __version__, "headline": headline, "months": months, "warnings": []}
        | {"from_records": records, "track_record": track.as_json()}
    )
    if not row.cut:
        row.result["revision"] = part.revision
    row.charts = drawn | _charts(made, track, row.actual)


def _from_the_study(
    row: Forecast, part: Part, study: Study, ledger: Ledger, made: PartForecast
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give the row its scenario, and return that scenario's result and charts, if there is one."""
    assert study.result
    row.assumptions += [warning["message"] for warning in study.result["warnings"]]
    fit, _ = studies.selected_fit(study)
    review = study.result["review"]
    try:
        spec = from_study(study, fit, ledger)
        if review and part.task != Task.INSPECTION:
            other = interval_to_compare(review)
            spec["what_if"] = [other] if other else []
        found = compared(spec, fit, made)
    except Refused as reason:
        row.assumptions.append(f"No other interval is compared, and no unit is listed. {reason}")
        return {}, {}
    row.spec = spec
    return found


def _corrected(part: Part, made: PartForecast, modes: list[str]) -> dict[str, Any]:
    """Return the corrected figures, under the keys that a scenario's result has."""
    rng, spares = np.random.default_rng(0), spares_of(part)
    failures = made.correction.draw(made.failures, RUNS, rng)
    demand = failures + rng.poisson(np.maximum(made.planned, 0), failures.shape)
    stock = dict.fromkeys(modes, asdict(stock_needed(demand, spares, rng)))
    runs = failures.cumsum(axis=1)
    curves = {
        "cumulative": made.total,
        "planned": np.cumsum(made.planned),
        "simulated": runs.mean(axis=0),
        "monte_carlo_error": runs.std(axis=0, ddof=1) / np.sqrt(RUNS),
        "range": {"lower": made.total_lower, "upper": made.total_upper},
    }
    by_mode = {key: dict.fromkeys([*modes, TOTAL], curve) for key, curve in curves.items()}
    return by_mode | {"spares": asdict(spares) | {"stock": stock}}


def _charts(made: PartForecast, track: TrackRecord, actual: list[int] | None) -> dict[str, Any]:
    months, history = months_from(made.months[0], len(made.months)), made.history[-PAST_MONTHS:]
    past = charts.Removals(
        [f"{month.month:%Y-%m}" for month in history],
        [month.failures for month in history],
        [month.other for month in history],
        [month.planned for month in history],
    )
    near = slice(None if actual else MONTHS_DRAWN)
    monthly = charts.Ranged(months[near], made.failures[near], made.lower[near], made.upper[near])
    totals = charts.Ranged(months, made.total, made.total_lower, made.total_upper)
    drawn = {
        "past_and_future": charts.past_and_future(past, monthly, made.planned[near], actual),
        "cumulative": charts.so_far(totals, actual),
    }
    if cuts := track.cuts:
        earlier = charts.Ranged(
            [f"{cut.date + DAY:%Y-%m}" for cut in cuts],
            [cut.value for cut in cuts],
            [cut.lower for cut in cuts],
            [cut.upper for cut in cuts],
        )
        drawn["track_record"] = charts.track_record(
            earlier, [cut.actual for cut in cuts], [cut.baseline for cut in cuts], track.months
        )
    return {name: asdict(chart) for name, chart in drawn.items()}
