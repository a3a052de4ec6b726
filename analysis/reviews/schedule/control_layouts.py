"""The tables about control points: the points, severity indices and load-factor exceedances."""

from __future__ import annotations

from enum import StrEnum
from typing import Any

from fleet.importing.mapping import fields as f
from fleet.importing.mapping.fields import Field
from fleet.importing.mapping.layout import Context, Layout
from fleet.importing.problems import Fault

BASELINE = "BASELINE"

POINT = Field("point", "Control point", "name", "controlpoint cp pointid 관리점 컨트롤포인트")
START = Field("start", "From aircraft hours", "number", "from fromhours hoursfrom starthours 시작")
END = Field("end", "To aircraft hours", "number", "to tohours hoursto endhours 끝 종료")
HOURS = Field("hours", "Hours flown", "number", "hoursflown flighthours periodhours 비행시간")


class Table(StrEnum):
    POINTS = "points"
    INDICES = "indices"
    EXCEEDANCES = "exceedances"


def _point(row: Any, context: Context) -> list[Any]:
    if not row.point:
        raise Fault("No control point")
    if not row.l1 or row.l1 < 0:
        raise Fault("L1 must be above 0")
    if row.l2 is not None and not 0 < row.l2 < row.l1:
        raise Fault("L2 must be above 0 and below L1", f"L1 {row.l1:g}, L2 {row.l2:g}")
    return [row]


def _check_period(row: Any) -> None:
    if not row.aircraft:
        raise Fault("No aircraft")
    start = row.start or 0
    if start < 0 or (row.end is not None and row.end <= start):
        raise Fault("The period's hours must rise from 0 or above")
    if row.hours is not None and row.hours <= 0:
        raise Fault("The hours flown must be above 0")


def _index(row: Any, context: Context) -> list[Any]:
    _check_period(row)
    if row.severity is None or not 0 < row.severity <= 100:
        raise Fault("The index must be above 0, and at most 100")
    return [row]


def _exceedance(row: Any, context: Context) -> list[Any]:
    _check_period(row)
    if row.hours is None and row.end is None:
        raise Fault("No hours", "give the hours flown, or the period's from and to")
    if row.g is None or abs(row.g) > 20 or row.peaks is None or row.peaks < 0:
        raise Fault("A row needs a load factor up to 20 and a count of 0 or more")
    return [row]


POINTS = Layout(
    Table.POINTS,
    "Control points",
    "control",
    (
        POINT,
        Field("description", "Description", "text", "location name 설명 위치"),
        Field(
            "critical_flaw", "Critical flaw", "number", "criticalflawsize criticalcrack 임계균열"
        ),
        Field("l1", "L1", "number", "hourstocritical l1hours lifetocritical"),
        Field(
            "l2", "L2", "number", "hourstodetectable hourstoinspectable l2hours lifetodetectable"
        ),
    ),
    (("point",), ("l1",)),
    _point,
)
INDICES = Layout(
    Table.INDICES,
    "Severity indices",
    "control",
    (
        f.AIRCRAFT,
        POINT,
        START,
        END,
        HOURS,
        Field("severity", "Severity index", "number", "index severityindex csi crackseverityindex"),
    ),
    (("aircraft",), ("severity",)),
    _index,
)
EXCEEDANCES = Layout(
    Table.EXCEEDANCES,
    "Load-factor exceedance tables",
    "control",
    (
        f.AIRCRAFT,
        START,
        END,
        HOURS,
        Field("g", "Load factor", "number", "loadfactor nz glevel 하중배수"),
        Field(
            "peaks", "Count", "number", "count exceedances exceedance occurrences n 횟수 초과횟수"
        ),
    ),
    (("aircraft",), ("g",), ("peaks",), ("hours", "end")),
    _exceedance,
)
LAYOUTS = {layout.name: layout for layout in (POINTS, INDICES, EXCEEDANCES)}
