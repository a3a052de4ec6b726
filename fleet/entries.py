"""Events entered by hand, and corrections. They pass the same checks as a file's rows."""

from __future__ import annotations

from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from .factors import listed, unpacked
from .importing.layouts import LAYOUTS
from .importing.layouts.base import Record, checked
from .importing.layouts.reading import Reading
from .importing.mapping.layout import Context
from .importing.problems import Fault
from .importing.storing.event_rows import (
    CONTENT_COLUMNS,
    EVENT_COLUMNS,
    IDS,
    NO_METERS,
)
from .importing.storing.lost_rows import forget_made_good
from .importing.storing.names import PROVISIONAL, Names
from .importing.storing.reconcile import reconcile
from .models import Correction, Event
from .revisions import RECORDS, records_changed

AUDITED = [name.removesuffix("_id") for name in CONTENT_COLUMNS if name != "undated"]


@transaction.atomic
def enter(
    user: User | None, record: Record, replacing: Event | None = None, why: str = ""
) -> Event:
    """Return a new, stored event. With `replacing`, void that one in the same step."""
    require(user, Role.PLANNER, Role.ADMIN)
    database.lock(RECORDS)
    today, names = timezone.localdate(), Names()
    try:
        checked(record, Context(frozenset(), today, {}))
    except Fault as fault:
        message = f"{fault.cause}: {fault.detail}" if fault.detail else fault.cause
        raise Refused(f"{message}.") from None
    if record.part and names.part(record.part) >= PROVISIONAL:
        raise Refused(
            f"There is no part {record.part}. Check the number, or ask an admin to add it."
        )
    if replacing:
        _void(replacing)

    assumed: date = replacing.date if replacing else today
    reading = Reading(0, LAYOUTS["events"], [record], [0])
    outcome = reconcile([reading], names, {0: assumed}, replace=True, by_hand=True)
    rows = [*outcome.new, *(row for _, row in outcome.replacements)]
    if outcome.conflicts:
        raise Refused(f"{outcome.conflicts[0].cause}. Enter it under its present registration.")
    if not rows:
        raise Refused("That event is already on record.")
    claimed = {claim.aircraft for claim in names.airframes.new_claims}
    real = names.create({*rows[0][IDS], *claimed}, {})
    if joined := names.airframes.store(real, None):
        records_changed((), joined)
    values = dict(zip(EVENT_COLUMNS, rows[0], strict=False))
    for key in ("part_id", "serial_id", "aircraft_id", "engine_id"):
        values[key] = real.get(values[key], values[key])
    event = Event.objects.create(**values, factors=unpacked(record.factors) or None)
    forget_made_good(Event.objects.filter(pk=event.pk))
    after = _snapshot(event)
    if replacing:
        before = _snapshot(replacing)
        if before == after:
            raise Refused("Nothing was changed.")
        Correction.objects.create(old=replacing, new=event, user=user, reason=why)
        audit.record(user, "Corrected an event", event, before=before, after=after, reason=why)
        _changed(event, replacing)
    else:
        audit.record(user, "Entered an event", event, after=after)
        _changed(event)
    return event


@transaction.atomic
def void(user: User | None, event: Event, why: str) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    database.lock(RECORDS)
    _void(event)
    Correction.objects.create(old=event, user=user, reason=why)
    audit.record(user, "Voided an event", event, before=_snapshot(event), reason=why)
    _changed(event)


def _snapshot(event: Event) -> dict[str, Any]:
    return audit.snapshot(event, AUDITED) | {"factors": listed(event.factors)}


def _void(event: Event) -> None:
    if not Event.objects.filter(pk=event.pk, voided=False).update(voided=True):
        raise Refused("This event has already been corrected or removed.")


def _changed(*events: Event) -> None:
    metered = [
        event.aircraft_id
        for event in events
        if (event.aircraft_hours, event.aircraft_sorties, event.aircraft_cycles) != NO_METERS
    ]
    parts = {event.part_id for event in events if event.part_id}
    engines = {event.engine_id for event in events if event.engine_id}
    records_changed(parts, {pk for pk in metered if pk}, engines)
