"""A part's corrections, undone imports and backdated events, each with the way to take it back."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from django.db.models import Exists, IntegerField, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from ..ledger.source import Source
from ..ledger.types import Entry
from ..models import Correction, Event, Part, Undoing, UndoneEvent
from ..terms import FAILURES
from . import acts
from .comparing import by_serial, failures, unmatched
from .types import Act

TakeBack = Callable[[list[Entry]], list[Entry]]


@dataclass
class Change:
    """What one act did. For each serial it holds the way back, and the act to name."""

    time: datetime
    back: dict[str, list[TakeBack]] = field(default_factory=lambda: defaultdict(list))
    acts: dict[str, Act] = field(default_factory=dict)


def changes_of(part: Part, source: Source) -> list[Change]:
    """Return the changes to the part's own events, latest first."""
    found = [*_corrections(part, source), *_undoings(part, source), *_backdated(part, source)]
    return sorted(found, key=lambda change: change.time)[::-1]


def _corrections(part: Part, source: Source) -> Iterator[Change]:
    # Starting from the few corrections spares a pass over the part's events.
    mine = Correction.objects.filter(Q(old__part=part) | Q(new__part=part))
    corrections = list(mine.select_related("user", "old__serial", "new__serial").order_by("pk"))
    if not corrections:
        return
    voided = Event.objects.filter(part=part, voided=True)
    read = source.as_entries(part.unit, "serial_id", lambda columns: voided.values_list(*columns))
    olds = {entry.id: entry for _, entry in read}
    changes: dict[tuple[int | None, int | None], Change] = {}
    for correction in corrections:
        # All that one file replaced is one change.
        key = correction.upload_id, None if correction.upload_id else correction.pk
        change = changes.setdefault(key, Change(correction.time))
        old, new = correction.old, correction.new
        if new and new.serial and new.part_id == part.pk:
            change.back[new.serial.number].append(partial(_without, new.pk))
            change.acts.setdefault(new.serial.number, acts.corrected(correction))
        if old.serial and old.pk in olds:
            change.back[old.serial.number].append(partial(_with, olds[old.pk]))
            if old.reason or old.serial.number not in change.acts:
                change.acts[old.serial.number] = acts.corrected(correction)
    yield from changes.values()


def stored_after_a_failure(part: Part, same: str) -> QuerySet[Event]:
    """Return events dated no later than a stored failure with the `same` serial or carrier."""
    own_file = Coalesce(OuterRef("upload"), 0, output_field=IntegerField())
    stored_first = Event.objects.filter(
        Q(upload=None) | ~Q(upload=own_file),
        part=part,
        reason__in=FAILURES,
        date__gte=OuterRef("date"),
        pk__lt=OuterRef("pk"),
        **{same: OuterRef(same)},
    )
    late = Event.objects.filter(Exists(stored_first), voided=False)
    # What a correction put in is taken back with that correction.
    return late.exclude(pk__in=Correction.objects.exclude(new=None).values("new"))


def _backdated(part: Part, source: Source) -> Iterator[Change]:
    """Yield the events that were put in before a failure on record, and made it count later."""
    failed = Event.objects.filter(part=part, reason__in=FAILURES)
    late = stored_after_a_failure(part, "serial").filter(
        part=part, serial__in=failed.values("serial")
    )
    rows = dict(late.values_list("pk", "serial__number"))
    if not rows:
        return
    names = set(rows.values())
    now = {name: entries for name, entries in source.serials(part).items() if name in names}
    without = {name: [e for e in entries if e.id not in rows] for name, entries in now.items()}
    after = by_serial(source.ledger(part, now))
    before = by_serial(source.ledger(part, {name: e for name, e in without.items() if e}))
    change = Change(timezone.now())
    for name, lives in before.items():
        # A failure that is set aside, then or now, is listed as that.
        counted = [life for life in lives if not life.set_aside]
        aside = {life.ended for life in failures(after.get(name, ())) if life.set_aside}
        if any(life.ended not in aside for life in unmatched(counted, after.get(name, ()))):
            added = [entry for entry in now[name] if entry.id in rows]
            change.back[name] += [partial(_without, entry.id) for entry in added]
            why = "It is dated no later than a failure that was already on record."
            change.acts[name] = acts.recorded("Changed by a backdated event", added[-1], why)
    if change.back:
        yield change


def _without(pk: int, entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.id != pk]


def _with(old: Entry, entries: list[Entry]) -> list[Entry]:
    # It may have been entered again by hand.
    return entries if _content(old) in map(_content, entries) else [*entries, old]


def _undoings(part: Part, source: Source) -> Iterator[Change]:
    copies = UndoneEvent.objects.filter(part_id=part.pk)
    by_upload: dict[int | None, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for serial, entry in source.as_entries(
        part.unit, "serial", lambda columns: copies.values_list(*columns).iterator(20_000)
    ):
        # A copy's id must not be taken for that of a stored event.
        by_upload[entry.upload][serial].append(entry._replace(id=-entry.id))
    for undoing in Undoing.objects.filter(upload__in=list(by_upload)).select_related("user"):
        change, act = Change(undoing.time), acts.undone(undoing)
        for serial, gone in by_upload[undoing.upload_id].items():
            change.back[serial].append(partial(_put_back, gone, undoing.last_event))
            change.acts[serial] = act
        yield change


def _put_back(gone: list[Entry], last_event: int, entries: list[Entry]) -> list[Entry]:
    """Return a serial's events with the undone ones again, and without those in their place."""
    missing = Counter(map(_content, gone))
    kept, others = [], []
    for entry in entries:
        if missing[content := _content(entry)]:
            missing[content] -= 1
            kept.append(entry)
        else:
            others.append(entry)
    back = []
    for entry in gone:
        if missing[content := _content(entry)]:
            missing[content] -= 1
            back.append(entry)
    if not back:
        return entries
    first, last = min(entry.date for entry in gone), max(entry.date for entry in gone)
    undated, occasions = any(entry.undated for entry in gone), set(map(_occasion, back))
    for entry in others:
        covered = undated if entry.undated else first <= entry.date <= last
        if not (covered and entry.id > last_event) and _occasion(entry) not in occasions:
            kept.append(entry)
    return kept + back


def _occasion(entry: Entry) -> tuple[object, ...]:
    return entry.kind, entry.date, entry.aircraft, entry.engine, entry.position


def _content(entry: Entry) -> tuple[object, ...]:
    """Return what an event says, whichever file said it and on whichever day that was read."""
    said = entry[entry._fields.index("undated") : entry._fields.index("part")]
    return entry.kind, None if entry.undated else entry.date, *said
