"""What a layout is: the fields that a sheet can hold, and how a row of them is converted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from .fields import Field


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
