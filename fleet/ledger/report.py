"""A ledger as JSON, for the command line and the API."""

from typing import Any

from .types import Ledger, Life


def life_json(life: Life) -> dict[str, Any]:
    return {
        "serial": life.serial,
        "entry": life.entry,
        "lower": life.lower,
        "upper": life.upper,
        "mode": life.mode or None,
        "group": life.group or None,
        "set_aside": life.set_aside or None,
    }


def as_json(ledger: Ledger) -> dict[str, Any]:
    return {
        "lives": [life_json(life) for life in ledger.usable],
        "set_aside": [life_json(life) for life in ledger.set_aside],
        "warnings": [
            {"code": n.code, "serial": n.serial, "message": n.message} for n in ledger.notes
        ],
    }
