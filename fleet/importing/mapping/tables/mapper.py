"""A life table's sample to its mapping. A column left over that could change a life is asked."""

from __future__ import annotations

from collections.abc import Mapping

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..layout import Layout
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE, SheetMap, column_question
from .ages import find_age, settle_limits, settle_lists
from .claims import is_aside, numeric_field
from .leftovers import question_leftovers
from .numbers import holds_some_numbers, numbers_the_rows
from .outcomes import find_count, find_state, is_headed_as_state, settle_outcome_numbers
from .states import STATES
from .table import AGES, Table


def map_life_table(
    sample: Sample, layout: Layout, pins: Mapping[SampleColumn, str], insist: bool
) -> SheetMap | None:
    """Return the mapping. Unless the caller insists, None if no header speaks of an age."""
    table = Table(sample, layout, pins)
    claim_numbers(table)
    claim_words(table)
    if not (insist or table.columns_of(*AGES) or table.holder("state")):
        return None
    settle_outcome_numbers(table)
    settle_lists(table)
    find_age(table)
    settle_limits(table)
    find_state(table)
    find_count(table)
    question_leftovers(table)
    if not (insist or table.columns_of(*AGES)):
        return None
    columns = [table.keys.get(column, IGNORE).replace(IGNORE, "") for column in sample.columns]
    mapping = SheetMap(layout.name, sample.header_row, columns, notes=table.notes)
    mapping.ask(*(column_question(column, why, layout) for column, why in table.doubts.items()))
    return mapping


def claim_numbers(table: Table) -> None:
    for column in table.free(Kind.NUMBER, Kind.EMPTY, Kind.TEXT):
        key = "" if is_aside(column) else numeric_field(column, table.layout)
        if column.kind == Kind.TEXT and not (key in AGES and holds_some_numbers(column)):
            continue
        if key == "count" and numbers_the_rows(column, least=4):
            table.keys[column] = IGNORE
        elif key and not (key in AGES and column.is_flag and len(column.figures) > 3):
            table.claim(column, key)


def claim_words(table: Table) -> None:
    for key in ("mode", "group", "serial"):
        field = table.layout.field(key)
        named = [c for c in table.free(*Kind) if field.fit(c.header.text)]
        if key == "mode":
            named += [c for c in table.free(Kind.TEXT) if c.header.has(Tag.MODE)]
        if named and not table.holder(key):
            table.keys[max(named, key=lambda column: field.fit(column.header.text))] = key
    states = [c for c in table.free(Kind.TEXT, Kind.NUMBER) if is_headed_as_state(table, c)]
    states.sort(key=lambda column: -column.share_known(STATES))
    if states and not table.holder("state"):
        table.keys[states[0]] = "state"
