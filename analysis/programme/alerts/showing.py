"""A part's or a chapter's months against its approved levels, as pages show them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from fleet.models import Part

from ...charts.monitoring import rate_against_level
from ...forecasts.from_records.months import month_start
from ...reviews.badges import Badge
from ...reviews.verdicts.monitoring import RECENT_MONTHS
from ..figures.series import Series
from . import wording
from .flags import begun
from .judging import Judged, Levels, Standing, series_of
from .models import Alert, Watched
from .months import this_month

MONTHS_SHOWN = 36


def judged_months(row: Watched, series: Series, since: date) -> list[Judged]:
    """Return the months from `since` to the last on record, less any empty ones at the start."""
    months = series.months(min(max(since, series.first), series.last))
    start = next((i for i, tally in enumerate(months) if tally.use or tally.unscheduled), -1)
    return Levels(row.subject).judge_all(row.subject, months[start:])


def months_context(
    row: Watched, judged: list[Judged], marks: Sequence[tuple[date, str]] = ()
) -> dict[str, Any]:
    """Return the context of programme/alerts/months.html."""
    rates = np.array([one.tally.rate for one in judged], float)
    rough = np.array([_rough_rate(one) for one in judged], float)
    levels = np.array([one.rate for one in judged], float)
    over = np.array([one.standing == Standing.OVER for one in judged])
    months = [one.tally.month.isoformat() for one in judged]
    uprights = [(day.isoformat(), text) for day, text in marks if day >= judged[0].tally.month]
    chart = rate_against_level(months, rates, rough, levels, over, uprights, row.per)
    rows = [(one, wording.STANDINGS[one.standing]) for one in reversed(judged)]
    level = row.level_id if isinstance(row, Alert) else row.pk
    return {"watched": row, "level_id": level, "chart": asdict(chart), "judged": rows}


def monitoring(part: Part) -> dict[str, Any] | None:
    """Return what a part's monitoring page shows, or None if it has never had a level."""
    level = begun().filter(part=part).select_related("part").order_by("first").last()
    if level is None:
        return None
    series = series_of(level)
    judged = judged_months(level, series, series.first)
    summary = wording.recent_standing(judged[-RECENT_MONTHS:])
    alerts = list(Alert.objects.filter(part=part, closed=None).select_related("part"))
    if alerts and summary.tone != "bad":
        summary = Badge("warn", f"{summary.text} An earlier alert is still open.")
    changes = part.intervals.filter(applied=True, previous__isnull=False).order_by("effective")
    marks = [(one.effective, "interval changed") for one in changes]
    return months_context(level, judged, marks) | {
        "summary": {"tone": summary.tone, "sentence": summary.text},
        "approved_level": level,
        "level_badge": wording.level_badge(level),
        "open_alerts": alerts,
    }


def shown_since(month: date) -> date:
    """Return the first month to show, so that the chart has some months before this one."""
    return min(month_start(month, -12), month_start(this_month(), -MONTHS_SHOWN))


def _rough_rate(one: Judged) -> float | None:
    tally = one.tally
    if tally.sound or not (tally.unscheduled and tally.use > 0):
        return None
    return 1000 * tally.unscheduled / tally.use
