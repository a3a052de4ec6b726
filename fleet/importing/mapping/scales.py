"""Figures that are not written as plain hours or cycles."""

from __future__ import annotations

from enum import StrEnum, auto

from ..problems import Fault


class Scale(StrEnum):
    PLAIN = auto()
    MINUTES = auto()
    CLOCK = auto()
    TENTHS = auto()
    HUNDREDS = auto()
    THOUSANDS = auto()


LABELS = {
    Scale.PLAIN: "As they stand",
    Scale.MINUTES: "In minutes",
    Scale.CLOCK: "As hours and minutes: 12.30 is twelve and a half",
    Scale.TENTHS: "In tenths: 125 is twelve and a half",
    Scale.HUNDREDS: "In hundreds",
    Scale.THOUSANDS: "In thousands",
}
FACTORS: dict[str, float] = {
    Scale.MINUTES: 1 / 60,
    Scale.TENTHS: 0.1,
    Scale.HUNDREDS: 100,
    Scale.THOUSANDS: 1000,
}


def rescaled(value: float, scale: str) -> float:
    """Return a figure in whole hours or cycles."""
    if scale != Scale.CLOCK:
        return round(value * FACTORS.get(scale, 1), 9)
    hours, minutes = divmod(round(value * 100), 100)
    if minutes >= 60:
        raise Fault("Not hours and minutes", f"{value:g}")
    return hours + minutes / 60
