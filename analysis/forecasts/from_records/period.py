"""The days for which a part's removals are on record. Only they can show a month with none."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from fleet.terms import EventKind
from relweb.core.errors import Refused

from ...engine.common import Array
from .months import DAY, month_start
from .records import Records

YEAR = timedelta(days=365)
# From this many days with a removal, a part's own first and last show when its log ran.
MANY_DAYS = 30
# A silence means that the log may have stopped if it is longer and less likely than this.
SHORT_SILENCE, UNLIKELY = timedelta(days=14), 0.01
# Removals come in clusters, so only a silence of half a year is taken for a gap within a log.
SHORTEST_GAP = timedelta(days=182)


@dataclass(frozen=True)
class Period:
    """Removals are on record from `first` to `last`. With `stopped`, other records go on.

    Each of `gaps` is the days of two removals, between which the log seems to be missing.
    """

    first: date
    last: date
    stopped: bool
    notes: tuple[str, ...]
    gaps: tuple[tuple[date, date], ...] = ()

    def watched(self, edges: Array) -> Array:
        """Return the share of each month between `edges` that lies in no gap."""
        missing = np.zeros(edges.size - 1)
        for before, after in self.gaps:
            missing += np.diff(edges.clip(before.toordinal(), after.toordinal() - 1))
        return 1 - missing / np.diff(edges)


def period_on_record(records: Records, start: date, seen_to: date) -> Period:
    """Return the period by the records up to `start`. `seen_to` takes in aircraft readings."""
    marks = [mark for mark in records.marks if mark.day <= start]
    if not marks:
        raise Refused(f"The part has no dated record up to {start}. Import a log of its removals.")
    own = sorted({mark.day for mark in marks if mark.kind == EventKind.REMOVE})
    logs = {mark.upload for mark in marks if mark.kind != EventKind.STATUS}
    days = own
    if len(own) < MANY_DAYS:
        # The other parts in the same files show when removals were being written down.
        others = records.removal_days(frozenset(upload for upload in logs if upload))
        days = sorted({*own, *(day for day in others if day <= start)})

    notes = []
    first = min(records.first_install, *(mark.day for mark in marks))
    if days:
        first = max(first, month_start(days[0]))
    else:
        notes.append(
            f"No removal at all is on record. This is taken to mean that none happened since "
            f"{first}. If the log of removals is not yet imported, the forecast is too low."
        )
    # Installed units and shop findings vouch for the removals only if they came in the same file.
    vouching = {mark.upload for mark in marks if mark.kind == EventKind.REMOVE} or logs
    vouched = max((mark.day for mark in marks if mark.upload in vouching), default=first)
    if not logs:
        vouched = max(mark.day for mark in marks)
    last = max([seen_to, *days[-1:]])
    gaps = _gaps(own)
    notes += [
        f"No removal is on record between {before} and {after}. So long a silence is unlikely, so "
        "it is not counted as time with no failure. If removals are missing, import them."
        for before, after in gaps
    ]
    if _too_quiet(own, vouched, last):
        notes.append(
            f"The part's log ends on {vouched}, though other records go on to {last}. So long a "
            "silence is unlikely, so it is not counted as time with no failure, and the range is "
            "wider and starts at 0. Import the later removals."
        )
        return Period(first, vouched, True, tuple(notes), gaps)
    if last - vouched > YEAR / 4:
        notes.append(
            f"The part's log ends on {vouched}. Other records go on to {last}, so it is "
            "taken to have had no failure in between."
        )
    if start > last:
        notes.append(
            f"Nothing is on record from {last + DAY} to {start}. Those days are not counted as "
            "time with no failure, and the range is wider for them."
        )
    return Period(first, last, False, tuple(notes), gaps)


def _gaps(removal_days: list[date]) -> tuple[tuple[date, date], ...]:
    """Return the long and unlikely silences after which removals began again.

    Every pair of removals is a chance for a false alarm, so a longer log needs a rarer silence.
    """
    return tuple(
        (before, after)
        for i, (before, after) in enumerate(pairwise(removal_days), 1)
        if after - before > SHORTEST_GAP
        and _silence_chance(removal_days[:i], before, after, YEAR) < UNLIKELY / len(removal_days)
    )


def _too_quiet(removal_days: list[date], vouched: date, last: date) -> bool:
    """Return whether no removal from `vouched` to `last` is unlikely, after the years before."""
    return last - vouched > SHORT_SILENCE and any(
        _silence_chance(removal_days, vouched, last, longest) < UNLIKELY
        for longest in (YEAR, 5 * YEAR)
    )


def _silence_chance(removal_days: list[date], since: date, until: date, back: timedelta) -> float:
    """Return the chance of no removal from `since` to `until`, by the removals of the time before.

    If n days with a removal fall at random in a span and a silence together, all miss the
    silence with the chance (span / (span + silence))^n.
    """
    days = [day for day in removal_days if day > since - back]
    if not days:
        return 1.0
    span = min(back, since - removal_days[0] + DAY)
    return (span / (span + (until - since))) ** (len(days) - 1)
