"""What the records say of each installation: its base, its supplier, its shop and so on.

A cause comes before its effect. So what was on record when a unit was installed is kept apart from
what was written down later, which may exist only because the unit failed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from fleet.importing.files.cells import BLANKS
from fleet.ledger.ordering import in_order
from fleet.ledger.types import Entry, Ledger, Stint
from fleet.terms import EventKind, is_unnamed

Values = dict[str, str]
BASE, SHOP, CONDITION, GROUP = "base", "shop", "condition", "group"
# These stay with a serial from one installation to the next.
OF_THE_UNIT = ("supplier", "batch", GROUP)
# The share of installations that may lack something before that counts as a pattern.
FEW = 0.02
NOT_KNOWN = {*BLANKS, "?", "not known", "not recorded"}


@dataclass
class Known:
    """`before` was on record at the installation. `ever` adds what its own rows said later."""

    before: Values = field(default_factory=dict)
    ever: Values = field(default_factory=dict)
    # Whether the unit had been overhauled before it was first seen.
    overhauled: bool = False
    # Whether an install row opens it, in a log that lists installs whatever became of them.
    foreseen: bool = False


class Histories:
    """A part's events, by serial. `factors` and `sheets` are by the event's id."""

    def __init__(
        self,
        ledger: Ledger,
        serials: dict[str, list[Entry]],
        factors: dict[int, Values],
        sheets: dict[int, int],
    ) -> None:
        self.serials, self.factors, self.sheets = serials, factors, sheets
        self.opened = {stint.event: stint for stint in ledger.stints}
        self.removals: dict[tuple[Any, ...], tuple[str, Entry]] = {}
        entries = [(serial, entry) for serial, own in serials.items() for entry in own]
        for serial, entry in entries:
            if entry.kind == EventKind.REMOVE and entry.row:
                self.removals[self._row(entry)] = serial, entry
        # A sheet with a row for each period is written afterwards, so its installs know the end.
        self.retrospective = {
            self._row(entry)[:2] for serial, entry in entries if self._has_its_end(serial, entry)
        }
        implied = sum(e.kind == EventKind.REMOVE and e.id in self.opened for _, e in entries)
        self.lists_installs = implied <= FEW * len(self.opened)
        self.sent_to_shop = any(
            entry.kind == EventKind.REMOVE and SHOP in self._values(entry) for _, entry in entries
        )

    def known(self) -> dict[int, Known]:
        """Return what is known of each installation, by the id of the event that opens it."""
        found: dict[int, Known] = {}
        for serial, entries in self.serials.items():
            if not is_unnamed(serial):
                found |= self._follow(in_order(entries), carries=True)
                continue
            places = defaultdict(list)
            for entry in sorted(entries, key=lambda e: (e.date, e.kind != EventKind.REMOVE, e.id)):
                places[entry.aircraft, entry.engine, entry.position].append(entry)
            for place in places.values():
                found |= self._follow(place, carries=False)
        return found

    def _follow(self, entries: Iterable[Entry], carries: bool) -> dict[int, Known]:
        """Go through one serial's events, or one position's if its units have no serials."""
        found: dict[int, Known] = {}
        carried: Values = {}
        stint: Stint | None = None
        overhauled = False
        for entry in entries:
            values = self._values(entry)
            if entry.id in self.opened:
                earlier, stint = stint, self.opened[entry.id]
                found[entry.id] = self._open(entry, values, carried if carries else {})
                found[entry.id].overhauled |= overhauled and carries and not earlier
                # A shop's work and a condition describe one installation, not the next.
                carried = {name: carried[name] for name in OF_THE_UNIT if name in carried}
            overhauled |= entry.kind == EventKind.OVERHAUL
            if stint and _belongs(entry, stint):
                later = {name: value for name, value in values.items() if name != SHOP}
                found[stint.event].ever = later | found[stint.event].ever
                lasting = (*OF_THE_UNIT, SHOP) if entry.kind == EventKind.REMOVE else OF_THE_UNIT
                carried |= {name: values[name] for name in lasting if name in values}
            else:
                carried |= {name: value for name, value in values.items() if name != BASE}
        return found

    def _open(self, entry: Entry, values: Values, carried: Values) -> Known:
        installed = entry.kind == EventKind.INSTALL
        own = dict(values)
        _, removal = self.removals.get(self._row(entry), ("", None))
        # On a row that swaps two units, the shop is where the old one was sent.
        swapped = removal and removal.date == entry.date
        if not installed or (swapped and removal and SHOP in self._values(removal)):
            own.pop(SHOP, None)
        foreseen = (
            installed and self.lists_installs and self._row(entry)[:2] not in self.retrospective
        )
        overhauled = entry.tsn is not None and entry.tso is not None and entry.tso < entry.tsn
        before = carried | own if foreseen else dict(carried)
        return Known(before, carried | own, overhauled and foreseen, foreseen)

    def _values(self, entry: Entry) -> Values:
        values = {GROUP: entry.group} | self.factors.get(entry.id, {})
        return {name: value for name, value in values.items() if has_meaning(value)}

    def _row(self, entry: Entry) -> tuple[Any, ...]:
        return entry.upload, self.sheets.get(entry.id), entry.row

    def _has_its_end(self, serial: str, entry: Entry) -> bool:
        if entry.kind != EventKind.INSTALL or self._row(entry) not in self.removals:
            return False
        removed, removal = self.removals[self._row(entry)]
        return removed == serial and removal.date > entry.date


def has_meaning(value: str) -> bool:
    """Return whether a value is a name, and not a way to write "not known"."""
    return " ".join(value.casefold().split()) not in NOT_KNOWN


def _belongs(entry: Entry, stint: Stint) -> bool:
    """Return whether an event is one of an installation's own rows, and not a shop's after it."""
    if entry.id == stint.event or stint.end is None:
        return True
    if entry.kind == EventKind.REMOVE:
        return entry.date == stint.end
    return entry.date < stint.end
