"""Which columns name the serial, the aircraft, the part and the position, where no header does."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...problems import Question
from ..cell_kinds import Kind
from ..header import parse_header
from ..header_words import Tag
from ..layout import LayoutName
from ..sample import SampleColumn
from .behaviour import determines, is_round, meter_test
from .draft import Draft
from .history import row_days, trace
from .roles import FIGURES, GAUGES, Holds, Role, Side
from .shape import MOST_TRIED, name_columns

REGISTRATION = re.compile(
    r"N\d{1,5}[A-Z]{0,2}|HL\d{3,4}|JA\d[\dA-Z]{2,3}|[A-Z\d]{1,2}-[A-Z]{3,4}|B-\d{4}|R[AF]-\d{5}"
)
SHORT_TAIL = re.compile(r"[A-Z]{2}-\d{3}|[A-Z]\d{1,4}|\d\d-\d{3,4}|[1-9]\d\d")
POSITION = re.compile(
    r"(#|NO\.? ?|POS ?|ENG ?)?\d|(L|R)/?H?( ?\d)?|LEFT|RIGHT|FWD|AFT|CTR|UPR|LWR|INBD|OUTBD|좌|우"
)
PAPERWORK = re.compile(r"(WO|W/O|RO|PO|JOB|JCN|TL|OT)\b|(WO|JCN)\d")
SHEET_WORDS = (
    "sheet|tabelle|feuil|hoja|foglio|planilha|blad|table|page|export|data|log|q|fy|wk|week"
)
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
NOT_A_TAIL = re.compile(rf"({SHEET_WORDS}|({MONTHS})[a-z]*)[-_ ]?\d+", re.IGNORECASE)
BLANKS = {"above": "The same as in the row above", "none": "There is none"}


def find_identities(draft: Draft) -> None:
    """Give roles to the columns of names, each by what it does in the history."""
    _engine_as_the_part(draft)
    if not draft.all(Holds.SERIAL) and draft.layout != LayoutName.CHANGES:
        _find_serial(draft)
    _side_the_parts(draft)
    _settle_blank_serials(draft)
    if not draft.all(Holds.AIRCRAFT, Holds.MSN):
        _find_aircraft(draft)
    _find_parts(draft)
    if not draft.one(Holds.POSITION):
        _find_position(draft)


def _engine_as_the_part(draft: Draft) -> None:
    """In a log of whole engines, the engine's serial is the unit's own."""
    engine = draft.one(Holds.ENGINE)
    if not engine or engine in draft.pinned:
        return
    if all(POSITION.fullmatch(name) for name in engine.names if name):
        # "Engine 1" is a place on the aircraft.
        draft.assign(engine, Role(Holds.POSITION))
    elif not draft.all(Holds.SERIAL) and draft.all(Holds.EVENT, Holds.REASON):
        if not any(_looks_like_serials(draft, column) for column in name_columns(draft)):
            draft.doubt(engine, "could be the unit's own serial, or the engine that it is on")


def _looks_like_serials(draft: Draft, column: SampleColumn) -> bool:
    digits = sum(any(map(str.isdigit, text)) for text in column.values)
    varied = len(column.values) >= max(3, 0.2 * len(draft.rows))
    paperwork = any(PAPERWORK.match(name) for name in column.names)
    return varied and digits > 0.7 * len(column.values) and not paperwork


def _find_serial(draft: Draft) -> None:
    found = []
    for column in name_columns(draft):
        if not _looks_like_serials(draft, column) or _all_registrations(column):
            continue
        draft.assign(column, Role(Holds.SERIAL))
        history = trace(draft)
        draft.release(column)
        if history.faults > 0.05 * len(history.stays):
            continue
        # An aircraft or a position, unlike a serial, is filled again on the day it is emptied.
        refills = sum(
            bool(s.previous and s.start and s.previous.end == s.start) for s in history.stays
        )
        if 3 * refills > len(history.stays):
            continue
        if draft.layout == LayoutName.EVENTS:
            ended = sum(stay.off is not None for stay in history.stays)
            fits = sum(bool(stay.days) for stay in history.whole) >= max(2, 0.6 * ended)
        else:
            varied = len(column.values) >= 0.5 * len(history.stays)
            fits = varied and (column.kind == Kind.TEXT or _written_as_names(draft, column))
        if fits:
            found.append(column)
    if len(found) > 1:
        found = [column for column in found if column.kind == Kind.TEXT] or found
    if len(found) == 1:
        draft.infer(found[0], Role(Holds.SERIAL), "the serial")
    elif found:
        for column in found:
            draft.doubt(column, "could be the serial")


def _written_as_names(draft: Draft, column: SampleColumn) -> bool:
    """Return whether whole numbers are written as names are: of one length, or with zeros."""
    lengths = set(map(len, column.values))
    zeros = any(len(text) > 1 and text[0] == "0" for text in column.values)
    shortest = 4 if draft.all(*FIGURES) else 6
    uniform = len(lengths) == 1 and min(lengths) >= shortest and not is_round(column)
    return zeros or (
        uniform and not draft.one(Holds.METER) and column.header.unknown == column.header.words
    )


def _all_registrations(column: SampleColumn) -> bool:
    return all(REGISTRATION.fullmatch(name) for name in column.names if name)


def _settle_blank_serials(draft: Draft) -> None:
    """Blank serials are the one above, or parts that have none. Many of them need an answer."""
    column = draft.one(Holds.SERIAL)
    if not column or draft.layout == LayoutName.CHANGES or "blank:serial" in draft.sample.answers:
        return
    parts = draft.names(Holds.PART)
    history = trace(draft)
    rows = {row for stay in history.stays for row in (stay.on, stay.off) if row is not None}
    blank = [row for row in rows if not column.texts[row]]
    numbered = {parts[row] for row in rows if column.texts[row]}
    if blank and not any(parts[row] in numbered for row in blank):
        draft.codes["blank:serial"] = "none"
    elif len(blank) >= max(2, 0.15 * len(rows)):
        draft.codes["blank:serial"] = "above"
        filled = trace(draft)
        paired = sum(bool(stay.days) for stay in filled.whole)
        proven = draft.layout == LayoutName.EVENTS and paired >= 0.5 * len(blank)
        if not (column.written_once and proven and not filled.faults):
            del draft.codes["blank:serial"]
            ask = f"What does an empty cell under {column.title} mean?"
            draft.questions.append(Question("blank:serial", ask, BLANKS, column.examples))


def _find_aircraft(draft: Draft) -> None:
    columns = name_columns(draft)
    found = [column for column in columns if _all_registrations(column)]
    found = found or [column for column in columns if column.header.has(Tag.AIRCRAFT)]
    if not found and (name := _aircraft_in_title(draft)):
        draft.aircraft = name
        draft.notes.append(f"Every row was taken to be about the aircraft {name}.")
        return
    columns = [c for c in columns if len(c.values) <= max(1, 0.7 * len(draft.rows))]
    found = found or _among_tails(draft, columns)
    if len(found) == 1:
        draft.infer(found[0], Role(Holds.AIRCRAFT), "the aircraft")


def _among_tails(draft: Draft, columns: list[SampleColumn]) -> list[SampleColumn]:
    """Return the columns that a meter shows to be aircraft, or else that look like tails."""
    owners, tails = _meter_owners(draft, columns), _like_tails(draft, columns)
    if owners and tails:
        return [column for column in tails if column in owners]
    return owners or tails


def _meter_owners(draft: Draft, columns: list[SampleColumn]) -> list[SampleColumn]:
    """Return the columns within whose values some meter rises, as it does not over all rows."""
    dates = draft.all(Holds.DATE)
    timelines = [date.days for date in dates] if len(dates) > 1 else [row_days(draft)]
    found = {}
    for meter in [*draft.all(Holds.METER), *draft.free(Kind.NUMBER)[:MOST_TRIED]]:
        pooled = min(meter_test([""] * len(days), days, meter.numbers).breaks for days in timelines)
        for days in timelines if pooled else ():
            for column in columns:
                apart = meter_test(column.names, days, meter.numbers)
                if apart.passed and 2 * apart.breaks < pooled and column is not meter:
                    found[column] = len(column.values)
    # A meter also rises within each of the aircraft's positions or serials.
    return [column for column, size in found.items() if size == min(found.values())]


def _like_tails(draft: Draft, columns: list[SampleColumn]) -> list[SampleColumn]:
    """Return the columns of short names like A12 or 81-360, if another gives the part number."""
    tails = [c for c in columns if all(SHORT_TAIL.fullmatch(name) for name in c.names if name)]
    others = [c for c in columns if c not in tails and _looks_like_part_numbers(draft, c)]
    parts = [*draft.all(Holds.PART), *others]
    if not parts:
        return []
    # An ATA chapter goes with the part.
    return [c for c in tails if len(c.values) == 1 or not determines(parts[0].names, c.names)]


def _aircraft_in_title(draft: Draft) -> str:
    """Return the aircraft that the planner, a title above the header or the sheet's name gives."""
    sample = draft.sample
    if answer := sample.answers.get("aircraft"):
        return answer
    above = sample.sheet.head[: max(sample.header_row - 1, 0)]
    titles = " ".join(str(cell) for row in above for cell in row)
    for text in (sample.sheet.name, titles):
        words = set(re.findall(r"[A-Z\d]+(?:-[A-Z\d]+)?", text.upper()))
        if len(named := [word for word in words if REGISTRATION.fullmatch(word)]) == 1:
            return named[0]
    name = sample.sheet.name.strip()
    said = parse_header(name)
    if said.has(Tag.AIRCRAFT) and (number := re.search(r"\S*\d\S*$", name)):
        return number[0]
    # With a column of part numbers, a sheet called "A1" is about nothing else but an aircraft.
    short = re.fullmatch(r"[A-Za-z]{1,3}-?\d{1,5}[A-Za-z]{0,2}|\d\d-\d{3,4}|[1-9]\d\d", name)
    parts = {part for column in draft.all(Holds.PART) for part in column.names}
    if short and parts and name.upper() not in parts and not NOT_A_TAIL.fullmatch(name):
        return name
    return ""


def _side_the_parts(draft: Draft) -> None:
    """In a change, a part number goes with the serial that is blank when it is, or is next to it."""
    parts = draft.all(Holds.PART)
    if draft.layout != LayoutName.CHANGES:
        return
    serials = [draft.one(Holds.SERIAL, side) for side in (Side.ON, Side.OFF)]
    on, off = serials
    if len(parts) != 2 or not (on and off) or all(draft.roles[part].side for part in parts):
        return
    first, second = parts
    straight = _agreement(draft, first, on) + _agreement(draft, second, off)
    crossed = _agreement(draft, first, off) + _agreement(draft, second, on)
    first_is_on = straight > crossed if straight != crossed else on.index < off.index
    if side := draft.roles[first].side or (
        draft.roles[second].side and draft.roles[second].side.opposite
    ):
        first_is_on = side == Side.ON
    draft.set_side(first, Side.ON if first_is_on else Side.OFF)
    draft.set_side(second, Side.OFF if first_is_on else Side.ON)


def _agreement(draft: Draft, one: SampleColumn, other: SampleColumn) -> int:
    return sum(bool(one.texts[row]) == bool(other.texts[row]) for row in draft.rows)


def _find_parts(draft: Draft) -> None:
    """A part number looks like one, and is the same wherever its serial turns up."""
    named = draft.all(Holds.PART)
    sides = {draft.roles[column].side for column in named}
    changes = draft.layout == LayoutName.CHANGES
    if named and not (changes and len(named) == 1 and Side.ANY not in sides):
        return
    serials = draft.all(Holds.SERIAL)
    if not (serials or draft.all(Holds.EVENT, Holds.REASON)):
        return
    found = [
        column
        for column in name_columns(draft)
        if _looks_like_part_numbers(draft, column)
        and (not serials or any(determines(s.texts, column.names, 0.3) for s in serials))
    ]
    # A number that goes with the aircraft is its MSN, and one that is round is a price.
    owners = draft.owners(Holds.METER) or []
    worded = [column for column in found if column.kind == Kind.TEXT]
    own = [c for c in found if c.kind == Kind.NUMBER and owners and not determines(owners, c.names)]
    found = worded + [c for c in own if not is_round(c) and len(c.names[0]) > 5] or found
    if named:
        found = [column for column in found if set(column.values) & set(named[0].values)]
    no_aircraft = not (draft.all(Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE) or draft.aircraft)
    pair = changes and len(found) == 2 and set(found[0].values) & set(found[1].values)
    if (len(found) == 1 or pair) and (named or not no_aircraft):
        for column in found:
            draft.infer(column, Role(Holds.PART), "the part number")
        _side_the_parts(draft)
    else:
        for column in found:
            draft.doubt(column, "could be the part number")


def _looks_like_part_numbers(draft: Draft, column: SampleColumn) -> bool:
    few = len(column.values) <= max(1, 0.5 * len(draft.rows))
    return (
        few
        and all(
            len(name) > 3 and " " not in name and any(map(str.isdigit, name))
            for name in column.names
            if name
        )
        and not any(PAPERWORK.match(name) for name in column.names)
    )


def _find_position(draft: Draft) -> None:
    """A position stays the same from install to removal, and holds one unit at a time."""
    owners = draft.owners(Holds.ENGINE_METER) or draft.owners(GAUGES[0])
    parts = draft.names(Holds.PART, Side.ON)
    for column in draft.free(Kind.TEXT, Kind.NUMBER):
        named = column.header.has(Tag.PLACE, Tag.POSITION)
        if not (named or all(POSITION.fullmatch(name) for name in column.names if name)):
            continue
        draft.assign(column, Role(Holds.POSITION))
        history = trace(draft)
        draft.release(column)
        places = list(zip(parts, owners or parts, column.names, strict=True))
        clashes = history.changes_within_stays(column.names) + history.overlaps(places)
        sound = clashes + history.faults <= 0.05 * len(history.stays)
        if named and sound:
            draft.assign(column, Role(Holds.POSITION))
            return
        if sound and owners and _parts_the_stays(draft, column, places):
            draft.infer(column, Role(Holds.POSITION), "the position")
            return
        if named or (column.kind == Kind.TEXT and max(map(len, column.values)) > 1):
            draft.ignore(column)


def _parts_the_stays(draft: Draft, column: SampleColumn, places: Sequence[tuple[str, ...]]) -> bool:
    """Return whether units would be in each other's way without this column, or it is in words."""
    history = trace(draft)
    crowded = history.faults + history.overlaps([place[:2] for place in places])
    return crowded > 1 or (column.kind == Kind.TEXT and max(map(len, column.values)) > 1)
