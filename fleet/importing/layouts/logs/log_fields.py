"""The fields that the layouts of logs are made of."""

from dataclasses import replace

from ....terms import METERS, Unit
from ...mapping import codes
from ...mapping.fields import AIRCRAFT, GROUP, MODE, PART, PART_NAME, Field

DATE = Field("date", "Date", "date")
MONTH = Field("month", "Month", "date")
INSTALLED_ON = Field("installed_on", "Install date", "date")
REMOVED_ON = Field("removed_on", "Removal date", "date")
EVENT = Field("event", "Event", "code", codes=codes.EVENTS)
SERIAL = Field("serial", "Serial", "serial")
MSN = Field("msn", "Aircraft's manufacturer's serial number", "name")
ENGINE = Field("engine", "Engine or other assembly", "name")
POSITION = Field("position", "Position", "name")
TSN = Field("tsn", "Time since new", "age")
TSO = Field("tso", "Time since overhaul", "age")
TSI = Field("tsi", "Time since install", "age")
REASON = Field("reason", "Reason for removal", "code", codes=codes.REASONS)
FINDING = Field("finding", "Shop finding", "code", codes=codes.FINDINGS)
PLACE = Field("place", "Installed or not", "code", codes=codes.PLACES)
CONDITION = Field("condition", "Condition at install", "code", codes=codes.CONDITIONS)
VOID = Field("void", "Cancelled or not", "code", codes=codes.VALIDITY)
REMARK = Field("remark", "Remarks", "remark")

GAUGES = (
    *(Field(f"aircraft_{unit}", f"Aircraft {unit}", "number", unit=unit) for unit in METERS),
    *(
        Field(f"engine_{unit}", f"Engine {unit}", "number", unit=unit)
        for unit in (Unit.HOURS, Unit.CYCLES)
    ),
)
# Where a unit is, and what else any row may say of it.
WHERE = (AIRCRAFT, MSN, ENGINE, POSITION)
ABOUT = (GROUP, PART_NAME, VOID, REMARK)
UNIT = (PART, SERIAL, *WHERE)
WHY = (REASON, FINDING, MODE)
WHEN = {"on": "at install", "off": "at removal", "now": "now"}


def at(field: Field, side: str) -> Field:
    """Return a field as it is at install ("on"), at removal ("off") or "now"."""
    key = f"{field.key.removeprefix('aircraft_')}_{side}"
    return replace(field, key=key, label=f"{field.label} {WHEN[side]}", headers="")
