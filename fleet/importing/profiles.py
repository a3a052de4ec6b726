"""Saving, renaming and deleting import profiles. Every change is audited."""

from __future__ import annotations

import json
from typing import Any

from django.db import transaction

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from ..models import Profile, Upload
from .mapping.profiles import to_profile
from .mapping.sheet_map import SheetMap

LOCK = "profiles"
Sheets = list[dict[str, Any]]


def sheets_of(upload: Upload) -> Sheets:
    """Return what a profile would keep of a checked upload."""
    sheets = []
    for entry, report in zip(upload.mapping, upload.report["sheets"], strict=True):
        mapping = SheetMap(**entry)
        # Next month's dates may not prove their order as this month's did.
        mapping.answers = mapping.answers | report.get("conventions", {})
        if any(report["headers"]):
            sheets.append(to_profile(report["headers"], mapping))
    # As the database would give them back, so that they compare equal.
    stored: Sheets = json.loads(json.dumps(sheets))
    return stored


def harmless_name(wanted: str, sheets: Sheets) -> str:
    """Return the name, with a number added if a profile that differs already has it."""
    stem = wanted[:90]
    saved = Profile.objects.filter(name__startswith=stem)
    taken = {profile.name for profile in saved if profile.sheets != sheets}
    names = [wanted, *(f"{stem} {number}" for number in range(2, len(taken) + 2))]
    return next(name for name in names if name not in taken)


@transaction.atomic
def save(upload: Upload, name: str, user: User | None, overwrite: bool) -> str:
    """Return the name that the upload's mapping was saved under."""
    database.lock(LOCK)
    sheets = sheets_of(upload)
    if not overwrite:
        name = harmless_name(name, sheets)
    old = Profile.objects.filter(name=name).first()
    if old and old.sheets == sheets:
        return name
    new, _ = Profile.objects.update_or_create(name=name, defaults={"sheets": sheets})
    action = "Changed an import profile" if old else "Saved an import profile"
    before = _snapshot(old) if old else {}
    audit.record(user, action, new, before=before, after=_snapshot(new), reason=upload.name)
    return name


@transaction.atomic
def rename(pk: int, name: str, user: User | None) -> None:
    profile = _locked(pk, user)
    if name == profile.name:
        return
    if Profile.objects.filter(name=name).exists():
        raise Refused("Another profile has that name.")
    # Not `save()`: of two profiles that fit a file the later saved leads, and that must hold.
    Profile.objects.filter(pk=pk).update(name=name)
    before, after = {"name": profile.name}, {"name": name}
    audit.record(user, "Renamed an import profile", name, before=before, after=after)


@transaction.atomic
def delete(pk: int, user: User | None, reason: str) -> None:
    profile = _locked(pk, user)
    audit.record(
        user, "Deleted an import profile", profile.name, before=_snapshot(profile), reason=reason
    )
    profile.delete()


def _locked(pk: int, user: User | None) -> Profile:
    require(user, Role.PLANNER, Role.ADMIN)
    database.lock(LOCK)
    profile = Profile.objects.filter(pk=pk).first()
    if profile is None:
        raise Refused("That profile has been deleted.")
    return profile


def _snapshot(profile: Profile) -> dict[str, Any]:
    """Return a profile as one value for each thing that can change, for the audit trail."""
    values = {"name": profile.name}
    for number, sheet in enumerate(profile.sheets, 1):
        prefix = f"sheet {number}, " if len(profile.sheets) > 1 else ""
        values[f"{prefix}layout"] = sheet["layout"] or "left out"
        for header, key in sheet["columns"].items():
            values[f"{prefix}column {header}"] = key or "not used"
        for key, answer in sheet["answers"].items():
            values[f"{prefix}answer {key}"] = answer
    return values
