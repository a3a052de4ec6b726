"""Readings: the total hours, sorties and cycles of aircraft or engines, by date."""

from typing import Any

from ....terms import EventKind
from ...mapping.fields import AIRCRAFT
from ...mapping.layout import Context, Layout, LayoutName, Target
from ..base import Record, checked, dated
from . import log_fields as f
from .units import meters


def convert(row: Any, context: Context) -> tuple[Record]:
    aircraft = row.aircraft or row.msn
    owners = {"msn": row.msn, "engine": row.engine}
    record = Record(EventKind.READING, dated(row.date), "", "", aircraft, **owners, **meters(row))
    return (checked(record, context),)


LAYOUT = Layout(
    LayoutName.READINGS,
    "Aircraft or engine readings",
    Target.EVENTS,
    (f.DATE, AIRCRAFT, f.MSN, f.ENGINE, *f.GAUGES),
    (("date",), ("aircraft", "msn", "engine"), tuple(gauge.key for gauge in f.GAUGES)),
    convert,
)
