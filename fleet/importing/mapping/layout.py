"""What a layout is: the fields that a sheet can hold, and how a row of them is converted."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum, auto
from typing import Any

from .fields import Field


class LayoutName(StrEnum):
    EVENTS = auto()
    CHANGES = auto()
    PERIODS = auto()
    PRESENT_AGES = auto()
    REMOVALS = auto()
    INSTALLS = auto()
    FINDINGS = auto()
    READINGS = auto()
    MONTHS = auto()
    PARTS = auto()
    LIVES = auto()


class Target(StrEnum):
    """What a layout's rows become."""

    EVENTS = auto()
    PARTS = auto()
    LIVES = auto()


@dataclass
class Context:
    """What a layout may know beyond its row. It adds to `notices` what an accepted row deserves."""

    mapped: frozenset[str]
    today: date
    headers: dict[str, str]
    notices: list[str] = field(default_factory=list)
    # The planner's answers, and what the mapper inferred.
    settled: Mapping[str, str] = field(default_factory=dict)
    # The life unit of each part that the rows so far have named.
    units: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """`needs` lists groups of fields, one of each of which must have a column.

    `convert` takes a row, with an attribute for each field, and returns its records or raises
    Fault. `target` says what they are. A list known by its headers alone also needs a column
    from `signs`.
    """

    name: str
    label: str
    target: str
    fields: tuple[Field, ...]
    needs: tuple[tuple[str, ...], ...]
    convert: Callable[[Any, Context], Sequence[Any]]
    signs: tuple[str, ...] = ()

    def field(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)

    def missing(self, mapped: set[str]) -> list[str]:
        unmet = [group for group in self.needs if not mapped & set(group)]
        return [" or ".join(self.field(key).label.lower() for key in group) for group in unmet]
