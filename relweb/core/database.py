"""The few things that differ between SQLite and PostgreSQL."""

import zlib
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import Max, Model


def lock(name: str) -> None:
    """Hold a named lock to the end of the transaction. A SQLite transaction already has one."""
    assert connection.in_atomic_block
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])


def reserve_ids(model: type[Model], count: int) -> Sequence[int]:
    """Return rising ids that no other row of the model will be given."""
    if not count:
        return ()
    table = model._meta.db_table
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass))"
                " FROM generate_series(1, %s)",
                [table, count],
            )
            return sorted(pk for (pk,) in cursor)
        cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        last = max(cursor.fetchone()[0] or 0, model._base_manager.aggregate(n=Max("pk"))["n"] or 0)
        cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
        cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last + count])
        return range(last + 1, last + count + 1)


def update(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Set columns from rows that hold their new values, followed by the id."""
    quote = connection.ops.quote_name
    assignments = ", ".join(f"{quote(column)} = %s" for column in columns)
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {quote(table)} SET {assignments} WHERE id = %s", rows)


def insert_models(rows: Sequence[Model]) -> None:
    """Insert models that have plain fields, without `bulk_create`'s cost of compiling SQL."""
    if rows:
        meta = rows[0]._meta
        fields = [field for field in meta.concrete_fields if not field.primary_key]
        values = attrgetter(*(field.attname for field in fields))
        insert(meta.db_table, [str(field.column) for field in fields], map(values, rows))


def insert(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows of values that are ready for the database, without building model objects."""
    quote = connection.ops.quote_name
    target = f"{quote(table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join("?" * len(columns))
            connection.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)
