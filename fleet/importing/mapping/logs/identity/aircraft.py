"""Which column, title or sheet name gives the aircraft."""

from __future__ import annotations

import re

from ...cell_kinds import Kind
from ...headers.parsing import parse_header
from ...headers.words import Tag
from ...sample import SampleColumn
from ..behaviour import determines, meter_test
from ..draft import Draft
from ..history import row_days
from ..roles import Holds, Role
from ..shape.names import MOST_TRIED, name_columns
from .parts import looks_like_part_numbers
from .tails import NOT_A_TAIL, REGISTRATION, SHORT_TAIL, all_registrations


def find_aircraft(draft: Draft) -> None:
    columns = name_columns(draft)
    found = [column for column in columns if all_registrations(column)]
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
    others = [c for c in columns if c not in tails and looks_like_part_numbers(draft, c)]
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
    like_a_tail = short and not NOT_A_TAIL.fullmatch(name)
    if like_a_tail and parts and name.upper() not in parts:
        return name
    return ""
