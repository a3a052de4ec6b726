"""The stored words for units, events and reasons, with their labels. Needs no Django.

Values read from the database stay plain strings, because converting a million of them is slow.
So compare with `==`, never with `is`.
"""

from enum import StrEnum


class Unit(StrEnum):
    """What a life is counted in."""

    HOURS = "hours"
    SORTIES = "sorties"
    CYCLES = "cycles"
    DAYS = "days"


class EventKind(StrEnum):
    INSTALL = "install"
    REMOVE = "remove"
    INSPECT = "inspect"
    OVERHAUL = "overhaul"
    SCRAP = "scrap"
    READING = "reading"
    STATUS = "status"


class Reason(StrEnum):
    """Why a unit was removed, or what an inspection found."""

    FAILURE = "failure"
    DEFECT = "defect"
    NO_FAULT_FOUND = "no_fault_found"
    SCHEDULED = "scheduled"
    CANNIBALISED = "cannibalised"
    MODIFICATION = "modification"
    OTHER = "other"
    CLEAR = "clear"
    # On a reading: it is the first of a new meter.
    METER_REPLACED = "meter_replaced"


class Place(StrEnum):
    """Where a unit is. A status event holds this in place of a reason."""

    INSTALLED = "installed"
    STORED = "stored"
    SCRAPPED = "scrapped"


class Task(StrEnum):
    """What is done at each interval. The values are those of the engine's `Task`."""

    REPLACEMENT = "replacement"
    RESTORING_INSPECTION = "restoring_inspection"
    INSPECTION = "inspection"


UNITS: dict[str, str] = {
    Unit.HOURS: "Hours",
    Unit.SORTIES: "Sorties",
    Unit.CYCLES: "Cycles",
    Unit.DAYS: "Days",
}
METERS = (Unit.HOURS, Unit.SORTIES, Unit.CYCLES)
ENGINE_METERS = (Unit.HOURS, Unit.CYCLES)

KINDS: dict[str, str] = {
    EventKind.INSTALL: "Install",
    EventKind.REMOVE: "Removal",
    EventKind.INSPECT: "Inspection",
    EventKind.OVERHAUL: "Overhaul",
    EventKind.SCRAP: "Scrap",
    EventKind.READING: "Meter reading",
    EventKind.STATUS: "Present age",
}
REMOVAL_REASONS: dict[str, str] = {
    Reason.FAILURE: "Failure",
    Reason.DEFECT: "Defect found at inspection",
    Reason.NO_FAULT_FOUND: "No fault found",
    Reason.SCHEDULED: "Scheduled",
    Reason.CANNIBALISED: "Cannibalised",
    Reason.MODIFICATION: "Modification",
    Reason.OTHER: "Other, not a failure",
}
FINDINGS: dict[str, str] = {
    Reason.CLEAR: "Clear",
    Reason.DEFECT: REMOVAL_REASONS[Reason.DEFECT],
    Reason.NO_FAULT_FOUND: REMOVAL_REASONS[Reason.NO_FAULT_FOUND],
}
METER_CHANGES: dict[str, str] = {Reason.METER_REPLACED: "First reading of a new meter"}
PLACES: dict[str, str] = {
    Place.INSTALLED: "Installed",
    Place.STORED: "On the shelf",
    Place.SCRAPPED: "Scrapped",
}
REASONS = REMOVAL_REASONS | FINDINGS | PLACES | METER_CHANGES

FAILURES = (Reason.FAILURE, Reason.DEFECT)
UNSCHEDULED = (*FAILURES, Reason.NO_FAULT_FOUND)

TASKS: dict[str, str] = {
    Task.REPLACEMENT: "Replacement or overhaul",
    Task.RESTORING_INSPECTION: "Inspection that restores the part",
    Task.INSPECTION: "Inspection that does not restore it",
}


# A part's rows with no serial are kept under the serial "". The others come from hand entry, and
# from files that release 1.0.0 stored.
NO_SERIALS = frozenset({"", "UNK", "UNKN", "UNKNOWN", "NSN", "N/A", "NO SERIAL", '"', "〃"})


def is_unnamed(serial: str) -> bool:
    """Return whether a serial only says that there is none."""
    return serial.upper() in NO_SERIALS


def symbol(unit: str) -> str:
    """Return a unit as it follows a number."""
    return "h" if unit == Unit.HOURS else str(unit)


# The longest calendar limit, in months.
LONGEST_CALENDAR_LIMIT = 1200
# The limits of a part's turnaround, in days, and of its fill rate.
LONGEST_TURNAROUND = 3650
FILL_PERCENTS = (50, 99.9)
