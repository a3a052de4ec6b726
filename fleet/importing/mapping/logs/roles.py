"""What a log's column can hold, whatever the layout, and the field that this is in each."""

from __future__ import annotations

from enum import StrEnum, auto
from typing import NamedTuple

from ....terms import METERS
from ..layout import LayoutName


class Holds(StrEnum):
    DATE = auto()
    EVENT = auto()
    PART = auto()
    SERIAL = auto()
    AIRCRAFT = auto()
    MSN = auto()
    ENGINE = auto()
    POSITION = auto()
    TSN = auto()
    TSO = auto()
    TSI = auto()
    METER = auto()
    ENGINE_METER = auto()
    REASON = auto()
    FINDING = auto()
    MODE = auto()
    PLACE = auto()
    VOID = auto()
    CONDITION = auto()
    GROUP = auto()
    NAME = auto()
    REMARK = auto()
    # Known to be harmless.
    NOTHING = auto()


class Side(StrEnum):
    """When a value holds: as the unit went on, as it came off, or now."""

    ON = auto()
    OFF = auto()
    NOW = auto()
    ANY = ""

    @property
    def opposite(self) -> Side:
        return Side.OFF if self == Side.ON else Side.ON


class Role(NamedTuple):
    holds: Holds
    side: Side = Side.ANY
    unit: str = ""


AGES = (Holds.TSN, Holds.TSO, Holds.TSI)
GAUGES = (Holds.METER, Holds.ENGINE_METER)
FIGURES = (*AGES, *GAUGES)
NOTHING = Role(Holds.NOTHING)


def field_key(layout: str, role: Role) -> str:
    """Return the layout's field for a role. The layout may turn out to have no such field."""
    holds, side, unit = role
    periods, changes = layout == LayoutName.PERIODS, layout == LayoutName.CHANGES
    if holds == Holds.DATE:
        if side == Side.ON and layout in (LayoutName.PERIODS, LayoutName.PRESENT_AGES):
            return "installed_on"
        return "removed_on" if periods and side != Side.NOW else "date"
    if holds in GAUGES:
        owner = "engine_" if holds == Holds.ENGINE_METER else ""
        if periods:
            return f"{owner}{unit}_{side or Side.OFF}"
        return f"{owner or 'aircraft_'}{unit}"
    if holds in (Holds.SERIAL, Holds.PART) and changes and side:
        return f"{holds}_{side}"
    if holds in (Holds.TSN, Holds.TSO):
        if changes:
            return f"{holds}_{side or Side.OFF}"
        if side == Side.ON and layout in (LayoutName.PERIODS, LayoutName.EVENTS):
            return f"{holds}_on"
    if holds in AGES and periods and side == Side.NOW:
        return f"{holds}_now"
    return str(holds)


def _roles_by_field() -> dict[str, Role]:
    roles: dict[str, Role] = {}
    for side in (Side.ANY, Side.OFF, Side.ON, Side.NOW):
        for holds in Holds:
            for unit in METERS if holds in GAUGES else ("",):
                role = Role(holds, side, str(unit))
                for layout in LayoutName:
                    key = field_key(layout, role)
                    sided = key.endswith("_off") or key == "removed_on"
                    roles.setdefault(key, role._replace(side=Side.OFF) if sided else role)
    return roles


ROLE_OF_FIELD = _roles_by_field()
