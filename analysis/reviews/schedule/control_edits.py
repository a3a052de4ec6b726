"""Edits to control points and severity indices, as the gate tries and stores them."""

from __future__ import annotations

from typing import Any

from django.db.models import Q
from django.urls import reverse

from fleet.control.edits import Edit, Scope
from fleet.control.part_rules import shown
from fleet.models import Aircraft
from relweb.core import audit, database
from relweb.core.models import User

from ..models import ControlPoint, SeverityPeriod
from . import control_points
from .severity_import import described, store_periods

POINT_FIELDS = ("description", "critical_flaw", "l1", "l2")
PERIOD_FIELDS = ("point_id", "start", "end", "index", "exponent")


class PointsEdit(Edit):
    """A piece is one point: its code, its fields, and the ids of the aircraft to add it to."""

    KIND = "points"

    def subject(self) -> tuple[str, str]:
        return f"control points {_first_few([p['code'] for p in self.pieces])}", reverse("control")

    def scope(self) -> Scope:
        points = [point for piece in self.pieces if (point := _stored_point(piece))]
        added = {pk for piece in self.pieces for pk in piece["aircraft"]}
        fleet = Aircraft.objects.filter(Q(control_points__in=points) | Q(pk__in=added))
        return Scope(aircraft=frozenset(fleet.values_list("pk", flat=True)))

    def basis(self) -> list[Any]:
        points = map(_stored_point, self.pieces)
        return [point and audit.snapshot(point, POINT_FIELDS) for point in points]

    def asked(self) -> list[str]:
        return [
            f"Give {piece['code']} an L1 of {shown(piece['l1'])} and an L2 of {shown(piece['l2'])}."
            for piece in self.pieces
        ]

    def apply(self, user: User | None, reason: str) -> None:
        database.lock(control_points.LOCK)
        for piece in self.pieces:
            point = _stored_point(piece)
            before = audit.snapshot(point, POINT_FIELDS) if point else {}
            point = point or ControlPoint(code=piece["code"])
            for name in POINT_FIELDS:
                setattr(point, name, piece[name])
            point.save()
            fleet = Aircraft.objects.filter(pk__in=piece["aircraft"])
            point.aircraft.add(*fleet)
            after = audit.snapshot(point, POINT_FIELDS) | {"added to": [one.tail for one in fleet]}
            audit.record(
                user, "Imported a control point", point, before=before, after=after, reason=reason
            )
        control_points.rebuild(Aircraft.objects.filter(pk__in=self.scope().aircraft))


class SeverityEdit(Edit):
    """A piece is one aircraft: its id, and its new periods."""

    KIND = "severity"

    @classmethod
    def of(cls, periods: list[SeverityPeriod]) -> SeverityEdit:
        by_aircraft: dict[int, list[dict[str, Any]]] = {}
        for period in periods:
            values = {name: getattr(period, name) for name in PERIOD_FIELDS}
            by_aircraft.setdefault(period.aircraft_id, []).append(values)
        return cls(None, [{"aircraft": pk, "periods": new} for pk, new in by_aircraft.items()])

    def subject(self) -> tuple[str, str]:
        tails = [one.tail for one in Aircraft.objects.filter(pk__in=self.scope().aircraft)]
        return f"the severity indices of {_first_few(tails)}", reverse("control")

    def scope(self) -> Scope:
        return Scope(aircraft=frozenset(piece["aircraft"] for piece in self.pieces))

    def basis(self) -> list[Any]:
        stored = SeverityPeriod.objects.filter(aircraft__in=self.scope().aircraft)
        return sorted(stored.values_list("aircraft", *PERIOD_FIELDS), key=str)

    def asked(self) -> list[str]:
        return [
            f"Count {period.aircraft}, {period.point or 'every point'}: {described(period)}."
            for period in self._periods()
        ]

    def apply(self, user: User | None, reason: str) -> None:
        database.lock(control_points.LOCK)
        store_periods(self._periods(), user, reason)
        control_points.rebuild(Aircraft.objects.filter(pk__in=self.scope().aircraft))

    def _periods(self) -> list[SeverityPeriod]:
        return [
            SeverityPeriod(aircraft_id=piece["aircraft"], **values)
            for piece in self.pieces
            for values in piece["periods"]
        ]


def _stored_point(piece: dict[str, Any]) -> ControlPoint | None:
    return ControlPoint.objects.filter(code__iexact=piece["code"]).first()


def _first_few(names: list[str]) -> str:
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ", ".join(names[:3]) + more
