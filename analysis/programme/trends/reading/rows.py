"""A table's rows as checked values, and what each row's event word means."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from fleet.importing.files import cells, dates
from fleet.importing.files.conventions import Conventions
from fleet.importing.problems import Fault, Question, quoted
from relweb.core.errors import Refused

from . import words
from .table import Choices, Table, asking
from .words import Field, Kind

KINDS = {
    Kind.EVENT.value: "An event to count",
    Kind.END.value: "The end of observation",
    Kind.START.value: "The start of observation",
    Kind.OTHER.value: "Nothing to count, though the system was still watched",
}
BLANK_SYSTEM = Question(
    "blank_system",
    "Some rows name no system. Whose are they?",
    {"above": "The system in the row above", "nobody": "Nobody's: they are bad rows"},
)
MOST_LISTED = 20


@dataclass
class Mark:
    """One row. Dates are day numbers. `word` is None if the table has no column of events."""

    row: int
    system: str
    age: float
    count: int
    word: str | None
    start: float | None
    end: float | None
    kind: Kind = Kind.EVENT


class RowReader:
    def __init__(self, table: Table, columns: dict[Field, int], choices: Choices) -> None:
        self.table, self.columns, self.choices = table, columns, choices
        self.dated = _holds_dates(table, columns[Field.AGE])
        kinds = {
            index: "date" if self.dated and field != Field.COUNT else "number"
            for field, index in columns.items()
            if field not in (Field.SYSTEM, Field.EVENT)
        }
        self.conventions = Conventions(
            table.sheet, table.header_row, kinds, table.headers, choices.answers
        )
        self.problems: list[str] = []
        self._above = ""

    def read(self) -> dict[str, list[Mark]]:
        """Return each system's rows, in the file's order. Bad rows go to `problems`."""
        systems: dict[str, list[Mark]] = defaultdict(list)
        for number, row in self.table.rows:
            try:
                mark = self._mark(number, {field: row[i] for field, i in self.columns.items()})
            except Fault as fault:
                if fault.question:
                    raise asking(fault.question) from None
                detail = f": {fault.detail}" if fault.detail else ""
                self.problems.append(f"Row {number}: {fault.cause}{detail}.")
            else:
                systems[mark.system.casefold()].append(mark)
        self.stop_at_problems()
        self._give_kinds(list(systems.values()))
        return {marks[0].system: marks for marks in systems.values()}

    def stop_at_problems(self) -> None:
        if self.problems and not self.choices.skip_bad_rows:
            advice = f"Bad rows: {len(self.problems):,}. Correct them, or add --skip-bad-rows."
            raise Refused("\n".join([*self.problems[:MOST_LISTED], advice]))

    def _mark(self, number: int, row: dict[Field, Any]) -> Mark:
        system = self._system(row[Field.SYSTEM]) if Field.SYSTEM in row else "The system"
        age, start, end = (self._age(row.get(f, "")) for f in (Field.AGE, Field.START, Field.END))
        word = None
        if Field.EVENT in row:
            cells.check_error(row[Field.EVENT])
            word = cells.text(row[Field.EVENT]).casefold()
        count = cells.number(row.get(Field.COUNT, 1), self.conventions.decimal)
        if count is None and words.kind_of(word or "") in (Kind.START, Kind.END):
            count = 0
        if age is None and end is not None and not word:
            # A system with no events has only its end of observation.
            return Mark(number, system, end, 0, None, start, end)
        if age is None:
            raise Fault("It has no age")
        if count is None or count < 0 or count != int(count):
            raise Fault("A count must be a whole number, 0 or more", quoted(row[Field.COUNT]))
        if (start is not None and age < start) or (end is not None and age > end):
            raise Fault("Its age is outside its own start and end")
        return Mark(number, system, age, int(count), word, start, end)

    def _system(self, cell: Any) -> str:
        name = cells.name(cell)
        if words.says(name, r"^(grand |sub ?)?totals?$|^sum$"):
            raise Fault("It is a total, and not a system")
        if cells.is_ditto(cell) or (not name and self.choices.answer(BLANK_SYSTEM) == "above"):
            name = self._above
        if not name:
            raise Fault("It names no system")
        self._above = name
        return name

    def _age(self, cell: Any) -> float | None:
        if not cells.text(cell):
            return None
        if self.dated:
            day = dates.parse(cell, self.conventions.order)
            return float(day.toordinal()) if day else None
        age = cells.number(cell, self.conventions.decimal)
        if age is not None and age < 0:
            raise Fault("An age is negative", quoted(cell))
        return age

    def _give_kinds(self, systems: list[list[Mark]]) -> None:
        marks = [mark for own in systems for mark in own]
        found = sorted({mark.word for mark in marks if mark.word is not None})
        known = _proven_codes(systems, found) | _known_words(found)
        answers = {key.casefold(): value for key, value in self.choices.answers.items()}
        questions = []
        for word in found:
            answer = answers.get(f"event:{word}", "" if word in known else answers.get("event:*"))
            if kind := Kind(answer) if answer in KINDS else known.get(word):
                known[word] = kind
                continue
            header = self.table.headers[self.columns[Field.EVENT]]
            text = f"What does {quoted(word)} mean in the column {quoted(header)}?"
            if word.isdigit():
                text += " If the column counts events, name it with --column count=HEADER."
            questions.append(str(asking(Question(f"event:{word}", text, KINDS))))
        if questions:
            rest = "--answer 'event:*=event' makes an event of every word that is left."
            raise Refused("\n".join([*questions[:MOST_LISTED], rest]))
        for mark in marks:
            if mark.word is not None:
                mark.kind = known[mark.word]
            if mark.kind == Kind.END and mark.count > 1:
                raise Refused(
                    f"Row {mark.row}: An end of observation has a count of {mark.count}. A count "
                    "is of events, so give each system its own rows."
                )


def _known_words(found: list[str]) -> dict[str, Kind]:
    """Return the words that need no question. "Failure" beside "repair" may be one event twice."""
    known = {word: kind for word in found if (kind := words.kind_of(word))}
    if list(known.values()).count(Kind.EVENT) > 1:
        return {word: kind for word, kind in known.items() if kind != Kind.EVENT}
    return known


def _proven_codes(systems: list[list[Mark]], codes: list[str]) -> dict[str, Kind]:
    """Return what 0 and 1 mean, if just one of them closes each of several systems, once."""
    if codes != ["0", "1"] or len(systems) < 3:
        return {}

    def closes(code: str, marks: list[Mark]) -> bool:
        return [mark.age for mark in marks if mark.word == code] == [max(m.age for m in marks)]

    ends = [code for code in codes if all(closes(code, marks) for marks in systems)]
    if len(ends) != 1:
        return {}
    return {code: Kind.END if code in ends else Kind.EVENT for code in codes}


def _holds_dates(table: Table, index: int) -> bool:
    def is_date(cell: Any) -> bool:
        if not isinstance(cell, str):
            return isinstance(cell, date)
        return bool(dates.readings(cell)) and not cells.readings(cells.bare(cell))

    column = table.column(index)
    named = words.plain(table.headers[index]).endswith("date")
    return named or 2 * sum(map(is_date, column)) > len(column)
