"""Each aircraft's control-point schedule, the inspections done, and their place on the due list."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from fleet.models import Aircraft
from fleet.terms import Unit
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from ...engine.decisions.control_points import Period, Schedule, Severity, schedule
from ..models import ControlPoint, DueItem, PointInspection, SeverityPeriod
from ..models.schedule import AT_ONCE
from .due import timing

LOCK = "control points"
AUDITED = ("date", "hours", "cracked", "note")


@dataclass(frozen=True)
class Standing:
    """Where one point of one aircraft stands."""

    aircraft: Aircraft
    point: ControlPoint
    schedule: Schedule
    hours: float | None
    equivalent: float | None
    basis: str
    last: PointInspection | None

    @property
    def remark(self) -> str:
        if self.last and self.last.cracked:
            return "A crack was found: needs an engineering decision"
        if self.last and not self.schedule.counted:
            return "The inspection on record was too early to count"
        if self.point.l2 is not None:
            return ""
        if self.schedule.due is None:
            return "L2 is missing, so no next can be scheduled"
        return "L2 is missing, so first only"


def standings(aircraft: QuerySet[Aircraft]) -> list[Standing]:
    """The standing of every point on each of these aircraft."""
    tracked = aircraft.filter(control_points__isnull=False).distinct()
    found = []
    for one in tracked.prefetch_related("control_points", "severities", "point_inspections"):
        inspections = sorted(
            (i for i in one.point_inspections.all() if not i.voided),
            # Of two at the same time, nothing shows that the clear one came after the crack.
            key=lambda i: (i.hours, i.date, i.cracked, i.pk),
        )
        hours = one.meter(Unit.HOURS).get("value")
        for point in one.control_points.all():
            periods = ranked(one.severities.all(), point.pk)
            done = [i for i in inspections if i.point_id == point.pk]
            found.append(_standing(one, point, hours, periods, done))
    return found


def ranked(periods: Iterable[SeverityPeriod], point: int | None) -> list[SeverityPeriod]:
    """The periods that apply to a point, those that outrank others first.

    The maker's index outranks a derived one, and a point's own outranks the aircraft's.
    """
    applying = (p for p in periods if p.point_id in (None, point))
    return sorted(applying, key=lambda p: (p.exponent is not None, p.point_id is None))


def severity_of(periods: list[SeverityPeriod]) -> Severity:
    return Severity([Period(p.start, p.end or math.inf, p.index) for p in periods])


def _standing(
    aircraft: Aircraft,
    point: ControlPoint,
    hours: float | None,
    periods: list[SeverityPeriod],
    done: list[PointInspection],
) -> Standing:
    severity = severity_of(periods)
    last = done[-1] if done else None
    # An inspection can be later than the aircraft's last reading.
    if last and last.hours > (hours or 0):
        hours = last.hours
    sources = "; ".join(sorted({_source(period) for period in periods})) or "assumed"
    return Standing(
        aircraft=aircraft,
        point=point,
        schedule=schedule(point.l1, point.l2, severity, [i.hours for i in done]),
        hours=hours,
        equivalent=None if hours is None else severity.equivalent(hours),
        basis=f"{severity.pieces[-1].index:.3g} ({sources})",
        last=last,
    )


def _source(period: SeverityPeriod) -> str:
    if period.exponent is None:
        return "maker's"
    return f"approximation, m = {period.exponent:g}"


def rebuild(aircraft: QuerySet[Aircraft]) -> None:
    """Replace these aircraft's control points on the due list. The caller holds `LOCK`."""
    chosen = Aircraft.objects.filter(pk__in=list(aircraft.values_list("pk", flat=True)))
    DueItem.objects.filter(aircraft__in=chosen, point__isnull=False).delete()
    items = []
    for standing in standings(chosen):
        meter, plan = standing.aircraft.meter(Unit.HOURS), standing.schedule
        as_of = date.fromisoformat(meter["date"]) if meter.get("date") else None
        when = timing(standing.hours, plan.due, as_of, meter.get("daily_use"))
        task = "Next inspection" if plan.counted else "First inspection"
        if standing.last and standing.last.cracked:
            task = "Crack found: decide on repair"
            when |= {"remaining": 0.0, "expected": None, "order": AT_ONCE}
        elif plan.due is None:
            task = "Next inspection needs L2"
        one = standing.aircraft
        items.append(
            DueItem(
                point=standing.point,
                aircraft=one,
                task=task,
                unit="h",
                revision=one.revision,
                **when,
            )
        )
    DueItem.objects.bulk_create(items, batch_size=1000)


def outdated_items() -> QuerySet[DueItem]:
    # Asked as a range, both databases use the index and pass over the serials' items.
    return DueItem.objects.filter(point__gt=0).exclude(revision=F("aircraft__revision"))


def refresh_outdated() -> None:
    """Rebuild the due items of the aircraft that have new readings."""
    if outdated_items().exists():
        with transaction.atomic():
            database.lock(LOCK)
            rebuild(Aircraft.objects.filter(pk__in=outdated_items().values("aircraft")))


@transaction.atomic
def record_inspection(inspection: PointInspection, user: User) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    database.lock(LOCK)
    if not inspection.point.aircraft.filter(pk=inspection.aircraft_id).exists():
        raise Refused(f"{inspection.point} is not tracked on {inspection.aircraft}.")
    if inspection.date > timezone.localdate():
        raise Refused("The date is in the future.")
    meter = inspection.aircraft.meter(Unit.HOURS)
    # Too many hours would put off the next inspection.
    if meter.get("date"):
        days = max((inspection.date - date.fromisoformat(meter["date"])).days + 1, 0)
        if inspection.hours > meter["value"] + 24 * days:
            raise Refused(f"The aircraft had only {meter['value']:,.10g} h on {meter['date']}.")
    # The latest inspection is found by hours, so an older one with more would clear a crack.
    day, hours = inspection.date, inspection.hours
    out_of_order = Q(date__gt=day, hours__lt=hours) | Q(date__lt=day, hours__gt=hours)
    same_hours_as_later_crack = Q(date__gt=day, hours=hours, cracked=True)
    standing = inspection.aircraft.point_inspections.filter(point=inspection.point, voided=False)
    if other := standing.filter(out_of_order | same_hours_as_later_crack).first():
        raise Refused(
            f"This point was inspected at {other.hours:,.10g} h on {other.date}, so the date and "
            "hours are out of order. Mend them, or void that inspection first."
        )
    inspection.user = user
    inspection.save()
    audit.record(
        user, "Recorded an inspection", inspection, after=audit.snapshot(inspection, AUDITED)
    )
    rebuild(Aircraft.objects.filter(pk=inspection.aircraft_id))


@transaction.atomic
def void_inspection(inspection: PointInspection, user: User, reason: str) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    database.lock(LOCK)
    PointInspection.objects.filter(pk=inspection.pk).update(voided=True)
    before = audit.snapshot(inspection, AUDITED)
    audit.record(user, "Voided an inspection", inspection, before=before, reason=reason)
    rebuild(Aircraft.objects.filter(pk=inspection.aircraft_id))
