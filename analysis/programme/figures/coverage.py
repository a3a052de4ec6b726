"""The days for which a part's removals are on record. Only they can show a month with none.

A log does not say when it began or ended, so a silence at either end is believed only if it is
likely, given how often removals came beside it. All days are day numbers.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain, pairwise
from math import exp

from ...forecasts.from_records.period import UNLIKELY
from .of_fleet import FleetRecord
from .of_part import PartRecord
from .series import FOREVER, edges_of, number_of

YEAR = 365
# Nothing may be written down over a long weekend.
WEEKEND = 4
# First installs this close together are the start of a watch, not the dates of old survivors.
TOGETHER = 31
BEYOND_DOUBT = 1e-6


def days_on_record(part: PartRecord, fleet: FleetRecord) -> tuple[int, int]:
    """Return the first and the last day. With no log of removals, the first is `FOREVER`."""
    if not fleet.removal_days:
        return FOREVER, FOREVER
    uploads = set(part.uploads)
    logs = [(last, parts) for pk, last, parts in fleet.logs if pk in uploads]
    # Among the many parts of one log, some are bound to have a long silence.
    chance = UNLIKELY / max((parts for _, parts in logs), default=1)
    logged = max([part.last_logged, *(last for last, _ in logs)])
    return _first(part, fleet, chance), _last(part, fleet, logged, chance)


def log_ends(fleet: FleetRecord) -> int:
    """Return the last day of any file that has removals, or of a removal entered by hand."""
    return max([*fleet.removal_days[-1:], *(last for _, last, _ in fleet.logs)], default=0)


def holes(fleet: FleetRecord) -> set[int]:
    """Return the months inside the fleet's log that have no removal, though they must have had.

    Days with a removal are expected as often, for the hours flown, as in the years on either side.
    Between two files a hole is likely enough. Inside one file it must be beyond doubt, even at
    the rate of the quieter side.
    """
    busy = Counter(number_of(date.fromordinal(day)) for day in fleet.removal_days)
    logged, found = sorted(busy), set[int]()

    def rate(months: Iterable[int]) -> float:
        read = [month for month in months if not fleet.hours.is_missing(month)]
        hours = sum(map(fleet.hours.of, read))
        return sum(busy[month] for month in read) / hours if hours else 0.0

    for before, after in pairwise(logged):
        quiet = range(before + 1, after)
        if not quiet:
            continue
        sides = (
            range(max(logged[0], before - 11), before + 1),
            range(after, min(logged[-1], after + 11) + 1),
        )
        flown = sum(map(fleet.hours.of, quiet))
        start, end = edges_of(quiet[0])[0], edges_of(quiet[-1])[1]
        if any(first <= start and end < last for first, last in fleet.log_spans):
            is_hole = exp(-flown * min(map(rate, sides))) < BEYOND_DOUBT
        else:
            is_hole = exp(-flown * rate(chain(*sides))) < UNLIKELY
        if is_hole:
            found.update(quiet)
    return found


def _first(part: PartRecord, fleet: FleetRecord, chance: float) -> int:
    installs = part.first_installs
    first = _believed(_month_start(fleet.removal_days[0]), fleet.removal_days)
    if installs and part.watched:
        if len(installs) > 1 and installs[-1] - installs[0] <= TOGETHER:
            return min(installs[0], first)
        if installs[0] < first:
            first = _believed(installs[0], fleet.removal_days)
    in_use = max(first, part.first_use)
    own = _believed(in_use, part.removal_days, chance)
    return first if own == in_use else own


def _last(part: PartRecord, fleet: FleetRecord, logged: int, chance: float) -> int:
    whole = log_ends(fleet)
    last = whole if _quiet_after(fleet.removal_days, whole, fleet.last) else fleet.last
    return logged if _quiet_after(part.removal_days, logged, last, chance) else last


def _believed(start: int, days: Sequence[int], chance: float = UNLIKELY) -> int:
    """Return `start`, or a later day if the silence from it to the first removal is unlikely."""
    if not days or days[0] <= start:
        return start
    span = min(YEAR, days[-1] - days[0]) + 1
    count = bisect_left(days, days[0] + span)
    for day in (start, max(start, _month_start(days[0]))):
        if _chance(count, span, days[0] - day) >= chance:
            return day
    return days[0]


def _quiet_after(days: Sequence[int], logged: int, last: int, chance: float = UNLIKELY) -> bool:
    """Return whether it is unlikely that nothing was removed from `logged` to `last`."""
    for longest in (YEAR, 5 * YEAR):
        count = len(days) - bisect_right(days, logged - longest)
        if count and _chance(count, min(longest, logged - days[0] + 1), last - logged) < chance:
            return True
    return False


def _chance(count: int, span: int, silence: int) -> float:
    """Return the chance that days which fall at random all miss the silence.

    One of them marks the span's end, so it is (span / (span + silence))^(count - 1).
    """
    return (span / (span + silence)) ** (count - 1) if silence > WEEKEND else 1.0


def _month_start(day: int) -> int:
    return date.fromordinal(day).replace(day=1).toordinal()
