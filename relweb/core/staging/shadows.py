"""A shadow: a copy of a SQLite table, filled out of sight, that then takes the table's place.

No query names a shadow, so no reader needs a filter. Triggers note which of the table's rows change
meanwhile, and the swap copies those again. The swap exchanges the root pages in `sqlite_master`,
which takes no longer for a million rows than for one. Renaming would not do, since SQLite cannot
rename an index, and migrations know the indexes by name.

A shadow has no foreign keys: its rows may name rows that are yet to come, and it must never stop
someone else's delete. So whoever swaps it in answers for the keys of the rows that were added.
"""

from __future__ import annotations

import re
import sqlite3
from typing import Any

from django.db import DatabaseError, IntegrityError, connection

from .writes import Overtaken

PREFIX = "shadow_"
FOREIGN_KEY = re.compile(r' REFERENCES "\w+" \("\w+"\) DEFERRABLE INITIALLY DEFERRED')
WATCHED = {"INSERT": "NEW", "UPDATE": "OLD", "DELETE": "OLD"}
ROWS_DROPPED_AT_ONCE = 50_000


def possible() -> bool:
    """Return whether this database allows a swap. Some builds of SQLite guard `sqlite_master`."""
    if connection.vendor != "sqlite" or sqlite3.sqlite_version_info < (3, 37):
        return False
    _run("PRAGMA writable_schema = ON")
    try:
        _run("EXPLAIN UPDATE sqlite_master SET rootpage = rootpage")
    except DatabaseError:
        return False
    finally:
        reread_schema()
    return True


def reread_schema() -> None:
    _run("PRAGMA writable_schema = RESET")


class Shadow:
    """Each method that writes needs the caller's transaction."""

    def __init__(self, table: str) -> None:
        self.table, self.name, self._log = table, PREFIX + table, f"{PREFIX}changes_{table}"
        self._schema = _schema(table)
        self._copied = self._last = 0
        # The copied rows that the caller has changed in the shadow.
        self.updated: set[int] = set()

    @property
    def faithful(self) -> bool:
        """Return whether the table has only what a shadow can stand in for."""
        return all(
            kind != "trigger" and "REFERENCES" not in FOREIGN_KEY.sub("", sql or "").upper()
            for kind, _, sql in self._schema
        )

    def create(self) -> None:
        for kind, name, sql in self._schema:
            # An index that a constraint makes has no statement of its own.
            if sql:
                on = f' ON "{self.name}"' if kind == "index" else ""
                start = sql[: sql.index(kind.upper()) + len(kind)]
                definition = FOREIGN_KEY.sub("", sql[sql.index("(") :])
                _run(f'{start} "{PREFIX}{name}"{on} {definition}')
        _run(f'CREATE TABLE "{self._log}" (id integer PRIMARY KEY)')
        for action, row in WATCHED.items():
            _run(
                f'CREATE TRIGGER "{self._log}_{action}" AFTER {action} ON "{self.table}" BEGIN'
                f' INSERT INTO "{self._log}" VALUES ({row}.id) ON CONFLICT DO NOTHING; END'
            )
        self._last = _highest_id(self.table)

    @property
    def share_copied(self) -> float:
        return self._copied / self._last if self._last else 1

    def copy(self, rows: int) -> None:
        """Copy some more of the rows that the table had when the shadow was created."""
        _run(
            f'INSERT INTO "{self.name}" SELECT * FROM "{self.table}"'
            f" WHERE id > {self._copied} AND id <= {self._last} ORDER BY id LIMIT {rows}"
        )
        highest = _highest_id(self.name)
        self._copied = highest if highest > self._copied else self._last

    def swap(self) -> None:
        """Put the shadow in the table's place. The shadow is left with the table's old rows."""
        triggers = {f"{self._log}_{action}" for action in WATCHED}
        # A migration that remakes the table drops them, and changes then go unnoted.
        if not triggers <= {name for _, name, _ in _schema(self.table)}:
            raise Overtaken
        # This also raises the schema's version, which makes every connection read it again.
        for name in triggers:
            _run(f'DROP TRIGGER "{name}"')
        if _schema(self.table) != self._schema:
            raise Overtaken
        self._catch_up()
        pages = dict(_run("SELECT name, rootpage FROM sqlite_master"))
        _run("PRAGMA writable_schema = ON")
        try:
            for _, name, sql in self._schema:
                other = PREFIX + name if sql else name.replace(self.table, self.name)
                for one, page in ((name, pages[other]), (other, pages[name])):
                    _run("UPDATE sqlite_master SET rootpage = %s WHERE name = %s", page, one)
        finally:
            reread_schema()

    def _catch_up(self) -> None:
        changed = f'SELECT id FROM "{self._log}"'
        deleted = _run(f'{changed} WHERE id NOT IN (SELECT id FROM "{self.table}") LIMIT 1')
        if deleted or self.updated.intersection(pk for (pk,) in _run(changed)):
            raise Overtaken
        _run(f'DELETE FROM "{self.name}" WHERE id IN ({changed})')
        try:
            _run(f'INSERT INTO "{self.name}" SELECT * FROM "{self.table}" WHERE id IN ({changed})')
        except IntegrityError:
            raise Overtaken from None


def leftovers() -> list[tuple[str, str]]:
    """Return the kind and name of all that belongs to any shadow, in the order to drop them."""
    return _run(
        f"SELECT type, name FROM sqlite_master WHERE name GLOB '{PREFIX}*'"
        " ORDER BY type != 'trigger', type != 'index', name"
    )


def drop_some() -> None:
    """Drop a piece of the leftovers that is small enough for one turn."""
    [(wiping,)] = _run("PRAGMA secure_delete")
    # Where SQLite overwrites the pages that it frees, a large index would take seconds to drop.
    _run("PRAGMA secure_delete = OFF")
    try:
        for kind, name in leftovers():
            rows = f'SELECT id FROM "{name}"'
            if kind == "table" and _run(f"{rows} LIMIT 1 OFFSET {ROWS_DROPPED_AT_ONCE}"):
                _run(f'DELETE FROM "{name}" WHERE id IN ({rows} LIMIT {ROWS_DROPPED_AT_ONCE})')
                return
            large = kind == "index" and _is_large(name)
            _run(f'DROP {kind} "{name}"')
            if large:
                return
    finally:
        _run(f"PRAGMA secure_delete = {('OFF', 'ON', 'FAST')[wiping]}")


def _is_large(index: str) -> bool:
    [(table,)] = _run("SELECT tbl_name FROM sqlite_master WHERE name = %s", index)
    return bool(_run(f'SELECT id FROM "{table}" LIMIT 1 OFFSET {ROWS_DROPPED_AT_ONCE}'))


def _schema(table: str) -> list[tuple[str, str, str | None]]:
    """Return the kind, name and statement of a table, and then of its indexes and triggers."""
    return _run(
        "SELECT type, name, sql FROM sqlite_master WHERE tbl_name = %s"
        " ORDER BY type != 'table', name",
        table,
    )


def _highest_id(table: str) -> int:
    [(highest,)] = _run(f'SELECT max(id) FROM "{table}"')
    return highest or 0


def _run(statement: str, *values: str | int) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return cursor.fetchall()
