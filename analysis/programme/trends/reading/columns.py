"""What each column holds. A column that is left over could change the answer, so it is asked."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from fleet.importing.files import cells
from fleet.importing.problems import quoted
from relweb.core.errors import Refused

from . import words
from .table import Choices, Table, choose, is_figure, samples
from .words import Field

MEANINGS = {
    Field.SYSTEM: "The system that the row is about",
    Field.AGE: "The system's age, or the date",
    Field.EVENT: "What happened: an event, or the start or end of observation",
    Field.COUNT: "How many events the row stands for",
    Field.START: "The age from which the system was watched",
    Field.END: "The age up to which the system was watched",
    Field.IGNORE: "Nothing that is needed",
}


def map_columns(table: Table, choices: Choices) -> dict[Field, int]:
    """Return the index of each field that the table has."""
    found, settled = _chosen(table, choices)
    left = [i for i in range(len(table.headers)) if i not in settled and table.column(i)]
    hints = {index: _hint(table, index) for index in left}
    # With no column of events, a cost of 0 or a remark may be what marks the end of observation.
    if {Field.EVENT, Field.COUNT} & {*found, *hints.values()}:
        left = [index for index in left if hints[index] != Field.IGNORE]
    if Field.AGE not in found:
        _settle_age(table, hints)
    for field in [field for field in Field if field not in (*found, Field.IGNORE)]:
        rivals = [index for index in left if hints[index] == field]
        if len(rivals) > 1:
            raise _which(table, field, rivals)
        if rivals:
            found[field] = rivals[0]
            left.remove(rivals[0])
    if Field.AGE not in found:
        raise _which(table, Field.AGE, left or list(range(len(table.headers))))
    for index in left:
        header = table.headers[index]
        if hints[index] == Field.AGE or words.says(header, words.DATE):
            # Another measure of the same moments, such as the date beside the hours.
            continue
        free = [field for field in Field if field not in found]
        raise choose(
            f"What does the column {quoted(header)} hold? It has {samples(table, index)}.",
            (("--column", f"{field}={header}", MEANINGS[field]) for field in free),
        )
    if not {Field.EVENT, Field.COUNT} & set(found):
        _ask_about_empty_events(table, settled)
    return found


def _ask_about_empty_events(table: Table, settled: set[int]) -> None:
    """An empty column of events may mean that there were none, and not that each row is one."""
    for index, header in enumerate(table.headers):
        named = words.field_of(header) in (Field.EVENT, Field.COUNT)
        if named and index not in settled and not table.column(index):
            raise choose(
                f"The column {quoted(header)} is empty. Fill it in, or say that it is not needed.",
                [("--column", f"{Field.IGNORE}={header}", "Every row is one event")],
            )


def _chosen(table: Table, choices: Choices) -> tuple[dict[Field, int], set[int]]:
    """Return the fields that the user named, and all the columns that they spoke of."""
    found, settled = {}, set()
    headers = [header.casefold() for header in table.headers]
    for name, header in choices.columns:
        if name not in list(Field):
            raise Refused(f"--column takes {', '.join(Field)}, and not {quoted(name)}.")
        wanted = cells.text(header).casefold()
        if wanted not in headers:
            known = ", ".join(map(quoted, table.headers))
            raise Refused(f"It has no column {quoted(header)}. Its columns are {known}.")
        if name in found or headers.index(wanted) in settled:
            raise Refused(f"--column names {name} or {quoted(header)} twice.")
        settled.add(headers.index(wanted))
        if name != Field.IGNORE:
            found[Field(name)] = headers.index(wanted)
    return found, settled


def _hint(table: Table, index: int) -> Field | None:
    """Return the field that a column's cells prove, or that its header names and its cells fit."""
    column = table.column(index)
    distinct = set(map(cells.text, column))
    if {words.Kind.EVENT, words.Kind.END} <= set(map(words.kind_of, distinct)):
        return Field.EVENT
    field = words.field_of(table.headers[index])
    numeric = field in (Field.AGE, Field.COUNT, Field.START, Field.END)
    if numeric and not any(map(is_figure, column)):
        return None
    if field == Field.COUNT and _is_running_total(table.headers[index], column):
        return None
    return field


def _is_running_total(header: str, column: list[Any]) -> bool:
    """Return whether counts look like 1, 2, 3, which number the events and do not weigh them."""
    counts = [int(text) for text in map(cells.text, column) if text.isdecimal() and len(text) < 9]
    rises = sum(a < b for a, b in pairwise(counts))
    return words.says(header, words.RUNNING) or (rises > 1 and rises > 0.55 * (len(counts) - 1))


def _settle_age(table: Table, hints: dict[int, Field | None]) -> None:
    """Prefer use to dates, and take "Stop" for the age in a table of "Start" and "Stop"."""
    ages = [index for index, hint in hints.items() if hint == Field.AGE]
    dated = [index for index in ages if words.says(table.headers[index], words.DATE)]
    if len(dated) < len(ages):
        hints.update(dict.fromkeys(dated))
    if not ages:
        hints.update({index: Field.AGE for index, hint in hints.items() if hint == Field.END})


def _which(table: Table, field: Field, indices: list[int]) -> Refused:
    return choose(
        f"Which column holds the {field}?",
        (("--column", f"{field}={table.headers[i]}", samples(table, i)) for i in indices),
    )
