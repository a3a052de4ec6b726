"""A log's layout: what one row stands for, and which dates and serials say so."""

from __future__ import annotations

from itertools import combinations, permutations

from ....terms import EventKind
from ...problems import Question
from ..cell_kinds import Kind, kind_of
from ..codes import PLACES, Word
from ..header import parse_header
from ..header_words import Tag
from ..layout import LayoutName
from ..sample import SampleColumn
from .claims import OUTCOME_TAGS, measures_use, side_of
from .draft import Draft
from .history import row_days, serials_in, trace
from .roles import AGES, FIGURES, Holds, Role, Side

MOST_TRIED = 10
ONE_DATE_LAYOUTS = {
    LayoutName.REMOVALS: "A removal",
    LayoutName.INSTALLS: "An install",
    LayoutName.PRESENT_AGES: "A unit in service, with its present age",
}


def find_shape(draft: Draft) -> None:
    """Settle the layout, unless the planner has, and the dates and serials that go with it."""
    chosen = draft.layout
    _find_dates(draft)
    if chosen in ("", LayoutName.CHANGES) and not draft.one(Holds.EVENT):
        _find_serial_pair(draft)
    if draft.layout in ("", LayoutName.EVENTS) and not draft.one(Holds.EVENT):
        _find_unknown_events(draft)
    if not draft.layout and draft.one(Holds.EVENT):
        draft.layout = LayoutName.EVENTS
    if draft.layout in ("", LayoutName.PERIODS):
        _find_period(draft)
    if draft.layout not in (LayoutName.PERIODS, LayoutName.PRESENT_AGES, ""):
        _keep_one_date(draft)
    if not draft.layout:
        draft.layout = _kind_of_list(draft)
        if draft.layout not in (LayoutName.PERIODS, LayoutName.PRESENT_AGES):
            _keep_one_date(draft)


def name_columns(draft: Draft) -> list[SampleColumn]:
    """Return the free columns that could hold names."""
    return [
        column
        for column in draft.free(Kind.TEXT, Kind.NUMBER)
        if not (measures_use(column.header) or column.header.has(*OUTCOME_TAGS, Tag.REMARK))
        and (column.kind == Kind.TEXT or _are_digits_or_names(column))
        and max(map(len, column.values)) <= 40
    ][:MOST_TRIED]


def _are_digits_or_names(column: SampleColumn) -> bool:
    return all(text.isdigit() or kind_of(text) == Kind.TEXT for text in column.values)


def _unnamed_dates(draft: Draft) -> list[SampleColumn]:
    return [c for c in draft.free(Kind.DATE) if not c.header.has(Tag.OVERHAUL)][:MOST_TRIED]


def _find_dates(draft: Draft) -> None:
    """Take the only date there is, or of several the one that the others follow closely."""
    unnamed = _unnamed_dates(draft)
    if draft.all(Holds.DATE) or not unnamed:
        return
    for column in unnamed:
        if all(follows_closely(other, column) for other in unnamed if other is not column):
            draft.infer(column, Role(Holds.DATE, side_of(column.header)), "the date")
            return


def follows_closely(column: SampleColumn, leader: SampleColumn) -> bool:
    """Return whether each of a column's dates is the leader's, or paperwork soon after it."""
    gaps = [(b - a).days for a, b in zip(leader.days, column.days, strict=True) if a and b]
    return bool(gaps) and sum(0 <= gap <= 45 for gap in gaps) >= 0.95 * len(gaps)


def _find_serial_pair(draft: Draft) -> None:
    """Make it one change a row if a serial that went on in one column comes off in another."""
    named = draft.all(Holds.SERIAL)
    sides = {draft.roles[column].side for column in named}
    if {Side.ON, Side.OFF} <= sides:
        draft.layout = LayoutName.CHANGES
        return
    pairs = [
        pair
        for pair in combinations([*named, *name_columns(draft)], 2)
        if set(named[:2]) <= set(pair) and (len(named) > 1 or _share_serials(draft, *pair))
    ]
    if not pairs or not draft.one(Holds.DATE) or len(draft.all(Holds.DATE)) > 2:
        return
    before, layout = dict(draft.roles), draft.layout
    draft.layout, tried = LayoutName.CHANGES, []
    for pair in pairs:
        for on, off in permutations(pair):
            claimed = [before[c].side if c in before else side_of(c.header) for c in (on, off)]
            if claimed[0] != Side.OFF and claimed[1] != Side.ON:
                sides_given = {on: Role(Holds.SERIAL, Side.ON), off: Role(Holds.SERIAL, Side.OFF)}
                draft.roles = before | sides_given
                tried.append((_sense_as_changes(draft, on, off), on, off))
    draft.roles = before
    tried.sort(key=lambda trial: -trial[0])
    best, runner_up = [*(trial[0] for trial in tried), 0, 0][:2]
    if best > 1.5 * max(runner_up, 0) and best > (0 if len(named) > 1 else 1):
        for column, side in zip(tried[0][1:], (Side.ON, Side.OFF), strict=True):
            if before.get(column) != Role(Holds.SERIAL, side):
                draft.infer(column, Role(Holds.SERIAL, side), f"the serial that went {side}")
    elif len(named) > 1:
        for column in named:
            draft.doubt(column, "could be the serial that came off or the one that went on")
    else:
        draft.layout = layout


def _share_serials(draft: Draft, one: SampleColumn, other: SampleColumn) -> bool:
    first, second = (serials_in(column, column.texts) for column in (one, other))
    shared = (set(first) & set(second)) - {""}
    same = sum(first[row] == second[row] != "" for row in draft.rows)
    enough = len(shared) >= max(2, 0.25 * min(len(set(first)), len(set(second))))
    # Meters at install and removal share values too, but those rise along each row.
    pairs = [(a, b) for a, b in zip(one.numbers, other.numbers, strict=True) if a and b]
    two_dates = len(draft.all(Holds.DATE)) + len(_unnamed_dates(draft)) > 1
    meters = two_dates and len(pairs) > 1 and len({a < b for a, b in pairs}) == 1
    return enough and 2 * same < len(draft.rows) and not meters


def _sense_as_changes(draft: Draft, on: SampleColumn, off: SampleColumn) -> int:
    """Return the stays that begin and end, and the reasons beside a removal, less the faults."""
    history = trace(draft)
    sense = sum(bool(stay.days) for stay in history.whole) - 2 * history.faults
    if reason := draft.one(Holds.REASON):
        for row in draft.rows:
            if bool(on.texts[row]) != bool(off.texts[row]):
                sense += 1 if bool(reason.texts[row]) == bool(off.texts[row]) else -1
    return sense


def _find_unknown_events(draft: Draft) -> None:
    """Find an event column in unknown words: only one of its codes has a reason beside it."""
    if not draft.one(Holds.DATE) or len({draft.roles[c].side for c in draft.all(Holds.DATE)}) > 1:
        return
    reason, serial = draft.one(Holds.REASON), draft.one(Holds.SERIAL)
    for column in draft.free(Kind.TEXT, Kind.NUMBER):
        named = column.header.has(Tag.EVENT) and column.header.only(Tag.EVENT, Tag.TYPE, Tag.NAME)
        if named and len(column.values) > 1:
            draft.assign(column, Role(Holds.EVENT))
        if not (reason and serial and 2 <= len(column.values) <= 5):
            if draft.one(Holds.EVENT):
                return
            continue
        removals = {column.texts[row] for row in draft.rows if reason.texts[row]}
        installs = {column.texts[row] for row in draft.rows if not reason.texts[row]}
        installs = {c for c in installs if any(map(serial.texts.__getitem__, column.rows_of(c)))}
        if len(removals) == len(installs) == 1 and removals != installs:
            _try_as_events(draft, column, installs.pop(), removals.pop())
        if draft.one(Holds.EVENT):
            return


def _try_as_events(draft: Draft, column: SampleColumn, install: str, removal: str) -> None:
    before, layout = dict(draft.roles), draft.layout
    draft.roles[column], draft.layout = Role(Holds.EVENT), LayoutName.EVENTS
    draft.codes |= {
        column.answer_key("event", column.texts.index(install)): EventKind.INSTALL.value,
        column.answer_key("event", column.texts.index(removal)): EventKind.REMOVE.value,
    }
    history = trace(draft)
    paired = sum(bool(stay.days) for stay in history.whole)
    if history.faults or paired < max(3, 0.7 * column.values[removal]):
        draft.roles, draft.layout = before, layout
        draft.codes.clear()
    else:
        draft.notes.append(f"The serials' histories show what the codes under {column.title} mean.")


def _find_period(draft: Draft) -> None:
    """Make it one period a row if two dates are an install and its removal."""
    named = [c for c in draft.all(Holds.DATE) if draft.roles[c].side != Side.NOW]
    sides = {c: side_of(c.header) for c in _unnamed_dates(draft)}
    sides |= {column: draft.roles[column].side for column in named}
    fitting = []
    for on, off in permutations(sides, 2):
        if sides[on] == Side.OFF or sides[off] == Side.ON:
            continue
        said = [sides[on] == Side.ON, sides[off] == Side.OFF]
        understood = on in named and off in named
        if all(said) or (any(said) and understood) or _bound_periods(draft, on, off):
            fitting.append((sum(said) + understood, _handovers(on, off), on, off))
    fitting.sort(key=lambda trial: trial[:2], reverse=True)
    if not fitting or (len(fitting) > 1 and fitting[0][:2] == fitting[1][:2]):
        return
    draft.layout = LayoutName.PERIODS
    *_, on, off = fitting[0]
    for column in named:
        draft.release(column)
    for column, side, what in ((on, Side.ON, "install"), (off, Side.OFF, "removal")):
        if sides[column] == side and column in named:
            draft.assign(column, Role(Holds.DATE, side))
        else:
            draft.infer(column, Role(Holds.DATE, side), f"the {what} date")


def _bound_periods(draft: Draft, on: SampleColumn, off: SampleColumn) -> bool:
    """Return whether the dates are in order, and one unit goes on the day that another left."""
    spans = [(b - a).days for a, b in zip(on.days, off.days, strict=True) if a and b]
    if not spans or sum(span < 0 for span in spans) > 0.1 * len(spans):
        return False
    if follows_closely(off, on) and _handovers(on, off) < 0.5 * len(spans):
        return False
    reason = draft.one(Holds.REASON)
    open_ends = [row for row in draft.rows if on.days[row] and not off.days[row]]
    running = bool(reason and open_ends) and not any(reason and reason.texts[r] for r in open_ends)
    return running or _handovers(on, off) >= max(2, 0.25 * len(spans))


def _handovers(on: SampleColumn, off: SampleColumn) -> int:
    ends = {end for start, end in zip(on.days, off.days, strict=True) if end and end != start}
    return sum(start in ends for start in on.days)


def _keep_one_date(draft: Draft) -> None:
    """Keep the date of the row's own event. A removal's date outranks a plain one in a list."""
    order = [Side.ANY, Side.OFF, Side.ON, Side.NOW]
    if draft.layout == LayoutName.REMOVALS:
        order = [Side.OFF, Side.ANY, Side.ON, Side.NOW]

    def rank(column: SampleColumn) -> tuple[bool, bool, int]:
        failure = column.header.has(Tag.FAILURE)
        return column not in draft.pinned, failure, order.index(draft.roles[column].side)

    for column in sorted(draft.all(Holds.DATE), key=rank)[1:]:
        draft.release(column)


def _kind_of_list(draft: Draft) -> str:
    """Return the layout of a sheet with one serial and at most one date to a row."""
    roles = [role for column, role in draft.roles.items() if column.values]
    held = {role.holds for role in roles}
    title = parse_header(draft.sample.sheet.name)
    dates = {role.side for role in roles if role.holds == Holds.DATE}
    figures = {role.side for role in roles if role.holds in FIGURES}
    figures |= {side_of(c.header) for c in draft.free(Kind.NUMBER) if measures_use(c.header)}
    serials = {role.side for role in roles if role.holds == Holds.SERIAL}
    place = draft.one(Holds.PLACE)
    removed = bool(place and Word.REMOVED in place.meanings(PLACES, "place"))
    ended = Holds.REASON in held or removed or Side.OFF in dates | figures | serials
    if ended or title.has(Tag.OFF, Tag.FAILURE):
        return LayoutName.PERIODS if Side.ON in dates | figures else LayoutName.REMOVALS
    if Side.NOW in dates | figures or title.has(Tag.NOW) or place or Holds.TSI in held:
        if Side.ON in figures:
            return LayoutName.PERIODS
        in_service = title.has(Tag.NOW, Tag.ON, Tag.AGE, Tag.TSI) or Side.NOW in figures or place
        if Side.ANY not in dates or in_service or _has_one_day(draft):
            return LayoutName.PRESENT_AGES
    ages = [number for column in draft.all(*AGES) for number in column.figures]
    fresh = ages.count(0) >= 0.25 * len(ages)
    if not dates or (Side.ON not in dates and _has_one_day(draft) and not fresh):
        return LayoutName.PRESENT_AGES
    if Side.ON in figures | serials or Holds.CONDITION in held:
        return LayoutName.INSTALLS
    if (Side.ON in dates or title.has(Tag.ON)) and (fresh or "installations" in title.words):
        return LayoutName.INSTALLS
    ask = "Nothing says what happened on these dates. What is each row?"
    draft.questions.append(Question("layout", ask, dict(ONE_DATE_LAYOUTS.items())))
    return LayoutName.INSTALLS if Side.ON in dates else LayoutName.REMOVALS


def _has_one_day(draft: Draft) -> bool:
    """Return whether the rows were all noted on one day, or on one day for each aircraft."""
    owners = draft.owners(Holds.METER) or [""] * draft.sample.size
    days = set(zip(owners, row_days(draft), strict=True))
    dated = bool(draft.all(Holds.DATE))
    return dated and len(days) == len(set(owners)) <= 0.8 * len(draft.rows)
