"""The days on which a unit was last renewed and last inspected."""

from __future__ import annotations

from datetime import date

from ..types import NO_START, Entry, Start


class Dates:
    """Follows one unit's events. A day that is not on record is never taken to be a late one."""

    def __init__(self) -> None:
        self.renewed = NO_START
        self.inspected: Start | None = None
        # The day of the event in hand, and whether its row gave that day.
        self.day, self.dated = date.max, False
        # The dated removal that ended the unit's last period on an aircraft.
        self.removed: Start | None = None

    def reach(self, entry: Entry) -> None:
        """Move on to an event. Whatever has no date yet came before it."""
        self.day, self.dated = entry.date, not entry.undated
        self._no_later_than(entry.date)

    def begin_stint(self, day: date | None, tsn: float | None, tso: float | None) -> None:
        """Note the start of a period. `day` is the day on which the unit had those ages."""
        as_new = tsn == 0 or (tso == 0 and tsn is None)
        if self.renewed == NO_START:
            self.renewed = Start(day or self.day, bool(day and as_new))
        elif day:
            self._no_later_than(day)

    def end_stint(self, by_removal: bool) -> None:
        self.removed = Start(self.day, True) if by_removal and self.dated else None

    def renew(self) -> None:
        self.renewed = Start(self.day, self.dated)

    def renew_unseen(self, before: Start, fitted: date | None = None) -> None:
        """Note a renewal that has no row. It counts from the earliest day that it can have had.

        `before` is the renewal before it, and `fitted` the day of the install after it.
        """
        if self.removed is None:
            self.renewed = Start(min(fitted or self.day, self.day), False)
        else:
            self.renewed = max(self.removed, before) if before.known else self.removed

    def doubt_repair(self) -> None:
        """Note that the unit may not have been renewed at its last removal after all."""
        if self.renewed == self.removed:
            self.renewed = Start(self.renewed.day, False)

    def inspect(self) -> None:
        self.inspected = Start(self.day, self.dated)

    def _no_later_than(self, day: date) -> None:
        if not self.renewed.known and day < self.renewed.day < date.max:
            self.renewed = Start(day, False)
        if self.inspected and not self.inspected.known and day < self.inspected.day:
            self.inspected = Start(day, False)
