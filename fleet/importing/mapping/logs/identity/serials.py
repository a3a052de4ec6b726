"""Which column gives the serial, and what its blanks mean."""

from __future__ import annotations

import re

from ....problems import Question
from ...cell_kinds import Kind
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import SLIPS, is_round
from ..draft import Draft
from ..history import trace
from ..roles import FIGURES, Holds, Role
from ..shape.names import name_columns
from .tails import all_registrations

PAPERWORK = re.compile(r"(WO|W/O|RO|PO|JOB|JCN|TL|OT)\b|(WO|JCN)\d")
BLANKS = {"above": "The same as in the row above", "none": "There is none"}


def find_serial(draft: Draft) -> None:
    found = []
    for column in name_columns(draft):
        if not looks_like_serials(draft, column) or all_registrations(column):
            continue
        draft.assign(column, Role(Holds.SERIAL))
        history = trace(draft)
        draft.release(column)
        if history.faults > SLIPS * len(history.stays):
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
            like_names = column.kind == Kind.TEXT or _written_as_names(draft, column)
            fits = varied and like_names
        if fits:
            found.append(column)
    if len(found) > 1:
        found = [column for column in found if column.kind == Kind.TEXT] or found
    if len(found) == 1:
        draft.infer(found[0], Role(Holds.SERIAL), "the serial")
    elif found:
        for column in found:
            draft.doubt(column, "could be the serial")


def looks_like_serials(draft: Draft, column: SampleColumn) -> bool:
    digits = sum(any(map(str.isdigit, text)) for text in column.values)
    # A serial turns up on a few rows only, and nearly always has a digit.
    varied = len(column.values) >= max(3, 0.2 * len(draft.rows))
    paperwork = any(PAPERWORK.match(name) for name in column.names)
    return varied and digits > 0.7 * len(column.values) and not paperwork


def _written_as_names(draft: Draft, column: SampleColumn) -> bool:
    """Return whether whole numbers are written as names are: of one length, or with zeros."""
    lengths = set(map(len, column.values))
    zeros = any(len(text) > 1 and text[0] == "0" for text in column.values)
    # Where no column gives an age yet, a shorter number could well be one.
    shortest = 4 if draft.all(*FIGURES) else 6
    uniform = len(lengths) == 1 and min(lengths) >= shortest and not is_round(column)
    unknown_header = column.header.unknown == column.header.words
    unnamed_names = uniform and unknown_header and not draft.one(Holds.METER)
    return zeros or unnamed_names


def settle_blank_serials(draft: Draft) -> None:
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
