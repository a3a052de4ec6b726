"""Factors: what a record says of a unit's circumstances, kept to find out what differs."""

from __future__ import annotations

import json
from collections.abc import Mapping
from enum import StrEnum, auto


class Factor(StrEnum):
    """The factors that are known by name. A planner may keep any other under its own."""

    BASE = auto()
    SUPPLIER = auto()
    SHOP = auto()
    BATCH = auto()
    CONDITION = auto()


def packed(factors: Mapping[str, str]) -> str | None:
    """Return the factors as the JSON text that `Event.factors` holds, or None if there are none."""
    return json.dumps(factors, sort_keys=True) if factors else None


def unpacked(text: str | None) -> dict[str, str]:
    return json.loads(text) if text else {}


def in_order(factors: Mapping[str, str] | None) -> list[tuple[str, str]]:
    """Return each name and value, with the known factors first."""
    given = factors or {}
    known = [factor.value for factor in Factor if factor in given]
    return [(name, given[name]) for name in (*known, *sorted(set(given) - set(known)))]


def listed(factors: Mapping[str, str] | None) -> str:
    return "; ".join(f"{name}: {value}" for name, value in in_order(factors))
