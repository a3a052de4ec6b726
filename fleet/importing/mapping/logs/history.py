"""The stays on aircraft that a reading of the sample implies. A wrong reading makes no sense."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ....terms import EventKind
from ...files import cells
from ...problems import Fault
from ..codes import EVENTS
from ..layout import LayoutName
from ..sample import SampleColumn, fill_down
from .draft import Draft
from .roles import Holds, Side


class Move(NamedTuple):
    day: date
    side: Side
    row: int


@dataclass
class Stay:
    """One unit's time on one aircraft: the rows of its install and removal, and their dates."""

    on: int | None
    off: int | None
    start: date | None
    end: date | None
    previous: Stay | None = None

    @property
    def days(self) -> int | None:
        return (self.end - self.start).days if self.start and self.end else None

    @property
    def row(self) -> int:
        return self.on if self.on is not None else self.off or 0


@dataclass
class History:
    stays: list[Stay] = field(default_factory=list)
    # Steps that cannot have happened, such as two installs of a unit with no removal between.
    faults: int = 0

    @property
    def whole(self) -> list[Stay]:
        """The stays whose install and removal are both on record."""
        return [stay for stay in self.stays if stay.on is not None and stay.off is not None]

    def changes_within_stays(self, values: Sequence[str]) -> int:
        """Return how many stays end with another value than they began with."""
        return sum(values[stay.row] != values[stay.off or 0] for stay in self.whole)

    def overlaps(self, places: Sequence[Hashable]) -> int:
        """Return how often a unit goes into a place that another still has."""
        by_place = defaultdict(list)
        for stay in self.stays:
            if stay.start:
                by_place[places[stay.row]].append((stay.start, stay.end or date.max))
        return sum(
            later[0] < earlier[1]
            for spans in by_place.values()
            for earlier, later in pairwise(sorted(spans))
        )


def trace(draft: Draft) -> History:
    """Return the history under the draft's present layout and roles."""
    history = History()
    if draft.layout in (LayoutName.EVENTS, LayoutName.CHANGES):
        moves = defaultdict(list)
        for unit, move in _moves(draft):
            moves[unit].append(move)
        for own in moves.values():
            _pair_up(own, history)
        return history
    starts, ends = _days(draft, Side.ON), _days(draft, Side.OFF)
    installs = draft.layout == LayoutName.INSTALLS
    both = draft.layout == LayoutName.PERIODS
    if not (both or installs):
        starts = starts if draft.one(Holds.DATE, Side.ON) != draft.one(Holds.DATE) else ends[:0]
    stays = defaultdict(list)
    for row, unit in _units(draft, Side.ANY):
        on, off = (row if both or installs else None), (None if installs else row)
        start = starts[row] if starts else None
        stays[unit or row].append(Stay(on, off, start, None if installs else ends[row]))
    for own_stays in stays.values():
        own_stays.sort(key=lambda stay: (stay.start or stay.end or date.max, stay.end or date.max))
        for earlier, later in pairwise(own_stays):
            later.previous = earlier
            if later.start and not installs and later.start < (earlier.end or date.max):
                history.faults += 1
        history.stays += own_stays
    return history


def row_days(draft: Draft) -> list[date | None]:
    """Return each row's one date, in a layout that has only one."""
    column = draft.one(Holds.DATE)
    if not column:
        return [None] * draft.sample.size
    return fill_down(column.days) if column.written_once else column.days


def serials_in(column: SampleColumn, texts: Sequence[str]) -> list[str]:
    """Return the serials among a column's texts, with "" for a blank or a placeholder."""
    real = {text for text in column.values if _is_serial(text)}
    return [text.upper() if text in real else "" for text in texts]


def _is_serial(text: str) -> bool:
    try:
        return bool(cells.serial(text))
    except Fault:
        return False


def _days(draft: Draft, side: Side) -> list[date | None]:
    column = draft.one(Holds.DATE, side)
    return column.days if column else [None] * draft.sample.size


def _units(draft: Draft, side: Side) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Yield the rows that have a unit on that side, with its name, or () if it has none."""
    column = draft.one(Holds.SERIAL, side or None)
    parts = draft.names(Holds.PART, side or None)
    texts = column.texts if column else [""] * draft.sample.size
    blank = draft.sample.answers.get("blank:serial", draft.codes.get("blank:serial"))
    if column and blank == "above":
        texts = fill_down(texts)
    serials = serials_in(column, texts) if column else texts
    for row in draft.rows:
        if serials[row]:
            yield row, (parts[row], serials[row])
        elif draft.layout != LayoutName.CHANGES or texts[row]:
            yield row, ()


def _moves(draft: Draft) -> Iterator[tuple[Hashable, Move]]:
    days = row_days(draft)
    owners = draft.owners(Holds.METER) or [""] * draft.sample.size
    places = list(zip(draft.names(Holds.PART), owners, draft.names(Holds.POSITION), strict=True))
    event = draft.one(Holds.EVENT) if draft.layout == LayoutName.EVENTS else None
    kinds = event.meanings(EVENTS, "event") if event else []
    if event:
        kinds = [draft.codes.get(event.answer_key("event", row), k) for row, k in enumerate(kinds)]
    for side, kind in ((Side.ON, EventKind.INSTALL), (Side.OFF, EventKind.REMOVE)):
        for row, unit in _units(draft, Side.ANY if event else side):
            day = days[row]
            on_this_side = not event or kinds[row] == kind
            if day and on_this_side:
                yield unit or places[row], Move(day, side, row)


def _pair_up(moves: list[Move], history: History) -> None:
    """Add one unit's stays. On a day with both moves, the one that is possible comes first."""
    moves.sort()
    stay: Stay | None = None
    fitted = False
    for index in range(len(moves)):
        wanted = Side.OFF if fitted else Side.ON
        pair = moves[index : index + 2]
        swappable = len(pair) == 2 and pair[0].day == pair[1].day and pair[1].side == wanted
        ends_off = index + 2 >= len(moves) or moves[index + 2].side == Side.ON
        may_swap = stay or ends_off
        if swappable and may_swap:
            moves[index : index + 2] = pair[::-1]
        day, side, row = moves[index]
        if side != wanted and stay:
            history.faults += 1
        if side == Side.OFF and stay and fitted:
            stay.off, stay.end = row, day
        elif side == Side.OFF:
            stay = Stay(None, row, None, day, stay)
            history.stays.append(stay)
        else:
            stay = Stay(row, None, day, None, stay)
            history.stays.append(stay)
        fitted = side == Side.ON
