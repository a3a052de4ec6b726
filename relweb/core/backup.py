"""Backups: one zip file with every table as JSON lines, and every upload.

Tables are described by the migrations that made them and not by today's models. So a database can
be backed up before it is upgraded, and a backup from an older release is restored at its own
schema and then migrated.
"""

from __future__ import annotations

import base64
import hashlib
import json
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from .. import __version__
from . import database, files
from .errors import Refused

FORMAT = 1
# Django rebuilds these by itself, or they only matter to the running installation.
TRANSIENT = ("auth_", "axes_", "django_", "core_worker", "core_user_groups", "core_user_user_")
# A new installation has these already, so they do not make it "not empty".
SEEDED = {"fleet_grade"}
Migrations = Collection[tuple[str, str]]
Model = type[models.Model]


def require_known(applied: Migrations, what: str) -> None:
    """Refuse a database or backup that has migrations which this release lacks."""
    if set(applied) - set(MigrationLoader(None).disk_migrations):
        raise _too_new(what)


def _too_new(what: str) -> Refused:
    return Refused(f"{what} comes from a newer Relweb than {__version__}. Upgrade first.")


def write(path: Path) -> dict[str, int]:
    """Write a backup, and return its counts of rows and files.

    It is consistent even while people work, and the file appears whole or not at all.
    """
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / "backup"
        draft.touch(0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with _snapshot():
                applied = sorted(MigrationLoader(connection).applied_migrations)
                tables = {m._meta.db_table: _write_table(archive, m) for m in _models(applied)}
            uploads = sorted(files.folder("uploads").iterdir())
            for upload in uploads:
                archive.write(upload, f"uploads/{upload.name}")
            manifest = {
                "format": FORMAT,
                "version": __version__,
                "migrations": applied,
                "tables": tables,
            }
            archive.writestr("manifest.json", json.dumps(manifest, indent=1))
        draft.replace(path)
    return {"rows": sum(table["rows"] for table in tables.values()), "files": len(uploads)}


def read(path: Path) -> dict[str, int]:
    """Restore a backup into an empty installation, and return its counts of rows and files."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _restore(archive, json.loads(archive.read("manifest.json")))
    except OSError as error:
        raise Refused(f"{error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, IntegrityError) as error:
        raise Refused(
            f"It is damaged, or not a Relweb backup ({error}). Nothing was restored."
        ) from None


def _restore(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> dict[str, int]:
    wanted = [(app, name) for app, name in manifest["migrations"]]
    if manifest["format"] != FORMAT:
        raise _too_new("It")
    require_known(wanted, "It")
    present = list(MigrationLoader(connection).applied_migrations)
    if any(m._meta.db_table not in SEEDED and m._base_manager.exists() for m in _models(present)):
        raise Refused("This installation is not empty. Restore into a new data folder or database.")
    _migrate_to(wanted, present)

    uploads = [name for name in archive.namelist() if name.startswith("uploads/")]
    for name in uploads:
        data = archive.read(name)
        if hashlib.sha256(data).hexdigest() != name.removeprefix("uploads/"):
            raise ValueError(f"{name} does not match its checksum")
        files.keep([data])
    tables = _models(wanted)
    with transaction.atomic(), connection.cursor() as cursor:
        for model in tables:
            name, listed = model._meta.db_table, manifest["tables"][model._meta.db_table]
            if name in SEEDED:
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
            database.insert(name, listed["columns"], _rows(archive, model, listed["columns"]))
            if model._base_manager.count() != listed["rows"]:
                raise ValueError(f"rows are missing from {name}")
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)
    call_command("migrate", verbosity=0, skip_checks=True)
    if connection.vendor == "postgresql":
        # Until it has looked at the new rows, PostgreSQL plans its queries as for empty tables.
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    return {
        "rows": sum(table["rows"] for table in manifest["tables"].values()),
        "files": len(uploads),
    }


def _migrate_to(wanted: Migrations, present: Migrations) -> None:
    """Give the empty database the backup's schema, whether that is ahead of it or behind."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    if extra := set(present) - set(wanted):
        order = dict.fromkeys(
            node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf)
        )
        executor.migrate(
            [], [(graph.nodes[node], True) for node in reversed(order) if node in extra]
        )
        executor = MigrationExecutor(connection)
    order = dict.fromkeys(node for leaf in wanted for node in graph.forwards_plan(leaf))
    executor.migrate(
        [], [(executor.loader.graph.nodes[node], False) for node in order if node not in present]
    )


def _models(applied: Migrations) -> list[Model]:
    if not applied:
        return []
    state = MigrationLoader(None).project_state(list(applied))
    found = state.apps.get_models(include_auto_created=True)
    kept = [model for model in found if not model._meta.db_table.startswith(TRANSIENT)]
    return sorted(kept, key=lambda model: model._meta.db_table)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Hold one view of the database, in a way that does not hold up its writers."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _write_table(archive: zipfile.ZipFile, model: Model) -> dict[str, Any]:
    fields, count = model._meta.concrete_fields, 0
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    large = any(isinstance(field, models.BinaryField | models.JSONField) for field in fields)
    encode = json.JSONEncoder(default=_plain, sort_keys=True).encode
    with archive.open(f"tables/{model._meta.db_table}.jsonl", "w", force_zip64=True) as file:
        for row in rows.iterator(20 if large else 5000):
            file.write(f"{encode(row)}\n".encode())
            count += 1
    return {"columns": [field.column for field in fields], "rows": count}


def _plain(value: Any) -> str:
    return value.isoformat() if isinstance(value, date) else base64.b64encode(value).decode()


def _rows(archive: zipfile.ZipFile, model: Model, columns: list[str]) -> Iterator[list[Any]]:
    fields = {field.column: field for field in model._meta.concrete_fields}
    readers = [(i, read) for i, column in enumerate(columns) if (read := _reader(fields[column]))]
    with archive.open(f"tables/{model._meta.db_table}.jsonl") as file:
        for line in file:
            row = json.loads(line)
            for i, read in readers:
                row[i] = None if row[i] is None else read(row[i])
            yield row


def _reader(field: Any) -> Callable[[Any], Any] | None:
    """What turns a field's JSON back into a value for this database, if anything must."""
    if isinstance(field, models.JSONField):
        return json.dumps
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    if isinstance(field, models.DateTimeField):
        return lambda text: field.get_db_prep_save(field.to_python(text), connection)
    return None
