"""Sharing use out between calendar months, as the meter that measured it ran."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

import numpy as np

from fleet.ledger.leaps import DAYS_OUT, most_a_day
from fleet.ledger.meters import Point

from ...engine.common import Array
from .series import Use, edges_of, number_of

# Readings further apart than this many days do not tell one month's use from the next one's.
LONG_GAP = 45
# A month's end counts as estimated if more than this share of the use around it is.
MOST_ESTIMATED = 0.05
FIRST_MONTH, LAST_MONTH = number_of(date(1950, 1, 1)), number_of(date(2100, 1, 1))
# The last day before each month.
EDGES = np.array([edges_of(month)[0] for month in range(FIRST_MONTH, LAST_MONTH + 1)], float)
AT_ONCE = 2000


class Curve:
    """A meter's value against the day's number, straight from one reading to the next.

    `leaps` are the pairs of days between which it ran impossibly fast, so a reading is wrong.
    """

    def __init__(self, days: Array, values: Array, fastest: float = np.inf) -> None:
        self.days, self.values = days, values
        self.first, self.last = int(days[0]), int(days[-1])
        self.at_edges = np.interp(EDGES, days, values)
        self.unread = np.zeros(EDGES.size, bool)
        for gap in np.flatnonzero((np.diff(days) > LONG_GAP) & (np.diff(values) > 0)):
            self.unread |= (days[gap] < EDGES) & (days[gap + 1] > EDGES)
        leaps = np.flatnonzero(np.diff(values) > fastest * (np.diff(days) + DAYS_OUT))
        self.leaps = [(int(days[leap]), int(days[leap + 1])) for leap in leaps]
        self._known = dict(zip(days.tolist(), values.tolist(), strict=True))

    @classmethod
    def of(cls, points: Sequence[Point], unit: str) -> Curve:
        """Return the curve through each day's last reading."""
        last = {day.toordinal(): value for day, value in points}
        values = np.maximum.accumulate(np.array(list(last.values()), float))
        return cls(np.array(list(last), float), values, most_a_day(unit))

    def on(self, day: int) -> float:
        value = self._known.get(day)
        return float(np.interp(day, self.days, self.values)) if value is None else value


CALENDAR = Curve(EDGES, EDGES)


class Span(NamedTuple):
    """Use after day `start`, up to and with day `end`, that ran as a curve did."""

    start: int
    end: int
    use: float
    curve: Curve
    estimated: bool

    def between(self, start: int, end: int) -> Span:
        """Return the part of it from one day to another."""
        whole = self.curve.on(self.end) - self.curve.on(self.start)
        share = (self.curve.on(end) - self.curve.on(start)) / whole if whole else 0.0
        return self._replace(start=start, end=end, use=self.use * share)


def evenly(start: int, end: int, use: float, estimated: bool = False) -> Span:
    """Return the span of use that no meter shares out."""
    return Span(min(start, end - 1), end, use, CALENDAR, estimated or end - start > LONG_GAP)


def by_month(spans: Sequence[Span], missing: Iterable[tuple[int, int]]) -> Use:
    """Return the spans' total use in each month."""
    spans, leaps = _without_leaps(spans)
    missing = [*missing, *leaps]
    spans = [span for span in spans if span.use > 0]
    if not spans:
        return Use(missing=merged(missing))
    first = int(np.searchsorted(EDGES, min(span.start for span in spans), "right")) - 1
    last = int(np.searchsorted(EDGES, max(span.end for span in spans)))
    within = slice(max(first, 0), last + 1)
    sums = sum(_at_edges(spans[i : i + AT_ONCE], within) for i in range(0, len(spans), AT_ONCE))
    total, pace, estimated_pace = np.asarray(sums)
    month = FIRST_MONTH + within.start
    estimated = month + np.flatnonzero(estimated_pace > MOST_ESTIMATED * pace)
    return Use(month, np.diff(total).round(6).tolist(), merged(missing), estimated.tolist())


def _without_leaps(spans: Sequence[Span]) -> tuple[list[Span], list[tuple[int, int]]]:
    """Return the spans less the days over which their meters leapt, and those days."""
    kept, left_out = [], []
    for span in spans:
        leaps = [(max(a, span.start), min(b, span.end)) for a, b in span.curve.leaps]
        leaps = [(a, b) for a, b in leaps if a < b]
        if not leaps:
            kept.append(span)
            continue
        left_out += leaps
        days = [span.start, *chain.from_iterable(leaps), span.end]
        kept += map(span.between, days[::2], days[1::2])
    return kept, left_out


def _at_edges(spans: Sequence[Span], within: slice) -> Array:
    """Return for each edge the use up to it, the daily use across it, and the estimated part."""
    rows = [(s.start, s.end, s.use, s.estimated) for s in spans]
    start, end, use, estimated = np.array(rows, float).T
    low, high = np.array([(s.curve.on(s.start), s.curve.on(s.end)) for s in spans]).T
    curves = {curve: place for place, curve in enumerate(dict.fromkeys(s.curve for s in spans))}
    which = [curves[span.curve] for span in spans]
    values = np.array([curve.at_edges[within] for curve in curves])[which]
    unread = np.array([curve.unread[within] for curve in curves])[which]
    share = (values - low[:, None]) / np.maximum(high - low, 1e-9)[:, None]
    across = (start[:, None] < EDGES[within]) & (EDGES[within] < end[:, None])
    pace = use / (end - start)
    doubted = across & (unread | (estimated[:, None] > 0))
    return np.array([use @ share.clip(0, 1), pace @ across, pace @ doubted])


def merged(spans: Iterable[tuple[int, int]]) -> list[list[int]]:
    found: list[list[int]] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if found and start <= found[-1][1]:
            found[-1][1] = max(found[-1][1], end)
        else:
            found.append([start, end])
    return found
