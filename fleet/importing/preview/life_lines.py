"""Serials' histories laid out as lines on an axis, for a template to draw as SVG."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from ... import terms
from .figures import amount

WIDTH, LEFT, RIGHT, TOP, ROW, AXIS = 960, 230, 890, 30, 34, 44
MOST_TICKS, LONGEST_NAME, LABEL_WIDTH = 7, 32, 62


class Line(NamedTuple):
    start: int
    stop: int
    y: int
    end: str
    label: str
    words: str


class Label(NamedTuple):
    text: str
    at: int


@dataclass
class Chart:
    axis: str
    names: list[Label]
    lines: list[Line]
    ticks: list[Label]
    bottom: int

    @property
    def box(self) -> str:
        return f"0 0 {WIDTH} {self.bottom + AXIS}"


def charts(histories: list[dict[str, Any]]) -> list[Chart]:
    """Return a chart by date of the histories that have dates, and one by age for each unit."""
    dated, by_unit = [], dict[str, list[dict[str, Any]]]()
    for history in histories:
        if all(life["started"] and life["ended"] for life in history["lives"]):
            dated.append(history)
        else:
            by_unit.setdefault(history["unit"], []).append(history)
    drawn = [_by_date(dated)] if dated else []
    return drawn + [_by_age(group, unit) for unit, group in by_unit.items()]


def _by_date(histories: list[dict[str, Any]]) -> Chart:
    days = [
        _day(life[key]) for h in histories for life in h["lives"] for key in ("started", "ended")
    ]
    first, last = min(days), max(days)
    chart = Chart("Date", [], [], [], TOP + ROW * len(histories) - ROW // 2)
    for row, history in enumerate(histories):
        y, free = TOP + ROW * row, 0
        chart.names.append(Label(_short(history["name"]), y))
        for life in history["lives"]:
            start, stop = (_x(_day(life[key]), first, last) for key in ("started", "ended"))
            # A label that would cover the one before is left to the words beside the chart.
            label = amount(life["age"], history["unit"]) if stop >= free else ""
            free = stop + LABEL_WIDTH if label else free
            chart.lines.append(Line(start, stop, y, life["end"], label, life["words"]))
    chart.ticks = [Label(text, _x(day, first, last)) for text, day in _date_ticks(first, last)]
    return chart


def _by_age(histories: list[dict[str, Any]], unit: str) -> Chart:
    rows = [(history, life) for history in histories for life in history["lives"]]
    oldest = max(life["age"] for _, life in rows) or 1
    axis = f"Age ({terms.symbol(unit)})" if unit else "Age, in the file's unit"
    chart = Chart(axis, [], [], [], TOP + ROW * len(rows) - ROW // 2)
    for row, (history, life) in enumerate(rows):
        y = TOP + ROW * row
        if life is history["lives"][0]:
            chart.names.append(Label(_short(history["name"]), y))
        start, stop = _x(life["entry"], 0, oldest), _x(life["age"], 0, oldest)
        label = amount(life["age"], unit)
        chart.lines.append(Line(start, stop, y, life["end"], label, life["words"]))
    power = 10.0 ** math.floor(math.log10(max(oldest / MOST_TICKS, 1e-300)))
    step = next(power * k for k in (1, 2, 5, 10, 20) if oldest / (power * k) <= MOST_TICKS)
    ages = [step * i for i in range(int(oldest / step) + 1)]
    chart.ticks = [Label(amount(age), _x(age, 0, oldest)) for age in ages]
    return chart


def _date_ticks(first: int, last: int) -> list[tuple[str, int]]:
    """Return the starts of some years or months in the range, or else its two ends."""
    start, stop = date.fromordinal(first), date.fromordinal(last)
    months = range(12 * start.year + start.month, 12 * stop.year + stop.month)
    if len(months) < 2:
        return [(day.isoformat(), day.toordinal()) for day in sorted({start, stop})]
    yearly = 12 * math.ceil(len(months) / 12 / MOST_TICKS)
    step = next(k for k in (1, 2, 3, 6, yearly) if len(months) <= k * MOST_TICKS)
    days = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    return [(day.isoformat()[: 4 if step >= 12 else 7], day.toordinal()) for day in days]


def _x(value: float, low: float, high: float) -> int:
    return round(LEFT + (RIGHT - LEFT) * (value - low) / (high - low or 1))


def _day(text: str) -> int:
    return date.fromisoformat(text).toordinal()


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"…{name[1 - LONGEST_NAME :]}"
