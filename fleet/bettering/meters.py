"""Meters as they read before a correction. A changed reading ages every unit that it carried."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from datetime import date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q

from ..ledger.meters import (
    DAY,
    PK,
    UNDATED,
    Meter,
    from_summary,
    sound_points,
    summarise,
    summary_columns,
)
from ..ledger.source import Source
from ..ledger.types import Ledger
from ..models import Aircraft, Correction, Engine, Event, Part, Undoing, UndoneEvent
from ..terms import EventKind
from . import acts
from .changes import stored_after_a_failure
from .types import Act


class Reread(NamedTuple):
    """A reading that gave way: the row as a meter's summary takes it, and who changed it."""

    time: datetime
    row: tuple[Any, ...]
    act: Act


class EarlierMeter(Source):
    """The stored records, with one aircraft's or engine's changed readings as they first were."""

    def __init__(
        self, carrier: Aircraft | Engine, changed: list[Reread], without: Collection[int] = ()
    ) -> None:
        super().__init__()
        self.carrier, self.changed, self.without = carrier, changed, without

    def meter(self, carrier: Aircraft | Engine, unit: str) -> Meter | None:
        if carrier != self.carrier:
            return super().meter(carrier, unit)
        latest_first = sorted(self.changed, key=lambda one: one.time, reverse=True)
        earlier = {one.row[DAY]: one.row for one in latest_first}
        standing = carrier.history().filter(voided=False)
        rows = list(standing.values_list(*summary_columns(carrier.METER, [unit])))
        rows = [row for row in rows if row[DAY] not in earlier and row[PK] not in self.without]
        rows += earlier.values()
        summary = summarise(rows, [unit]).get(unit, {})

        def load() -> list[tuple[date, float]]:
            read = ((r[DAY], r[-1], r[PK]) for r in rows if r[-1] is not None and not r[UNDATED])
            return sound_points(summary, read)

        return from_summary(summary, load)


def earlier_meters(
    part: Part, ledger: Ledger, source: Source
) -> Iterator[tuple[Source, set[str], list[Act]]]:
    """Yield, for each changed meter, the records as they were, the units on it and the acts."""
    for model, known in ((Aircraft, "aircraft"), (Engine, "engines")):
        if part.unit not in model.UNITS:
            continue
        by_carrier: dict[int, list[Reread]] = {}
        for pk, reread in _changed(model.METER, part):
            present = source.airframes.get(pk, pk) if model is Aircraft else pk
            by_carrier.setdefault(present, []).append(reread)
        for pk, changed in by_carrier.items():
            names = {s.serial for s in ledger.stints if getattr(s, model.METER) == pk}
            if names:
                earlier = EarlierMeter(getattr(source, known)[pk], changed)
                yield earlier, names, list(dict.fromkeys(one.act for one in changed))
        failed = {life.serial for life in ledger.lives if life.upper is not None}
        failed_on: dict[int, set[str]] = {}
        for stint in ledger.stints:
            if stint.serial in failed and (pk := getattr(stint, model.METER)):
                failed_on.setdefault(pk, set()).add(stint.serial)
        for pk, names in sorted(failed_on.items()):
            carrier = getattr(source, known)[pk]
            if backdated := _backdated_new_meter(part, carrier):
                late, act = backdated
                yield EarlierMeter(carrier, [], late), names, [act]


def _backdated_new_meter(part: Part, carrier: Aircraft | Engine) -> tuple[set[int], Act] | None:
    """Return the late readings and the act, if the meter was restarted before a stored failure.

    The old meter's last reading then adds to the failure's age, and contradicts nothing.
    """
    summary = carrier.meter(part.unit)
    # Reading an aircraft's whole history is slow, and a meter that never fell needs no look.
    if not (summary.get("replaced") or summary.get("suspects")):
        return None
    value = f"{carrier.METER}_{part.unit}"
    read = carrier.history().filter(voided=False).exclude(**{value: None})
    rows = read.order_by("date", "pk").values_list("pk", value, "upload")
    at_falls = [row for pair in pairwise(rows) if pair[1][1] < pair[0][1] for row in pair]
    late = stored_after_a_failure(part, carrier.METER).filter(kind=EventKind.READING)
    for pk, _, upload in at_falls:
        if late.filter(pk=pk).exists():
            why = "It is dated no later than a failure that was already on record."
            act = acts.put_on_record("A new meter was backdated", pk, upload, why)
            return set((late & carrier.history()).values_list("pk", flat=True)), act
    return None


def _changed(carrier: str, part: Part) -> Iterator[tuple[int, Reread]]:
    """Yield the readings that were voided or changed, with their aircraft's or engine's id."""
    key, value = f"{carrier}_id", f"{carrier}_{part.unit}"
    columns = summary_columns(carrier, [part.unit])
    same = Q(**{f"new__{name}": F(f"old__{name}") for name in (key, value, "date")})
    # The part's own events are taken back whole, with their readings.
    corrections = Correction.objects.filter(**{f"old__{value}__isnull": False})
    corrections = corrections.filter(Q(new=None) | Q(**{f"new__{value}": None}) | ~same)
    for correction in corrections.select_related("old", "user"):
        old = correction.old
        if old.part_id != part.pk:
            act = acts.corrected(correction)
            act = act._replace(what=f"A meter reading was {act.what.lower()}")
            row = tuple(getattr(old, name) for name in columns)
            yield getattr(old, key), Reread(correction.time, row, act)

    undoings = {one.upload_id: one for one in Undoing.objects.select_related("user")}
    if not undoings:
        return
    that_day = Event.objects.filter(voided=False, date=OuterRef("date"), **{key: OuterRef(key)})
    copies = UndoneEvent.objects.filter(
        Exists(that_day.exclude(**{value: None})),
        ~Exists(that_day.filter(**{value: OuterRef(value)})),
        part_id=None,
        kind=EventKind.READING,
    ).exclude(**{value: None})
    named: dict[int, Act] = {}
    for copy in copies:
        undoing, copy.id = undoings[copy.upload_id], -copy.id
        if copy.upload_id not in named:
            named[copy.upload_id] = acts.undone(undoing)
        row = tuple(getattr(copy, name) for name in columns)
        yield getattr(copy, key), Reread(undoing.time, row, named[copy.upload_id])
