"""Whether a part's log shows all the positions that hold it, and its use if it does not.

A log of changes alone never names a unit that stayed on. Counting only the units that it names
would give too little use, and so too high a rate.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cache

import numpy as np

from fleet.ledger.types import Ledger
from fleet.models import Part
from fleet.terms import Reason

from .of_fleet import AircraftRecord
from .series import FOREVER, Use
from .spreading import MOST_ESTIMATED, merged

# With this many removals a position, under 1% of positions would have had none.
OFTEN = 5
# A part with fewer installs than this for each removal is giving way to another.
REFILLED = 0.9


class Basis(Enum):
    """What a part's use rests on."""

    UNITS = auto()
    # The log leaves some positions out altogether, so the rate is that of the others.
    SOME_POSITIONS = auto()
    QUANTITY = auto()
    # Units that were never removed are likely to be missing.
    INCOMPLETE = auto()


@dataclass
class Positions:
    """Where a part's units have been. It is empty if any was not directly on a known aircraft."""

    # An aircraft's id, and how many positions it has on record.
    counts: list[list[int]] = field(default_factory=list)
    removals: int = 0
    # Whether every unit is known only because it, or the one before it, was removed.
    changes_only: bool = False
    # Whether nothing shows that its positions were left empty, or given to another part.
    refilled: bool = False
    # Whether every unit's position has a name, so that `counts` is exact.
    named: bool = False


def positions_of(ledger: Ledger, installs: Mapping[int, int]) -> Positions:
    """Return a ledger's positions. `installs` gives each logged install's day, by its event."""
    names: dict[int, set[object]] = defaultdict(set)
    first_removal: dict[int | None, int] = {}
    for stint in ledger.stints:
        if stint.engine or not stint.aircraft:
            return Positions()
        # A unit with no position may have had one to itself.
        names[stint.aircraft].add(stint.position or stint.event)
        if stint.removed and stint.end:
            earliest = first_removal.get(stint.aircraft, FOREVER)
            first_removal[stint.aircraft] = min(earliest, stint.end.toordinal())
    changes_only = all(
        installs[stint.event] >= first_removal.get(stint.aircraft, FOREVER)
        if stint.event in installs
        else stint.removed
        for stint in ledger.stints
    )
    removals = len(ledger.removals)
    modified = any(removal.reason == Reason.MODIFICATION for removal in ledger.removals)
    refilled = not modified and (not installs or len(installs) >= REFILLED * removals)
    counts = [[aircraft, len(own)] for aircraft, own in sorted(names.items())]
    named = all(stint.position for stint in ledger.stints)
    return Positions(counts, removals, changes_only, refilled, named)


class FleetUse:
    """A part's use, with what the fleet's aircraft add to its own records."""

    def __init__(self, aircraft: Sequence[AircraftRecord]) -> None:
        self.aircraft = {one.id: one for one in aircraft}
        self._flown = cache(self._flown_by)

    def basis(self, part: Part, positions: Positions) -> Basis:
        counts = {pair[0]: pair[1] for pair in positions.counts}
        if not counts:
            return Basis.UNITS
        often = positions.removals >= OFTEN * sum(counts.values())
        short = min(counts.values()) < (part.quantity or 0)
        if short and often:
            return Basis.SOME_POSITIONS
        if not positions.changes_only:
            return Basis.INCOMPLETE if short else Basis.UNITS
        # An aircraft with no removal may carry the part, unless the others have had many.
        if self.aircraft.keys() - counts and positions.removals < OFTEN * len(counts):
            return Basis.INCOMPLETE
        if part.quantity and positions.refilled and self._have_meters(counts, part.unit):
            return Basis.QUANTITY
        uneven = positions.named and not part.quantity and len(set(counts.values())) > 1
        return Basis.INCOMPLETE if short or (uneven and not often) else Basis.UNITS

    def of_part(self, part: Part, positions: Positions, of_units: Use) -> Use:
        basis = self.basis(part, positions)
        if basis == Basis.INCOMPLETE:
            return replace(of_units, missing=[[0, FOREVER]])
        if basis == Basis.QUANTITY and part.quantity:
            flown = self._flown(part.unit, tuple(pk for pk, _ in positions.counts))
            return replace(flown, amounts=[part.quantity * one for one in flown.amounts])
        return of_units

    def _have_meters(self, aircraft: Collection[int], unit: str) -> bool:
        return all(pk in self.aircraft and unit in self.aircraft[pk].use for pk in aircraft)

    def _flown_by(self, unit: str, aircraft: tuple[int, ...]) -> Use:
        """Return some aircraft's use together."""
        uses = [self.aircraft[pk].use[unit] for pk in aircraft]
        missing = merged((start, end) for use in uses for start, end in use.missing)
        flown = [use for use in uses if use.amounts]
        first = min((use.first for use in flown), default=0)
        size = max((use.first + len(use.amounts) for use in flown), default=0) - first
        total, estimated = np.zeros(size), np.zeros(size)
        for use in flown:
            total[use.first - first :][: len(use.amounts)] += use.amounts
            for month in use.estimated:
                estimated[month - first] += use.of(month)
        doubted = first + np.flatnonzero(estimated > MOST_ESTIMATED * total)
        return Use(first, total.tolist(), missing, doubted.tolist())
