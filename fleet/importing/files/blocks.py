"""Many rows at once. Work on whole columns is far quicker than work on each row."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class Block(NamedTuple):
    """Rows of one width, column by column. `numbers` has each row's number in its sheet."""

    numbers: Sequence[int]
    columns: Sequence[Sequence[Any]]

    @classmethod
    def of_rows(cls, numbers: Sequence[int], rows: Sequence[Sequence[Any]]) -> Block:
        return cls(numbers, list(zip(*rows, strict=True)))

    def row(self, index: int) -> list[Any]:
        return [column[index] for column in self.columns]

    def distinct(self, column: int) -> set[Any]:
        return set(self.columns[column]) if column < len(self.columns) else set()


class UnevenRows(NamedTuple):
    """Rows that differ in width, or that have no cells."""

    numbers: Sequence[int]
    rows: Sequence[list[Any]]

    def distinct(self, column: int) -> set[Any]:
        return {row[column] for row in self.rows if column < len(row)}


def gathered(first_number: int, rows: list[list[Any]]) -> Block | UnevenRows:
    """Return rows that follow each other as a block, if they are all as wide."""
    numbers = range(first_number, first_number + len(rows))
    if rows[0] and len(set(map(len, rows))) == 1:
        return Block.of_rows(numbers, rows)
    return UnevenRows(numbers, rows)
