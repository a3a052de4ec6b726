"""What a checked file would leave in the records, said before anything is stored."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ..layouts.rows import Reading
from ..storing.checking import Check
from ..storing.ledgers import ledgers_after
from . import figures, histories
from .figures import Figures


def read_back(result: Check) -> dict[str, Any]:
    """Return the report's `read_back` and `histories`. Call it before the file is stored."""
    if table := _life_table(result):
        totals = figures.of_table(table)
        return {"read_back": [asdict(totals)], "histories": histories.of_table(table, totals.unit)}
    parts, examples = [], histories.Histories()
    for number, unit, ledger in ledgers_after(result):
        if ledger.lives or ledger.removals:
            parts.append(asdict(figures.of_ledger(number, unit, ledger)))
            examples.consider(number, unit, ledger)
    return {"read_back": parts, "histories": examples.chosen()}


def figures_after(result: Check) -> list[Figures]:
    if table := _life_table(result):
        return [figures.of_table(table)]
    return [figures.of_ledger(*part) for part in ledgers_after(result)]


def _life_table(result: Check) -> Reading | None:
    readings = list(result.readings.values())
    if len(readings) == 1 and readings[0].layout.target == "lives" and not readings[0].missing:
        return readings[0]
    return None
