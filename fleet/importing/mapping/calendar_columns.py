"""Which column of a parts list holds the calendar limit, and in what unit its header says it is."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from ..problems import Question
from .fields import Field
from .layout import Layout
from .sample import Sample, SampleColumn
from .sheet_map import IGNORE, SheetMap

CALENDAR = Field("calendar_months", "Calendar limit", "number")
INTERVAL = Field(
    "interval",
    "Interval",
    "number",
    "replacementinterval inspectioninterval tbo 주기 교환주기 검사주기",
)
TIME_WORDS = {
    "months": "mo mos mon mth mths mnth mnths month months monate mois meses 개월",
    "years": "y yr yrs year years jahre ans años 년",
    "weeks": "wk wks week weeks 주",
    "days": "d dy day days tage jours 일",
}
TIME_OF = {word: unit for unit, words in TIME_WORDS.items() for word in words.split()}
CALENDAR_WORDS = {"calendar", "calender", "cal", "달력", "역일"}
INTERVAL_WORDS = {"interval", "int", "tbo", "주기", "교환주기", "검사주기"}
LIMIT_WORDS = {"limit", "life", "lifelimit", "threshold", "frequency", "한계", "수명", "수명한계"}
PADDING = {"in", "time", "replacement", "inspection", "overhaul", "task", "max", "maximum", "or"}
# These words make a header one about a single unit, or about spares.
OTHER_FIGURES = {"remaining", "left", "since", "turnaround", "tat", "lead", "warranty", "per"}


def words_of(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", text[:200])
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).casefold())


def header_unit(header: str) -> str | None:
    """Return the one unit of calendar time that a header names."""
    units = {TIME_OF[word] for word in words_of(header) if word in TIME_OF}
    return units.pop() if len(units) == 1 else None


def settle(
    mapping: SheetMap, sample: Sample, layout: Layout, pinned: Collection[SampleColumn]
) -> None:
    """Map the column that surely holds the calendar limit, and ask about those that may."""
    free = [
        column
        for column in sample.columns
        if column not in pinned
        and mapping.columns[column.index] in ("", "interval", "limit", CALENDAR.key)
    ]
    named = [column for column in free if _may_be_calendar(column, sample)]
    sure = [column for column in named if _is_calendar(column.header.text)]
    taken = any(mapping.columns[column.index] == CALENDAR.key for column in pinned)
    for column in named:
        was, mapping.columns[column.index] = mapping.columns[column.index], ""
        if was in ("interval", "limit"):
            _map_again(mapping, layout.field(was), [c for c in free if c not in named])
        if sure == [column] and not taken:
            mapping.columns[column.index] = CALENDAR.key
        elif column.values:
            text = f"{column.subject} may be the calendar limit of the task. What does it hold?"
            options = {CALENDAR.key: CALENDAR.label, IGNORE: "Something else"}
            mapping.ask(Question(f"column:{column.key}", text, options, column.examples))


def is_about_limit(question: dict[str, object]) -> bool:
    options = question["options"]
    return isinstance(options, dict) and CALENDAR.key in options


def _is_calendar(header: str) -> bool:
    """Return whether a header can only mean the calendar limit of the part's task."""
    words = set(words_of(header)) - PADDING - set(TIME_OF)
    if words & CALENDAR_WORDS:
        return words <= CALENDAR_WORDS | INTERVAL_WORDS | {"limit", "한계"}
    # A life limit in years retires a unit, and no overhaul restarts it. So that is a question.
    return bool(words) and words <= INTERVAL_WORDS


def _may_be_calendar(column: SampleColumn, sample: Sample) -> bool:
    header = column.header.text
    words, unit = set(words_of(header)), header_unit(header)
    if words & OTHER_FIGURES or column.header.unit in ("hours", "cycles", "sorties"):
        return False
    if words & CALENDAR_WORDS:
        return True
    if unit == "days":
        # A part may count its life in days. Beside another interval, they are its calendar limit.
        others = (c for c in sample.columns if c is not column)
        return bool(INTERVAL.fit(header)) and any(
            INTERVAL.fit(c.header.text) and not header_unit(c.header.text) for c in others
        )
    about_a_limit = words & (INTERVAL_WORDS | LIMIT_WORDS) or words <= set(TIME_OF)
    return bool(unit and about_a_limit)


def _map_again(mapping: SheetMap, field: Field, columns: list[SampleColumn]) -> None:
    """Give a field the best of the columns that are still free."""
    fitting = [c for c in columns if not mapping.columns[c.index] and field.fit(c.header.text)]
    if fitting:
        best = max(fitting, key=lambda column: field.fit(column.header.text))
        mapping.columns[best.index] = field.key
