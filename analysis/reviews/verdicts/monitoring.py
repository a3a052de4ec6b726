"""A part's removal rate month by month, and the serials that keep coming back."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fleet.ledger.dating import dated_track
from fleet.ledger.store import daily_use
from fleet.ledger.types import Ledger, Removal
from fleet.models import Part
from fleet.terms import UNSCHEDULED, Reason

from ...engine.common import Array
from ...engine.decisions.alert_levels import RateChange, alert_levels, rate_change

RECENT_MONTHS = 3
# A serial keeps coming back if it has this many unscheduled removals, or two that each came in
# under this share of the part's usual time from install to removal.
REPEATS, SHORT = 3, 0.25


@dataclass
class Monitor:
    """A part's unscheduled removals, set against its fleet's use."""

    part: Part
    ledger: Ledger

    @cached_property
    def removals(self) -> list[Removal]:
        return [removal for removal in self.ledger.removals if removal.reason in UNSCHEDULED]

    @cached_property
    def days(self) -> Array:
        return np.sort([removal.date.toordinal() for removal in self.removals if removal.date])

    @cached_property
    def _use(self) -> tuple[Array, Array] | None:
        """Fleet use against the day's number: each unit's use spread evenly between its events."""
        usual, spans = daily_use(self.part, self.ledger), []
        for stint in self.ledger.stints:
            track = dated_track(stint.track, usual) if len(stint.track) > 1 else []
            if track is None:
                return None
            spans += [
                (a.toordinal(), b.toordinal(), high - low)
                for (a, low), (b, high) in pairwise(track)
            ]
        if not spans or self.ledger.undated:
            return None
        start, end, use = np.array(spans, float).T
        start = np.minimum(start, end - 1)
        knots, which = np.unique(np.concatenate([start, end]), return_inverse=True)
        rate = np.bincount(which, np.concatenate([use, -use]) / np.tile(end - start, 2)).cumsum()
        return knots, np.append(0, (rate[:-1].clip(0) * np.diff(knots)).cumsum())

    @cached_property
    def months(self) -> Array:
        """The first day of each month, and of the month after the last."""
        if self._use is None:
            return np.array([], "datetime64[D]")
        knots, _ = self._use
        first, last = date.fromordinal(int(knots[0])), date.fromordinal(int(knots[-1]))
        # Before the first removal on record, use with no removals would be an illusion.
        if self.days.size and any(life.unknown_entry for life in self.ledger.lives):
            first = date.fromordinal(int(self.days[0]))
        ends = np.datetime64(first, "M"), np.datetime64(last, "M") + 2
        return np.arange(*ends).astype("datetime64[D]")

    @cached_property
    def monthly(self) -> tuple[Array, Array]:
        """Unscheduled removals and fleet use in each month."""
        edges = np.array([day.toordinal() - 1 for day in self.months.tolist()])
        return self._between(edges)

    @cached_property
    def rates(self) -> Array:
        removals, use = self.monthly
        return np.divide(1000 * removals, use, out=np.full(use.size, np.nan), where=use > 1e-6)

    @cached_property
    def levels(self) -> Array:
        # The margin keeps a count that equals its limit from being called above it.
        return alert_levels(*self.monthly, self.part.alert_sigmas) * (1 + 1e-9)

    @property
    def judged(self) -> bool:
        """Whether any recent month has an alert level."""
        return bool(np.isfinite(self.levels[-RECENT_MONTHS:]).any())

    @property
    def alerts(self) -> list[str]:
        """The recent months in which the rate was above its alert level."""
        over = (self.rates > self.levels)[-RECENT_MONTHS:]
        return [f"{day:%Y-%m}" for day in self.months[:-1][-RECENT_MONTHS:][over].tolist()]

    @cached_property
    def mtbur(self) -> float | None:
        """The mean use between unscheduled removals, or None if there were none."""
        if not self.removals:
            return None
        if self.months.size:
            _, monthly_use = self.monthly
            return float(monthly_use.sum()) / len(self.removals)
        use = 0.0
        for stint in self.ledger.stints:
            if stint.track:
                (_, first), (_, last) = stint.track[0], stint.track[-1]
                use += last - first
        return use / len(self.removals)

    @property
    def no_fault_share(self) -> float | None:
        found = [removal.reason == Reason.NO_FAULT_FOUND for removal in self.removals]
        return sum(found) / len(found) if found else None

    def repeaters(self) -> list[dict[str, Any]]:
        """The serials that keep coming back, the worst first."""
        stays = [removal.use for removal in self.ledger.removals if removal.use is not None]
        short = SHORT * sum(stays) / max(len(stays), 1)
        totals = Counter(removal.serial for removal in self.removals)
        quick = Counter(r.serial for r in self.removals if r.use is not None and r.use < short)
        empty = Counter(r.serial for r in self.removals if r.reason == Reason.NO_FAULT_FOUND)
        found = [s for s, count in totals.items() if count >= REPEATS or quick[s] >= 2]
        found.sort(key=lambda serial: (-quick[serial], -totals[serial], serial))
        return [
            {"serial": s, "removals": totals[s], "quick": quick[s], "no_fault": empty[s]}
            for s in found
        ]

    def around(self, day: date, earlier: date | None, later: date | None) -> RateChange | None:
        """The rate from the previous change to this one, against the rate from then to the next."""
        if not self.months.size:
            return None
        first, last = self.months[[0, -1]].tolist()
        edges = [max(earlier or first, first), day, later or max(last, day)]
        removals, use = self._between(np.array([edge.toordinal() - 1 for edge in edges]))
        if use.min() <= 0:
            return None
        return rate_change(int(removals[0]), float(use[0]), int(removals[1]), float(use[1]))

    def _between(self, edges: Array) -> tuple[Array, Array]:
        """Unscheduled removals and fleet use from each day number to the next."""
        if self._use is None:
            return np.empty(0), np.empty(0)
        use = np.diff(np.interp(edges, *self._use))
        return np.diff(np.searchsorted(self.days, edges, "right")), np.where(use > 1e-6, use, 0)
