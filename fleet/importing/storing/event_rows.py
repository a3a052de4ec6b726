"""An event on its way to the database: a plain tuple, since a file can hold millions."""

from typing import Any

Row = tuple[Any, ...]

COLUMNS = (
    "kind",
    "date",
    "undated",
    "part_id",
    "serial_id",
    "aircraft_id",
    "engine_id",
    "position",
    "installed_on",
    "tsn",
    "tso",
    "tsi",
    "aircraft_hours",
    "aircraft_sorties",
    "aircraft_cycles",
    "engine_hours",
    "engine_cycles",
    "reason",
    "mode",
    "group",
    "code",
    "factors",
    "sheet",
    "row",
)

_at = COLUMNS.index


def _span(first: str, last: str) -> slice:
    return slice(_at(first), _at(last) + 1)


KIND = _at("kind")
DATE = _at("date")
UNDATED = _at("undated")
PART = _at("part_id")
SERIAL = _at("serial_id")
AIRCRAFT = _at("aircraft_id")
ENGINE = _at("engine_id")
FACTORS = _at("factors")
INSTALLED_ON = _at("installed_on")

# What says which event it is, and everything after that.
HEAD = _span("kind", "installed_on")
TAIL = _span("tsn", "row")

IDS = _span("part_id", "engine_id")
AGES = _span("tsn", "tsi")
METERS = _span("aircraft_hours", "aircraft_cycles")
ENGINE_METERS = _span("engine_hours", "engine_cycles")
FIGURES = _span("tsn", "engine_cycles")
LABELS = _span("reason", "group")
SOURCE = _span("sheet", "row")

# Two events are the same if these agree, however and wherever their files wrote them.
CONTENT_COLUMNS = COLUMNS[_span("kind", "group")]
EVENT_COLUMNS = COLUMNS[_span("kind", "code")]
NO_METERS = (None, None, None)
NO_ENGINE_METERS = (None, None)
