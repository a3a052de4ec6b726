"""A part's monitoring page."""

from dataclasses import asdict

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from fleet.ledger.store import ledger_of
from fleet.models import IntervalChange, Part
from relweb.core.accounts.access import Request

from ...charts.monitoring import removal_rate
from .. import registers
from . import wording
from .monitoring import Monitor

MOST_REPEATERS = 50


def monitoring(request: Request, pk: int) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk)
    monitor = Monitor(part, ledger_of(part))
    history = list(
        part.intervals.filter(applied=True, previous__isnull=False).order_by("effective", "pk")
    )
    months = [day.isoformat() for day in monitor.months[:-1].tolist()]
    chart = None
    if months:
        days = [change.effective.isoformat() for change in history]
        marks = [day for day in days if day < months[-1]]
        chart = asdict(removal_rate(months, monitor.rates, monitor.levels, marks, part.symbol))
    context = {
        "title": f"Monitoring {part}",
        "part": part,
        "monitor": monitor,
        "summary": wording.monitoring_summary(monitor),
        "chart": chart,
        "months": _month_rows(monitor),
        "changes": _effects(monitor, history),
        "repeaters": monitor.repeaters()[:MOST_REPEATERS],
    }
    # An approved level takes the place of the moving one.
    context |= registers.first_answer(registers.MONITORING, part) or {}
    return render(request, "reviews/monitoring.html", context)


def _month_rows(monitor: Monitor) -> list[tuple[str, int, float, float, float]]:
    """Each month's removals, use, rate and alert level, the latest first."""
    columns = monitor.months[:-1].tolist(), *monitor.monthly, monitor.rates, monitor.levels
    rows = [
        (f"{month.year:04}-{month.month:02}", int(removals), float(use), float(rate), float(level))
        for month, removals, use, rate, level in zip(*columns, strict=True)
    ]
    return rows[::-1]


def _effects(monitor: Monitor, history: list[IntervalChange]) -> list[str]:
    """A sentence for each change, on the removal rate before and after it."""
    sentences = []
    for index, change in enumerate(history):
        earlier = history[index - 1].effective if index > 0 else None
        later = history[index + 1].effective if index + 1 < len(history) else None
        rates = monitor.around(change.effective, earlier, later)
        sentences.append(wording.effect_of_change(change, rates, monitor.part.symbol))
    return sentences
