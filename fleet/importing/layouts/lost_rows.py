"""The rows of a log that give no failure, though they may be one: bad rows and overruled rows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from ...terms import FAILURES, EventKind, Reason
from ..files import cells
from ..mapping.codes import EVENTS, FINDINGS, REASONS, says_failure
from ..mapping.headers.parsing import parse_header
from ..mapping.headers.words import Tag
from ..problems import Fault
from .base import Record
from .columns import Column
from .values import Code, Unnamed

CANCELLED = "It was read as a cancelled row."


class LostRow(NamedTuple):
    """Whose row it was, as far as that can be read. An overruled row says `why`."""

    part: str
    serial: str
    date: date | None
    may_be_failure: bool
    why: str = ""


def bad_row(row: Any, today: date) -> list[LostRow]:
    """Return whose bad row it is, or nothing if its part cannot be read."""
    event = getattr(row, "event", None)
    if type(event) is Code and event.meaning in (EventKind.INSTALL, EventKind.STATUS):
        return _lost(row, today, False)
    codes = [getattr(row, key, None) for key in ("reason", "finding")]
    return _lost(row, today, any(map(_may_be_failure, codes)))


def _may_be_failure(code: Code | Fault | None) -> bool:
    if not isinstance(code, Code):
        return code is not None
    return code.meaning in FAILURES or bool(code.text and code.question)


def _lost(row: Any, today: date, may_be_failure: bool, why: str = "") -> list[LostRow]:
    written = getattr(row, "removed_on", None) or getattr(row, "date", None)
    day = written if isinstance(written, date) and written <= today else None
    for side in ("", "_off", "_on"):
        part = _name_in(getattr(row, f"part{side}", "") or getattr(row, "part", ""))
        cell = getattr(row, f"serial{side}", None)
        if not part or cell is None:
            continue
        serial = _name_in(cell)
        if serial or not side:
            return [
                LostRow(part, "" if type(cell) is Unnamed else serial, day, may_be_failure, why)
            ]
    return []


def _name_in(value: Any) -> str:
    return str(value) if value and type(value) is not Fault else ""


class Overruling:
    """Finds the rows whose own words say that a unit failed, and that were read otherwise.

    A reason that is stored with its event is left to `fleet.bettering`, which knows its age too.
    """

    def __init__(self, columns: Mapping[int, Column], headers: Sequence[str], today: date) -> None:
        self.headers, self.today = headers, today
        self.titles = {column.field.key: column.header for column in columns.values()}
        # A name such as the serial "LEAK-1" says nothing of what happened.
        named = {i for i, column in columns.items() if column.field.kind in ("name", "serial")}
        self.worded = [i for i in range(len(headers)) if i not in named]
        self.cell_says_failure = lru_cache(10_000)(self._cell_says_failure)
        self.says_failure = cache(partial(says_failure, headers=[self.titles.get("reason", "")]))

    def suspects(
        self, values: Mapping[str, list[Any]], defaults: Mapping[str, Any], size: int
    ) -> set[int]:
        """Return the places of the rows with a code that an answer gave its meaning."""
        found: set[int] = set()
        for key in ("event", "reason", "finding"):
            codes = values.get(key) or [defaults.get(key)] * size
            answers = {c for c in set(codes) if type(c) is Code and self._is_answer(key, c)}
            if answers:
                found.update(place for place, code in enumerate(codes) if code in answers)
        return found

    def _is_answer(self, key: str, code: Code) -> bool:
        if not code.meaning or code.meaning in FAILURES:
            return False
        words = {"event": EVENTS, "reason": REASONS, "finding": FINDINGS}[key]
        return code.meaning != words.meaning(code.text, self.titles.get(key, ""))

    def cancelled(self, row: Any, raw: Sequence[Any]) -> list[LostRow]:
        """Return whose row it is, if a cancelled row is about a failure."""
        event = getattr(row, "event", None)
        if type(event) is Code and EVENTS.meaning(event.text, "") == EventKind.INSTALL:
            return []
        return _lost(row, self.today, True, CANCELLED) if self._failure_word(row, raw) else []

    def misread(self, row: Any, raw: Sequence[Any], records: Iterable[Record]) -> list[LostRow]:
        """Return whose row it is, if it speaks of a failure that none of its records keeps."""
        kinds = set()
        for record in records:
            if record.reason in FAILURES or (record.reason and self.says_failure(record.code)):
                return []
            kinds.add(record.kind)
        event = getattr(row, "event", None)
        # Many systems repeat the removal's reason on the install that follows it.
        removal = type(event) is Code and EVENTS.meaning(event.text, "") == EventKind.REMOVE
        if kinds == {EventKind.INSTALL} and event is not None and not removal:
            return []
        word = self._failure_word(row, raw)
        why = f"It says “{word[:60]}”, and was not read as a failure."
        return _lost(row, self.today, True, why) if word else []

    def _failure_word(self, row: Any, raw: Sequence[Any]) -> str:
        """Return the row's word for a failure, or "" if it has none."""
        reason, finding = getattr(row, "reason", None), getattr(row, "finding", None)
        if type(finding) is Code and finding.text:
            found = FINDINGS.meaning(finding.text, self.titles.get("finding", ""))
            if found in FAILURES:
                return finding.text
            if found == Reason.NO_FAULT_FOUND:
                return ""
        if type(reason) is Code and reason.text:
            failed = reason.meaning in FAILURES or self.says_failure(reason.text)
            return reason.text if failed else ""
        # The column of reasons may have been left out.
        words = (cells.text(raw[i]) for i in self.worded if self.cell_says_failure(i, raw[i]))
        return next(words, "")

    def _cell_says_failure(self, column: int, cell: Any) -> bool:
        text, header = cells.text(cell), self.headers[column]
        if not (len(text) > 2 and any(map(str.isalpha, text))):
            # "F" and "1" mean too many things, unless the header is about failures.
            said = parse_header(header)
            if not said.has(Tag.REASON, Tag.FAILURE, Tag.FINDING):
                return False
        return REASONS.meaning(text, header) in FAILURES
