"""What the page of a finished forecast shows."""

from __future__ import annotations

from datetime import date, timedelta
from typing import Any

import numpy as np
from django.utils import timezone

from ..charts.forecast import dated
from ..engine.forecast.outlook import TOTAL
from . import wording
from .from_records import Basis
from .from_records.months import month_start
from .models import Forecast
from .month_names import in_words, months_from
from .of_part import LEAD_MONTHS, PAST_MONTHS
from .spares.rows import row_of
from .spares.wording import part_sentence

Json = dict[str, Any]
OLD_RECORDS = timedelta(days=62)


def context_of(forecast: Forecast) -> Json:
    result = forecast.result
    assert result
    shown = _of_part if "from_records" in result else _of_scenario
    unit = (forecast.spec or {}).get("unit", "")
    return {"result": result, "unit": unit, "outdated": _outdated(forecast, result)} | shown(
        forecast, result
    )


def _scenario_months(forecast: Forecast, count: int) -> tuple[list[str], str]:
    """Return a scenario's calendar months, and a sentence on where they are counted from."""
    start = forecast.cut
    if _from_release_1(forecast) and forecast.study and not start:
        records_to = forecast.study.facts.get("records_to")
        start = date.fromisoformat(records_to) if records_to else None
    if start:
        months = months_from(start + timedelta(days=16), count)
        return months, f"Months run from {start}, and each has the nearest calendar month's name."
    months = months_from(month_start(timezone.localdate(forecast.created), 1), count)
    return months, (
        f"It has no date of its own, so month 1 is {in_words(months[0])}, "
        "the month after it was made."
    )


def _from_release_1(forecast: Forecast) -> bool:
    """Return whether this scenario was made from records. Only those were given assumptions."""
    return bool(forecast.assumptions)


def _outdated(forecast: Forecast, result: Json) -> str:
    if forecast.cut:
        return ""
    if forecast.study and forecast.study.outdated:
        return "The part's records or interval have changed since the study behind this forecast."
    if forecast.part and forecast.part.revision != result.get("revision"):
        return "The part or its records have changed since this forecast. Make a new one."
    return ""


def _of_part(forecast: Forecast, result: Json) -> Json:
    made, track, actual = result["from_records"], result["track_record"], forecast.actual
    months, start = made["months"], date.fromisoformat(made["from"])
    if actual:
        shorter = [n for n in (LEAD_MONTHS, 12) if n < len(actual)]
        further = [wording.outcome(made, actual[:n]) for n in shorter]
    else:
        further = [wording.expectation(made, 12)]
    cautions = []
    if made["basis"] == Basis.RATE:
        cautions.append(("Rate-based.", wording.RATE_BASED))
    elif made["basis"] == Basis.UNCORRECTED:
        cautions.append(("Uncorrected.", wording.UNDATED))
    if not actual and timezone.localdate(forecast.created) - start > OLD_RECORDS:
        cautions.append(("Old records.", wording.old_records(start)))
    return {
        "records": made,
        "charts": forecast.charts,
        "further": further,
        "cautions": cautions,
        "track": track,
        "track_warning": wording.track_warning(track),
        "beyond_tested": wording.beyond_tested(track, len(months)),
        "months": list(zip(months, actual or [None] * len(months), strict=True)),
        "cuts": [
            cut | {"month": f"{month_start(date.fromisoformat(cut['date']), 1):%Y-%m}"}
            for cut in track["cuts"]
        ],
        "past": made["history"][-PAST_MONTHS:],
        "spares": part_sentence(row_of(forecast.part)) if forecast.part and not actual else "",
        "copy_loses": wording.COPY_LOSES,
    }


def _of_scenario(forecast: Forecast, result: Json) -> Json:
    months, counted_from = _scenario_months(forecast, result["months"])
    return {
        "result": result | {"calendar": months},
        "charts": {name: dated(chart, months) for name, chart in (forecast.charts or {}).items()},
        "calendar": counted_from,
        "no_record": wording.EARLIER_RELEASE if _from_release_1(forecast) else wording.NO_RECORD,
        "rows": _mode_rows(result),
        "monthly": _month_rows(result, months),
    }


def _mode_rows(result: Json) -> list[Json]:
    """A table row for each mode, and one for their total if there are several."""
    names = list(result["modes"])
    if len(names) > 1:
        names.append(TOTAL)
    return [
        {
            "name": "All modes" if name == TOTAL else name,
            **{
                key: result[key][name][-1]
                for key in ("cumulative", "planned", "simulated", "monte_carlo_error")
            },
            "first_year": result["cumulative"][name][min(11, result["months"] - 1)],
            "lower": result["range"][name]["lower"][-1],
            "upper": result["range"][name]["upper"][-1],
            "costed": name in result["best_age"],
            "best_age": result["best_age"].get(name),
            "stock": result["spares"]["stock"].get(name),
        }
        for name in names
    ]


def _month_rows(result: Json, months: list[str]) -> list[tuple[Any, ...]]:
    """Each month's failures and planned removals, then the failures so far and their range."""
    so_far, ends = result["cumulative"][TOTAL], result["range"][TOTAL]
    failures = np.diff(so_far, prepend=0).tolist()
    planned = np.diff(result["planned"][TOTAL], prepend=0).tolist()
    return list(zip(months, failures, planned, so_far, ends["lower"], ends["upper"], strict=True))
