"""What the gate compares: the due list, and what control points require beyond their next task."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable

from django.db.models import Q

from fleet.control.edits import Scope
from fleet.control.effects import Due, Requirement, if_raised
from fleet.control.gate import rehearsal
from fleet.control.part_rules import shown
from fleet.ledger import store
from fleet.models import Aircraft, Part
from relweb.core import database

from ...engine.decisions.control_points import Period
from ..models import ControlPoint, DueItem
from . import control_points, due

# An aircraft's index over all its hours, by control point. EVERY_POINT stands for the others.
Indices = dict[str, list[Period]]
EVERY_POINT = ""


def due_items(scope: Scope) -> dict[Hashable, Due]:
    """Return the due list as it would be built now. The stored one may be out of date."""
    found: dict[Hashable, Due] = {}
    with rehearsal():
        parts = Part.objects.filter(pk__in=scope.parts).exclude(
            interval=None, calendar_months=None, limit=None
        )
        # A review that is ending holds the same lock while it writes the part's items.
        for part in parts.select_for_update(no_key=True):
            ledger = store.ledger_of(part)
            due.keep(part, ledger, store.fitted_use(part, ledger))
        if scope.aircraft:
            database.lock(control_points.LOCK)
            control_points.rebuild(Aircraft.objects.filter(pk__in=scope.aircraft))
        items = DueItem.objects.filter(
            Q(part__in=scope.parts) | Q(aircraft__in=scope.aircraft, point__isnull=False)
        ).select_related("part", "serial", "point", "aircraft")
        # Units with no serial can share a place. They are paired in the order they fall due.
        seen: Counter[Hashable] = Counter()
        for item in items.order_by("order", "pk"):
            retires = item.task == due.RETIRE
            place = item.serial_id, item.point_id, item.aircraft_id, item.position, retires
            seen[place] += 1
            found[place, seen[place]] = Due(
                _name(item),
                item.task,
                item.unit,
                item.remaining,
                item.expected_by_use,
                item.limited_by_use,
                item.calendar_due,
                bool(item.calendar_start_known),
            )
    return found


def requirements(scope: Scope) -> dict[Hashable, Requirement]:
    """Return what decides every later inspection of these aircraft's control points."""
    found: dict[Hashable, Requirement] = {}
    for point in ControlPoint.objects.filter(aircraft__in=scope.aircraft).distinct():
        l1, l2 = point.l1, point.l2
        # In equivalent hours, as `schedule` places them.
        figures = {
            "first inspection": l1 / 2,
            "second inspection": None if l2 is None else (l1 + l2) / 2,
            "time between later inspections": None if l2 is None else (l1 - l2) / 2,
        }
        for name, hours in figures.items():
            text = "none" if hours is None else f"{shown(hours)} equivalent h"
            found["point", point.pk, name] = Requirement(point.code, name, hours, text, if_raised)
    fleet = Aircraft.objects.filter(pk__in=scope.aircraft).prefetch_related("severities__point")
    for one in fleet:
        periods = list(one.severities.all())
        points = {EVERY_POINT: None} | {p.point.code: p.point_id for p in periods if p.point}
        indices = {
            code: control_points.severity_of(control_points.ranked(periods, pk)).pieces
            for code, pk in sorted(points.items())
        }
        found["severity", one.pk] = Requirement(
            one.tail, "severity index", indices, _in_words(indices), _if_milder_anywhere
        )
    return found


def _if_milder_anywhere(old: Indices, new: Indices) -> bool:
    return any(
        after.index < before.index and max(before.start, after.start) < min(before.end, after.end)
        for code in {*old, *new}
        for before in old.get(code, old[EVERY_POINT])
        for after in new.get(code, new[EVERY_POINT])
    )


def _in_words(indices: Indices) -> str:
    def stretch(piece: Period) -> str:
        end = "on" if piece.end == math.inf else f"to {piece.end:,.10g} h"
        return f"{piece.index:.4g} from {piece.start:,.10g} h {end}"

    return "; ".join(
        f"{code or 'Every point'}: {', '.join(map(stretch, pieces))}"
        for code, pieces in indices.items()
    )


def _name(item: DueItem) -> str:
    name = f"{item.part.number} {item.serial}" if item.part else str(item.point)
    return f"{name} on {item.aircraft}" if item.aircraft else name
