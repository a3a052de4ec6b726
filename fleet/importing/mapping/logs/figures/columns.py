"""The columns that could count use, and the use that those with a role already show."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

from .....terms import Unit
from ...cell_kinds import Kind
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import LARGEST_CODE, LONGEST_LIFE, Likeness, compare, gains
from ..claims import MEASURE_TAGS, SIDE_TAGS, measures_use, side_of
from ..draft import Draft
from ..history import History
from ..roles import FIGURES, GAUGES, Holds, Side
from .lone_ages import Use

MOST_TRIED = 12


class CounterColumns(NamedTuple):
    """The columns that give one counter at install and at removal. They may be the same one."""

    on: SampleColumn
    off: SampleColumn


def known_uses(draft: Draft, history: History) -> list[Use]:
    """Return each way in which the roles so far measure the stays' use."""
    found = []
    for off in draft.all(*FIGURES):
        holds, side, unit = draft.roles[off]
        if holds == Holds.TSI:
            found.append(Use(unit, gains(history, None, off)))
        elif side in (Side.OFF, Side.ANY) and (on := _on_column(draft, off)):
            found.append(Use(unit, gains(history, on, off)))
    return [use for use in found if any(use.by_stay)]


def _on_column(draft: Draft, off: SampleColumn) -> SampleColumn | None:
    role = draft.roles[off]
    for column in draft.all(role.holds):
        if draft.roles[column] == role._replace(side=Side.ON):
            return column
    one_meter = draft.is_changes and role.holds in GAUGES
    shared = draft.layout == LayoutName.EVENTS or one_meter
    return off if shared else None


def open_columns(draft: Draft) -> list[SampleColumn]:
    """Return the free numbers that could measure use, those with the best hints first."""
    columns = [column for column in draft.free(Kind.NUMBER) if _could_measure_use(column)]
    columns.sort(key=lambda c: (c.unit != Unit.HOURS, not c.unit, not has_fractions(c)))
    return columns[:MOST_TRIED]


def _could_measure_use(column: SampleColumn) -> bool:
    if measures_use(column.header):
        return True
    in_range = LARGEST_CODE < max(column.figures) < LONGEST_LIFE
    return in_range and not column.header.has(Tag.COUNT, Tag.NUMBER)


def candidates(draft: Draft, as_meter: bool) -> list[CounterColumns]:
    """Return the ways in which open columns could make a counter, alone or with a known one."""
    columns, roles = open_columns(draft), draft.roles
    ages_in_changes = draft.is_changes and not as_meter
    if not (draft.is_periods or ages_in_changes):
        return [CounterColumns(column, column) for column in columns]
    wanted = GAUGES if as_meter else (Holds.TSN, Holds.TSO)
    lonely = [c for c in draft.all(*wanted) if not _has_partner(draft, c)]
    # A column of zeros can be the age at install of units that were all new.
    zeros = [c for c in draft.free(Kind.NUMBER) if c not in columns and 0 in c.figures]
    found = []
    for on, off in permutations([*columns, *lonely, *zeros], 2):
        sides = [roles[c].side if c in roles else side_of(c.header) for c in (on, off)]
        units = {c.unit for c in (on, off)} - {""}
        fits = sides[0] in (Side.ON, Side.ANY) and sides[1] in (Side.OFF, Side.ANY)
        adds_a_column = not (on in roles and off in roles) and off not in zeros
        if fits and len(units) < 2 and adds_a_column:
            found.append(CounterColumns(on, off))
    return found


def _has_partner(draft: Draft, column: SampleColumn) -> bool:
    role = draft.roles[column]
    return role._replace(side=role.side.opposite) in draft.roles.values()


def is_open(draft: Draft, counter: CounterColumns) -> bool:
    roles = draft.roles
    taken = [c for c in counter if c in roles or c in draft.doubts]
    seeks_partner = len(taken) == 1 and taken[0] in roles and not _has_partner(draft, taken[0])
    return not taken or seeks_partner


def disorder(draft: Draft, history: History, counter: CounterColumns) -> int:
    """Return how many stays would run backwards, or have a figure for a unit that is absent."""
    faults = sum(gain is not None and gain < -1 for gain in gains(history, *counter))
    for column, side in zip(counter, (Side.ON, Side.OFF), strict=True):
        faults += strays(draft, column, side)
    return faults


def strays(draft: Draft, column: SampleColumn, side: Side) -> int:
    serial = draft.one(Holds.SERIAL, side) if draft.is_changes else None
    if not serial:
        return 0
    rows = draft.rows
    return sum(column.numbers[row] is not None and not serial.texts[row] for row in rows)


def likeness_to_uses(
    draft: Draft, history: History, counter: CounterColumns
) -> tuple[Likeness, str]:
    """Return how the counter's gains compare with the known use, and the unit of that use."""
    these = gains(history, *counter)
    found = [(compare(these, use.by_stay), use.unit) for use in known_uses(draft, history)]
    order = list(Likeness)
    return min(found, key=lambda pair: order.index(pair[0]), default=(Likeness.UNKNOWN, ""))


def is_plain(column: SampleColumn) -> bool:
    """Return whether a header says only "hours", "age" or the like, and not whose or since when."""
    header = column.header
    return measures_use(header) and header.only(*MEASURE_TAGS, *SIDE_TAGS, Tag.PART, Tag.FAILURE)


def has_fractions(column: SampleColumn) -> bool:
    """Cycles and sorties are whole numbers, so fractions are hours."""
    return not column.is_whole or any(":" in text for text in column.values)
