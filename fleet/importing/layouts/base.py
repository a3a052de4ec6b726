"""What a layout is, and the event record that the log layouts produce."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from ..mapping.fields import Field
from ..problems import Fault, Question, quoted


class Code(NamedTuple):
    """A coded cell. `question` is set if its meaning is not known."""

    text: str
    meaning: str
    question: Question | None = None
    # Whether the meaning came from the planner, and not from the vocabulary.
    answered: bool = False

    def need(self, cause: str) -> str:
        """The meaning, for a row that cannot do without it."""
        if self.question:
            raise Fault(cause, quoted(self.text) if self.text else "", self.question)
        return self.meaning


@dataclass
class Context:
    """What a layout may know beyond its row. It adds to `notices` what an accepted row deserves."""

    mapped: frozenset[str]
    today: date
    headers: dict[str, str]
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    """`needs` lists groups of fields, one of each of which must have a column.

    `convert` takes a row, with an attribute for each field, and returns its records or raises
    Fault. `target` says what they are. A guess also wants a column from each group in `signs`.
    """

    name: str
    label: str
    target: str
    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    convert: Callable[[Any, Context], Sequence[Any]]
    signs: tuple[tuple[str, ...], ...] = ()

    def field(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)

    def missing(self, mapped: set[str]) -> list[str]:
        unmet = [group for group in self.needs if not mapped & set(group)]
        return [" or ".join(self.field(key).label.lower() for key in group) for group in unmet]


class Record(NamedTuple):
    """An event before its names are looked up. No `date` means the file's as-of date."""

    kind: str
    date: date | None
    part: str
    serial: str
    aircraft: str
    position: str = ""
    installed_on: datetime.date | None = None
    tsn: float | None = None
    tso: float | None = None
    tsi: float | None = None
    aircraft_hours: float | None = None
    aircraft_sorties: float | None = None
    aircraft_cycles: float | None = None
    reason: str = ""
    mode: str = ""
    group: str = ""
    code: str = ""


NUMBERS = dict(
    zip(
        range(7, 13),
        ("time since new", "time since overhaul", "time since install", *["aircraft meter"] * 3),
        strict=True,
    )
)


def checked(record: Record, context: Context) -> Record:
    """The checks that every event must pass, whatever layout or form it came from."""
    kind, day, part, serial, aircraft, _, installed_on, tsn, tso, tsi = record[:10]
    meters = record[10:13] != (None, None, None)
    if kind == "reading":
        if not aircraft:
            raise Fault("No aircraft")
        if not meters:
            raise Fault("A reading has no hours, sorties or cycles")
    elif not part:
        raise Fault("No part number")
    elif not serial:
        raise Fault("No serial")
    elif meters and not aircraft:
        raise Fault("An aircraft meter is given with no aircraft")
    for when in (day, installed_on):
        if when and when > context.today:
            raise Fault("A date is in the future", when.isoformat())
    if day and installed_on and day < installed_on:
        cause = (
            "Removal before installation" if kind == "remove" else "Installed after its own date"
        )
        raise Fault(cause, f"installed {installed_on}, dated {day}")
    for index, label in NUMBERS.items():
        value: Any = record[index]
        if value is not None and value < 0:
            raise Fault(f"Negative {label}", f"{value:g}")
    if tsn is not None and max(tso or 0, tsi or 0) > tsn + 1:
        label = NUMBERS[8] if (tso or 0) > tsn + 1 else NUMBERS[9]
        raise Fault(
            f"The {label} is above the time since new", f"{max(tso or 0, tsi or 0):g} > {tsn:g}"
        )
    if kind == "remove" and tsi == 0:
        context.notices.append("Zero life: removed with no use since install")
    return record


def removal_reason(code: Code) -> str:
    meaning = code.need("Unknown removal reason" if code.text else "No removal reason")
    return "no_fault_found" if meaning == "clear" else meaning


def failure_mode(row: Any, reason: str, context: Context) -> str:
    """Without a column of modes, the planner's own failure codes are the modes."""
    own = "mode" not in context.mapped and row.reason.answered and reason in ("failure", "defect")
    return row.reason.text if own else row.mode


def dated(day: date | None) -> date:
    if day is None:
        raise Fault("No date")
    return day


def need_age(record: Record) -> None:
    if not (record.aircraft or record.installed_on) and record[7:10] == (None, None, None):
        raise Fault("No age", "the row names no aircraft whose readings could give one")
