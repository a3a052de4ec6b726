"""The rows that a job adds to one table and changes in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import database

Row = Sequence[Any]


class Overtaken(Exception):
    """Someone has changed what the writes rest on, so they must be worked out again."""


@dataclass
class Writes:
    table: str
    # The first column is "id", with ids from `database.reserve_ids`. `rows` is read only once.
    columns: Sequence[str]
    count: int
    rows: Iterable[Row]
    # By the columns to set: rows of their new values, each followed by the id.
    updates: dict[tuple[str, ...], Sequence[Row]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.count + sum(map(len, self.updates.values()))

    def apply(self) -> None:
        """Write them straight into the table, in the caller's transaction."""
        for columns, rows in self.updates.items():
            database.update(self.table, columns, rows)
        if self.count:
            database.insert(self.table, self.columns, self.rows)
