"""What a checked file would leave in the records, said before anything is stored."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, replace
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Count

from ...ledger.types import Ledger
from ...models import Event
from ..layouts.reading import Reading
from ..storing.checking import Check
from ..storing.event_rows import PART
from ..storing.ledgers import ledgers_after
from . import figures, histories
from .figures import Figures, counted

# Working out lives takes nearly as long as importing their events, so storing a file reads back
# only as many parts as have this many events between them. A preview has every part of the file.
MOST_EVENTS = 200_000
# The same for a file that itself has more than that, and for trying an answer.
FEW_EVENTS = 20_000


class Scope(NamedTuple):
    """A check that is narrowed to the parts to read back."""

    check: Check
    parts_left_out: int = 0
    # Whether it also has the parts that the file only ages, through their aircraft's meters.
    with_aged: bool = True


def read_back(result: Check, every_part: bool) -> dict[str, Any]:
    """Return the report's entries for the read-back. Call it before the file is stored."""
    if table := _life_table(result):
        totals = figures.of_table(table)
        return {"read_back": [asdict(totals)], "histories": histories.of_table(table, totals.unit)}
    room = FEW_EVENTS if len(result.events.new) > MOST_EVENTS else MOST_EVENTS
    scope = _scope(result, room, every_part)
    parts, examples = [], histories.Histories()
    for number, unit, ledger in _ledgers(scope.check):
        if ledger.lives or ledger.removals:
            parts.append(asdict(figures.of_ledger(number, unit, ledger)))
            examples.consider(number, unit, ledger)
    return {
        "read_back": parts,
        "histories": examples.chosen(),
        "read_back_note": _note(scope, room),
    }


def trial_figures(result: Check) -> tuple[list[Figures], int]:
    """Return the figures of as many parts as are quick to work out, and how many were not."""
    if table := _life_table(result):
        return [figures.of_table(table)], 0
    scope = _scope(result, FEW_EVENTS, every_part=False)
    return [figures.of_ledger(*part) for part in _ledgers(scope.check)], scope.parts_left_out


def _scope(result: Check, room: int, every_part: bool) -> Scope:
    events = result.events
    sizes = Counter(map(itemgetter(PART), events.new))
    sizes.update(dict(Event.objects.order_by().values_list("part").annotate(Count("pk"))))
    del sizes[None]
    if sizes.total() <= room:
        return Scope(result)
    chosen = set()
    for part in sorted(events.parts, key=lambda part: (sizes[part], part)):
        room -= sizes[part]
        if every_part or room >= 0:
            chosen.add(part)
    narrowed = replace(result, events=replace(events, parts=chosen, metered=set(), engines=set()))
    ages_others = bool((events.metered or events.engines) and sizes.keys() - events.parts)
    return Scope(narrowed, len(events.parts) - len(chosen), with_aged=not ages_others)


def _note(scope: Scope, room: int) -> str:
    if scope.parts_left_out:
        return (
            f"The read-back leaves out {counted(scope.parts_left_out, 'part')}, as storing "
            f"this file reads back at most {room:,} events. A preview has them all."
        )
    if not scope.with_aged:
        return "The read-back has the parts that the file names. Its meters may age others too."
    return ""


def _ledgers(result: Check) -> Iterator[tuple[str, str, Ledger]]:
    """Yield each part's ledger, freeing those before it.

    Ledgers hold reference cycles, and the collector is paused during an import. What exists
    already is frozen, so that a collection does not have to look through the whole file.
    """
    gc.freeze()
    try:
        for count, part in enumerate(ledgers_after(result), 1):
            yield part
            # A young collection finds most of it. The ledger in hand ages, and needs a full one.
            gc.collect(0 if count % 50 else 2)
    finally:
        gc.unfreeze()


def _life_table(result: Check) -> Reading | None:
    readings = list(result.readings.values())
    if len(readings) == 1 and readings[0].layout.target == "lives" and not readings[0].missing:
        return readings[0]
    return None
