"""The roles that headers claim for their columns, where the cells do not contradict them."""

from __future__ import annotations

from ....terms import Unit
from ..cell_kinds import Kind
from ..fields import GROUP
from ..headers.parsing import Header
from ..headers.words import Tag
from ..sample import SampleColumn
from .draft import Draft
from .roles import FIGURES, NOTHING, Holds, Role, Side

SIDE_TAGS = (Tag.ON, Tag.OFF, Tag.WEAK_ON, Tag.WEAK_OFF, Tag.NOW, Tag.NEW)
AGE_TAGS = {Tag.TSO: Holds.TSO, Tag.TSI: Holds.TSI, Tag.TSN: Holds.TSN}
MEASURE_TAGS = (*AGE_TAGS, Tag.TIME, Tag.AGE, Tag.TOTAL, Tag.METER)
OUTCOME_TAGS = (Tag.REASON, Tag.FINDING, Tag.MODE, Tag.STATUS, Tag.CONDITION, Tag.VOID, Tag.FAILURE)
# What a header must have, what else it may have, and what its column then holds.
NAMES = (
    ((Tag.MSN,), (Tag.AIRCRAFT,), Holds.MSN),
    ((Tag.AIRCRAFT, Tag.SERIAL), (), Holds.MSN),
    ((Tag.POSITION,), (Tag.AIRCRAFT, Tag.ENGINE, Tag.PART), Holds.POSITION),
    ((Tag.ENGINE,), (Tag.SERIAL,), Holds.ENGINE),
    ((Tag.SERIAL,), (Tag.PART, Tag.FAILURE, Tag.EVENT), Holds.SERIAL),
    ((Tag.NAME,), (Tag.PART,), Holds.NAME),
    ((Tag.PART,), (Tag.FAILURE, Tag.EVENT), Holds.PART),
    ((Tag.AIRCRAFT,), (), Holds.AIRCRAFT),
)
NOT_YET = {"planned", "forecast", "expected", "estimated", "target", "contract", "shop"}
ONE_OF_EACH = (
    Holds.VOID,
    Holds.AIRCRAFT,
    Holds.MSN,
    Holds.ENGINE,
    Holds.POSITION,
    Holds.NAME,
    Holds.GROUP,
)


def claim_by_headers(draft: Draft) -> None:
    """Give each free column the role that its header claims, if it claims one."""
    chosen = [draft.roles[column] for column in draft.pinned]
    for column in draft.free(*Kind):
        role = _claim(column)
        if role is None:
            continue
        displaced = any(_same_slot(role, other) for other in chosen)
        draft.assign(column, NOTHING if displaced else role)
    for holds in ONE_OF_EACH:
        for column in sorted(draft.all(holds), key=_surest_first)[1:]:
            draft.release(column)
    _drop_row_numbers(draft)
    _choose_among_parts(draft)


def side_of(header: Header) -> Side:
    """Return the side that a header names. "Removed on" is off, and "Installed to" is on."""
    for tag, side in (
        (Tag.OFF, Side.OFF),
        (Tag.ON, Side.ON),
        (Tag.NOW, Side.NOW),
        (Tag.FAILURE, Side.OFF),
        (Tag.WEAK_OFF, Side.OFF),
        (Tag.WEAK_ON, Side.ON),
    ):
        if header.has(tag):
            return side
    return Side.ANY


def measures_use(header: Header) -> bool:
    """Return whether a header speaks of hours, cycles or an age."""
    return bool(header.unit) or header.has(*MEASURE_TAGS)


def _claim(column: SampleColumn) -> Role | None:
    header = column.header
    if header.has(Tag.VOID) and (header.has(Tag.DATE, Tag.WEAK_ON) or "by" in header.words):
        return None if "valid" in header.words else Role(Holds.VOID)
    dated = header.has(Tag.DATE) or column.kind == Kind.DATE
    if dated and (role := _date(column)):
        return role
    if header.has(Tag.HARMLESS) and not _may_matter(column):
        return NOTHING
    if measures_use(header):
        return _figure(column)
    for needed, allowed, holds in NAMES:
        if set(needed) <= header.tags and header.only(*needed, *allowed, *SIDE_TAGS):
            side = Side.ON if header.has(Tag.NEW) else side_of(header)
            sided = holds in (Holds.SERIAL, Holds.PART) and side != Side.NOW
            return Role(holds, side if sided else Side.ANY)
    if header.has(Tag.GROUP) and header.only(Tag.GROUP, Tag.NAME):
        return Role(Holds.GROUP)
    if header.has(Tag.REMARK):
        return None
    describes = header.has(Tag.TYPE, Tag.GROUP) and header.has(Tag.AIRCRAFT, Tag.PART, Tag.ENGINE)
    if describes and not header.has(*OUTCOME_TAGS, Tag.OFF, Tag.EVENT):
        return NOTHING
    return None


def _date(column: SampleColumn) -> Role | None:
    header = column.header
    if not header.has(Tag.DATE) and header.has(Tag.SERIAL, Tag.PART, Tag.AIRCRAFT, Tag.POSITION):
        return None
    if header.has(Tag.HARMLESS, Tag.TSN, Tag.NEW, Tag.FINDING) or NOT_YET & set(header.words):
        return NOTHING
    # "Hours to date" is no date.
    speaks_of_age = header.unit or header.has(*AGE_TAGS)
    if column.kind != Kind.DATE and speaks_of_age:
        return None
    allowed = (Tag.DATE, Tag.TIME, Tag.EVENT, Tag.METER, Tag.STATUS, Tag.FAILURE, Tag.PART)
    if header.words and header.only(*allowed, *SIDE_TAGS):
        return Role(Holds.DATE, side_of(header))
    return None


def _may_matter(column: SampleColumn) -> bool:
    """Return whether a header with a harmless word in it may still be about a life."""
    header = column.header
    if column.kind == Kind.NUMBER:
        return measures_use(header) and bool({"entry", "received"} & set(header.words))
    return header.has(*OUTCOME_TAGS, Tag.REMARK)


def _figure(column: SampleColumn) -> Role | None:
    header, unit = column.header, column.unit
    if column.kind in (Kind.TEXT, Kind.DATE) and not header.has(*AGE_TAGS, Tag.AIRCRAFT):
        return None
    if column.kind == Kind.TEXT and header.has(*OUTCOME_TAGS):
        return None
    side = side_of(header)
    if header.has(Tag.AIRCRAFT):
        time_on_aircraft = "on" in header.words[1:2] and header.words[0] != "ac"
        if header.has(Tag.TSI, Tag.TSO) or time_on_aircraft:
            return None
        if unit in (Unit.HOURS, Unit.SORTIES, Unit.CYCLES):
            return Role(Holds.METER, side, unit)
        # An aircraft's age in years says nothing of its parts.
        return NOTHING if unit or header.has(Tag.AGE) else Role(Holds.METER, side, Unit.HOURS)
    if header.has(Tag.ENGINE) and not header.has(Tag.TSI, Tag.TSO):
        return Role(Holds.ENGINE_METER, side, unit or Unit.HOURS)
    for tag, holds in AGE_TAGS.items():
        if header.has(tag):
            return None if header.has(Tag.ENGINE) else Role(holds, side, unit)
    earlier = bool({"previous", "prior"} & set(header.words)) and header.only(Tag.ON, Tag.TIME)
    if earlier or (header.has(Tag.PART) and header.has(Tag.TOTAL)):
        return Role(Holds.TSN, side, unit)
    return None


def _same_slot(claimed: Role, chosen: Role) -> bool:
    if claimed.holds != chosen.holds:
        return False
    other_unit = claimed.unit and chosen.unit and claimed.unit != chosen.unit
    if claimed.holds in FIGURES and other_unit:
        return False
    return (claimed.side or Side.OFF) == (chosen.side or Side.OFF)


def _surest_first(column: SampleColumn) -> tuple[bool, float, int]:
    return not column.values, -GROUP.fit(column.header.text), column.index


def _drop_row_numbers(draft: Draft) -> None:
    """An "Item" that counts 1, 2, 3 down the sheet is no part number."""
    for column in draft.all(Holds.PART):
        counted = [str(number) for number in range(1, draft.sample.size + 1)]
        if len(counted) > 2 and column.texts == counted:
            draft.ignore(column)


def _choose_among_parts(draft: Draft) -> None:
    """Keep "Part number" where "Component" or a stock number stands beside it."""
    unsided = [c for c in draft.all(Holds.PART) if not draft.roles[c].side]
    sided = [c for c in draft.all(Holds.PART) if draft.roles[c].side]

    def rank(column: SampleColumn) -> int:
        words = set(column.header.words)
        if words & {"pn", "partno", "mpn"} or column in draft.pinned:
            return 0
        if "nsn" in words:
            return 2
        return 1 if any(map(str.isdigit, "".join(column.values))) else 3

    best = min(map(rank, unsided + sided), default=0)
    for column in unsided:
        if rank(column) > best:
            draft.ignore(column)
