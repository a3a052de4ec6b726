"""The report's removals, with the serials that come back and the positions that repeat."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from fleet.models import Part
from fleet.terms import Reason

from ...reviews.verdicts.monitoring import REPEATS, SHORT
from ..figures.of_part import Counted
from .lines import NO_CHAPTER

# Two removals from one position within this many days are a repeat.
SOON = 90


class Row(NamedTuple):
    """The columns of a `ReportRemoval`."""

    date: str
    event_id: int
    part: str
    chapter: str
    serial: str
    aircraft: str
    position: str
    reason: str
    comes_back: bool
    repeat: bool


@dataclass
class Removals:
    tails: Mapping[int, str]
    rows: list[Row] = field(default_factory=list)
    serials: list[dict[str, Any]] = field(default_factory=list)
    positions: list[dict[str, Any]] = field(default_factory=list)

    def add(self, part: Part, removals: Sequence[Counted], usual_stay: float | None) -> None:
        """Take in one part's removals, the oldest first."""
        serials = self._coming_back(part, removals, SHORT * (usual_stay or 0))
        positions = self._repeating(part, removals)
        chapter = part.chapter or NO_CHAPTER
        self.rows += [
            Row(
                date.fromordinal(one.day).isoformat(),
                one.event,
                part.number,
                chapter,
                one.serial,
                self.tails.get(one.aircraft or 0, ""),
                one.position,
                one.reason,
                one.serial in serials,
                (one.aircraft, one.position.upper()) in positions,
            )
            for one in removals
        ]

    def _coming_back(self, part: Part, removals: Sequence[Counted], short: float) -> set[str]:
        by_serial = defaultdict(list)
        for one in removals:
            if one.serial:
                by_serial[one.serial].append(one)
        found = set()
        for serial, own in by_serial.items():
            quick = sum(one.use is not None and one.use < short for one in own)
            if len(own) >= REPEATS or quick >= 2:
                found.add(serial)
                self.serials.append(_counts(part, own) | {"serial": serial, "quick": quick})
        return found

    def _repeating(self, part: Part, removals: Sequence[Counted]) -> set[tuple[int, str]]:
        by_place = defaultdict(list)
        for one in removals:
            if one.aircraft:
                by_place[one.aircraft, one.position.upper()].append(one)
        found = set()
        for (aircraft, position), own in by_place.items():
            closest = min((b.day - a.day for a, b in pairwise(own)), default=None)
            if closest is not None and (len(own) >= REPEATS or closest <= SOON):
                found.add((aircraft, position))
                place = {"aircraft": self.tails.get(aircraft, ""), "position": own[-1].position}
                self.positions.append(_counts(part, own) | place | {"closest_days": closest})
        return found


def _counts(part: Part, removals: Sequence[Counted]) -> dict[str, Any]:
    return {
        "part": part.number,
        "unscheduled": len(removals),
        "no_fault_found": sum(one.reason == Reason.NO_FAULT_FOUND for one in removals),
        "last": date.fromordinal(removals[-1].day).isoformat(),
    }
