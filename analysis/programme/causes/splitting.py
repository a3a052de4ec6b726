"""A part's lives, cut wherever the unit moved. Each later piece is a late entry."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fleet.ledger.dating import since
from fleet.ledger.types import Ending, Ledger, Life, Stint

from ...engine.wording.factors import NEW, REPAIRED, YEAR
from ...studies.rows import Row
from .bases import Posting
from .histories import BASE, OF_THE_UNIT, Known, Values

AIRCRAFT, ENGINE, POSITION = "aircraft", "engine", "position"


class Piece(NamedTuple):
    """A stretch of one life in which nothing on record changed."""

    row: Row
    before: Values
    ever: Values
    # Whether the unit is still installed, and what the ledger says of its repairs.
    running: bool = False
    condition: str = ""


@dataclass
class Splitter:
    ledger: Ledger
    known: dict[int, Known]
    postings: dict[int, list[Posting]]
    tails: dict[int, str]
    engines: dict[int, str]
    # The engines that have changed aircraft. The aircraft of their units is taken as not known.
    moved: set[int]
    daily_use: float | None

    def pieces(self, rows: Sequence[Row]) -> list[Piece]:
        """Return the pieces of those rows, which are lives of the ledger."""
        stints = defaultdict(list)
        for stint in self.ledger.stints:
            for life in stint.lives:
                stints[life.key].append(stint)
        lives = {life.key: life for life in self.ledger.lives}
        conditions = self._conditions(stints)
        pieces = []
        for row in rows:
            life, own = lives[row.key], stints[row.key]
            changes = list(self._changes(life, own)) or [(0.0, Known())]
            running = bool(own) and own[-1].end is None and own[-1].lives[-1] is life
            for part, known in _cut(row, changes):
                still = running and row.upper is None
                pieces.append(Piece(part, known.before, known.ever, still, conditions[row.key]))
        return pieces

    def _conditions(self, stints: dict[str, list[Stint]]) -> dict[str, str]:
        """Return whether each life follows a repair. It is "" if its start was not seen."""
        conditions = {}
        previous: dict[str, Life] = {}
        for life in self.ledger.lives:
            earlier, own = previous.get(life.serial), stints[life.key]
            known = self.known.get(own[0].event, Known()) if own else Known()
            if earlier and earlier.ending == Ending.UNRECORDED_USE:
                conditions[life.key] = ""
            elif earlier or known.overhauled:
                conditions[life.key] = REPAIRED
            else:
                seen = known.foreseen or not life.unknown_entry
                conditions[life.key] = (
                    NEW if seen and life.serial not in self.ledger.unnamed else ""
                )
            previous[life.serial] = life
        return conditions

    def _changes(self, life: Life, stints: list[Stint]) -> Iterator[tuple[float, Known]]:
        """Yield each age from which other values hold, in order."""
        for stint in stints:
            start = 0.0 if stint is stints[0] else _age_at_install(life, stint, stints)
            known = self._of_stint(life, stint)
            if stint.engine in self.moved:
                known.before.pop(BASE, None)
                known.ever.pop(BASE, None)
            if stint.engine in self.moved or stint.aircraft not in self.postings:
                yield start, known
                continue
            own = self.postings[stint.aircraft]
            foreseen = own[0].since <= (stint.start or date.min)
            for age, base in self._bases(life, stint, own):
                before = known.before | {BASE: base if foreseen else ""}
                yield max(age, start), Known(before, known.ever | {BASE: base})

    def _of_stint(self, life: Life, stint: Stint) -> Known:
        known = self.known.get(stint.event, Known())
        place = {POSITION: stint.position}
        if stint.engine:
            place[ENGINE] = self.engines[stint.engine]
        if stint.aircraft and stint.engine not in self.moved:
            place[AIRCRAFT] = self.tails[stint.aircraft]
        before, ever = known.before | (place if known.foreseen else {}), known.ever | place
        ever[YEAR] = before[YEAR] = str(stint.start.year) if stint.start else ""
        if stint.lives[0] is not life:
            # It was repaired in place, so what was said of it at the install no longer holds.
            lasting = (*OF_THE_UNIT, *place, BASE, YEAR)
            before, ever = ({n: v[n] for n in lasting if n in v} for v in (before, ever))
        return Known(before, ever)

    def _bases(self, life: Life, stint: Stint, own: list[Posting]) -> list[tuple[float, str]]:
        """Return the ages at which the unit's aircraft came to each base.

        A base first named on the day of the removal does not count for it: the failure may be the
        only reason that the row exists.
        """
        found = [(0.0, own[0].base)]
        for day, base in own[1:]:
            if day >= min(stint.end or date.max, life.ended or date.max):
                break
            if stint.start and day <= stint.start:
                found = [(0.0, base)]
                continue
            try:
                rest = since(life, day, self.daily_use)
            except ValueError:
                return [(0.0, "")]
            if rest:
                found.append((round(rest.entry, 6), base))
        return found


def _age_at_install(life: Life, stint: Stint, stints: list[Stint]) -> float:
    """Return a life's age when a later installation began. A stint's track counts total use."""
    for day, age in life.track:
        if stint.start and day == stint.start:
            return age
    end = 0 if stints[0].lives[0] is life else -1
    zero = stints[end].track[end][1] - life.track[end][1]
    return round(stint.track[0][1] - zero, 6)


def _cut(row: Row, changes: list[tuple[float, Known]]) -> Iterator[tuple[Row, Known]]:
    """Yield the row's pieces. Only the last can be a failure.

    A failure between two ages cannot be cut, so it goes to the values at the middle of its window.
    """
    end = row.lower if row.upper is None else (row.lower + row.upper) / 2
    entry, (_, current) = row.entry, changes[0]
    for age, known in changes[1:]:
        if age >= end:
            break
        age = min(age, row.lower)
        if age > entry and (known.before, known.ever) != (current.before, current.ever):
            yield row._replace(entry=entry, lower=age, upper=None, mode=""), current
            entry = age
        current = known
    yield row._replace(entry=entry), current
