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
from .counts import check_count, find_count, find_removed, is_row_number
from .leftovers import question_leftovers
from .numbers import holds_some_numbers, holds_spans
from .outcomes import find_state, is_headed_as_state, settle_blank_state, settle_outcome_numbers
from .pairs import claim_pairs, count_the_lists
from .same_units import question_same_units
from .states import STATES
from .table import AGES, Table
from .timing import note_survivors_in_classes, settle_inspections, settle_open_ends
from .totals import settle_totals


def map_life_table(
    sample: Sample, layout: Layout, pins: Mapping[SampleColumn, str], insist: bool
) -> SheetMap | None:
    """Return the mapping. Unless the caller insists, None if no header speaks of an age."""
    table = Table(sample, layout, pins)
    claim_pairs(table)
    claim_numbers(table)
    claim_words(table)
    if not (insist or table.columns_of(*AGES) or table.holder("state")):
        return None
    check_count(table)
    settle_outcome_numbers(table)
    count_the_lists(table)
    find_removed(table)
    settle_lists(table)
    find_age(table)
    settle_limits(table)
    find_state(table)
    settle_blank_state(table)
    settle_totals(table)
    find_count(table)
    settle_open_ends(table)
    settle_inspections(table)
    note_survivors_in_classes(table)
    question_leftovers(table)
    question_same_units(table)
    if not (insist or table.columns_of(*AGES)):
        return None
    columns = [table.keys.get(column, IGNORE).replace(IGNORE, "") for column in sample.columns]
    mapping = SheetMap(layout.name, sample.header_row, columns, notes=table.notes)
    mapping.inferred = table.inferred
    mapping.ask(*table.questions)
    mapping.ask(*(column_question(column, why, layout) for column, why in table.doubts.items()))
    return mapping


def claim_numbers(table: Table) -> None:
    for column in table.free(Kind.NUMBER, Kind.EMPTY, Kind.TEXT):
        key = "" if is_aside(column) else numeric_field(column, table.layout)
        if key in ("age", "failure_age") and holds_spans(column) and not table.columns_of(*AGES):
            table.keys[column] = "span"
            continue
        if column.kind == Kind.TEXT and not (key in AGES and holds_some_numbers(column)):
            continue
        if key == "count" and is_row_number(column):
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
