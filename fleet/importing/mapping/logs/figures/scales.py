"""Whether a log's figures are plain hours or cycles, or are written on some other scale."""

from __future__ import annotations

import re

from .....terms import Unit
from ....problems import Question
from ...cell_kinds import Kind
from ...headers.parsing import parse_header
from ...sample import SampleColumn
from ...scales import LABELS, Scale
from ...vocabulary import folded
from ..draft import Draft
from ..roles import FIGURES

MINUTES = "minutes"
SCALE_WORDS = re.compile(
    r"h+[.,]mm|tenth|hundred|thousand|[x×*/] ?1[ ,.]?0|\b0[.,]1\b|\b'?000s?\b|\bk ?(h|fh|cy|fc)"
    r"|kilo|\btsd\b|tausend|\bmil(es|liers)?\b|тыс|千|천"
)
IN_BRACKETS = re.compile(r"[(\[]([^)\]]*)")
# Words in brackets that leave a figure as it stands.
PLAIN_WORDS = {"hh", "hhh", "hhhh", "mm", "ss", "dec", "decimal", "approx", "est", "actual"}


def settle_scales(draft: Draft) -> None:
    """Ask about each figure whose header, or a column of units, hints at another scale."""
    figures = [column for column in draft.all(*FIGURES) if column.values]
    for column in figures:
        key, role = f"scale:{column.key}", draft.roles[column]
        answer = draft.sample.answers.get(key)
        in_minutes = role.unit == MINUTES or answer == Scale.MINUTES
        if in_minutes:
            draft.assign(column, role._replace(unit=Unit.HOURS))
        if answer in LABELS:
            continue
        if in_minutes and not _has_hours_beside(column, figures):
            draft.codes[key] = Scale.MINUTES
            draft.notes.append(f"{column.subject} is in minutes, which were turned into hours.")
        elif in_minutes or _hints_at_a_scale(column):
            ask = f"How are the figures under {column.title} written?"
            draft.questions.append(Question(key, ask, dict(LABELS.items()), column.examples))
    _doubt_columns_of_units(draft, figures)


def _has_hours_beside(column: SampleColumn, figures: list[SampleColumn]) -> bool:
    """Return whether the column may be only the minutes that go with another's whole hours."""
    return max(column.figures, default=0) < 60 and len(figures) > 1


def _hints_at_a_scale(column: SampleColumn) -> bool:
    text = column.header.text
    if any(":" in value for value in column.values):
        return False
    bracketed = parse_header(" ".join(IN_BRACKETS.findall(text)))
    # A header that is understood but for its brackets has a unit or a scale in them.
    odd = set(bracketed.unknown) - PLAIN_WORDS and bracketed.unknown == column.header.unknown
    return bool(SCALE_WORDS.search(folded(text)) or odd)


def _doubt_columns_of_units(draft: Draft, figures: list[SampleColumn]) -> None:
    """A column such as "UoM" names the figures' unit. It may only agree with how they are read."""
    units = {draft.roles[column].unit or Unit.HOURS for column in figures}
    for column in draft.free(Kind.TEXT) if figures else ():
        named = [parse_header(text) for text in column.values]
        if all(said.unit and said.only() for said in named):
            if {said.unit for said in named} == units:
                draft.ignore(column)
            else:
                why = "names other units than the figures are read in. Put the unit in their header"
                draft.doubt(column, why)
