"""Writing the audit trail."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import models

from .models import AuditEntry, User

NOBODY = "(system)"


def record(
    user: User | None,
    action: str,
    subject: object,
    *,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
) -> AuditEntry:
    """Add an entry, in the caller's transaction. Values that did not change are left out."""
    old, new = dict(before or {}), dict(after or {})
    same = {key for key in old if key in new and old[key] == new[key]}
    entry = AuditEntry(
        actor=user.username if user else NOBODY,
        action=action,
        subject=str(subject),
        link=subject.get_absolute_url() if hasattr(subject, "get_absolute_url") else "",
        before={key: value for key, value in old.items() if key not in same},
        after={key: value for key, value in new.items() if key not in same},
        reason=reason,
    )
    entry.summary = _summary(entry)
    entry.save()
    return entry


def snapshot(instance: models.Model, names: Iterable[str]) -> dict[str, Any]:
    """Fields as the trail shows them: by label, with related rows as text."""
    values = {}
    for name in names:
        field, value = instance._meta.get_field(name), getattr(instance, name)
        label = str(getattr(field, "verbose_name", name))
        values[label] = str(value) if isinstance(value, models.Model) else value
    return values


def _summary(entry: AuditEntry) -> str:
    changes = []
    for key, was, now in entry.changes():
        if key in entry.before:
            changes.append(f"{key}: {_shown(was)} → {_shown(now)}")
        elif now not in (None, ""):
            changes.append(f"{key}: {_shown(now)}")
    return "; ".join(changes)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if value in (None, ""):
        return "none"
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)
