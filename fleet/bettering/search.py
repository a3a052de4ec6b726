"""Finding what made a part look better, by its effect on the part's lives.

Each change is taken back in turn, the lives are derived again, and they are set against today's.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from datetime import date
from functools import cache

from django.urls import reverse

from relweb.core.models import AuditEntry

from .. import terms
from ..ledger.source import Source
from ..ledger.store import ledger_of
from ..ledger.types import Entry, Ledger, Life
from ..models import Part, Upload
from ..terms import FAILURES, EventKind, Reason
from . import acts, codes
from .changes import changes_of
from .comparing import Comparison, age_of, by_serial
from .meters import earlier_meters
from .types import Act, Betterment, Kind, MadeBetter

# Past this many serials, one query for the whole part is quicker than one for each.
FEW_SERIALS = 100
# The part's settings that decide what counts as a failure, and at what age.
SETTINGS = ("unscheduled_is_failure", "repair_keeps_age")
# An import's report lists no more parts than this.
PARTS_LISTED = 50


def made_better(part: Part, ledger: Ledger | None = None) -> MadeBetter:
    """Return, as `.entries`, everything in the part's records that made it look better.

    That is each failure once on its record that now counts later, elsewhere or not at all, each
    serial whose use a change raised, and each row that an import went on without. `ledger` is the
    part's whole ledger, if the caller has it.
    """
    search = Search(part, ledger or ledger_of(part))
    search.take_back_changes()
    search.take_back_readings()
    search.take_back_meters()
    search.take_back_settings()
    found = search.comparison
    entries = [*found.entries, *_set_aside(search), *_rows_left_out(part)]
    entries.sort(key=lambda entry: (entry.kind, entry.age or 0, entry.serial))
    return MadeBetter(entries, found.lives() if entries else [], list(_untraced(part)))


class Search:
    def __init__(self, part: Part, ledger: Ledger) -> None:
        self.part, self.ledger, self.source = part, ledger, Source()
        self.present = by_serial(ledger)
        self.comparison = Comparison(self.present, part.symbol)
        self.loaded: dict[str, list[Entry]] = {}

    def standing(self, serials: Collection[str]) -> dict[str, list[Entry]]:
        """Return those serials' events as they stand."""
        missing = set(serials) - set(self.loaded)
        if len(missing) > FEW_SERIALS:
            self.loaded |= self.source.serials(self.part)
        elif missing:
            for pk in self.part.serials.filter(number__in=missing).values_list("pk", flat=True):
                self.loaded |= self.source.serials(self.part, pk)
        return {serial: self.loaded.setdefault(serial, []) for serial in serials}

    def lives(self, serials: Mapping[str, list[Entry]]) -> dict[str, list[Life]]:
        with_events = {serial: entries for serial, entries in serials.items() if entries}
        return by_serial(self.source.ledger(self.part, with_events))

    def take_back_changes(self) -> None:
        """Go back through the corrections and undone imports, one at a time."""
        changes = changes_of(self.part, self.source)
        events = self.standing({serial for change in changes for serial in change.back})
        after: dict[str, Sequence[Life]] = {
            serial: self.present.get(serial, []) for serial in events
        }
        for change in changes:
            earlier = {}
            for serial, ways in change.back.items():
                entries = events[serial]
                for way in ways:
                    entries = way(entries)
                if entries is not events[serial]:
                    earlier[serial] = events[serial] = entries
            before = self.lives(earlier)
            self.comparison.take(before, after, {s: [change.acts[s]] for s in earlier})
            after |= {serial: before.get(serial, []) for serial in earlier}

    def take_back_readings(self) -> None:
        """Read remapped codes as they sound, and removals as they were before the shop's word."""
        events = self.part.events.filter(voided=False)
        doubtful = events.exclude(reason__in=[*FAILURES, ""]).exclude(kind=EventKind.INSTALL)
        spelled = set(doubtful.values_list("kind", "reason", "code", "upload").distinct())
        for kind, reason, code, upload in sorted(spelled, key=str):
            if code and upload and codes.is_remapped(code, upload):
                rows = events.filter(kind=kind, reason=reason, code=code, upload=upload)
                why = f"The code “{code}” was read as “{terms.REASONS[reason]}”."
                if reason == Reason.NO_FAULT_FOUND:
                    why = f"The code “{code}” was overruled as no fault found."
                self._count_as_failures(
                    dict(rows.values_list("pk", "serial__number")),
                    acts.imported("Not counted as a failure", upload, why),
                )
        if any(row[:2] == (EventKind.INSPECT, Reason.NO_FAULT_FOUND) for row in spelled):
            findings = events.filter(kind=EventKind.INSPECT, reason=Reason.NO_FAULT_FOUND)
            self._ignore_findings(dict(findings.values_list("pk", "serial__number")))

    def _count_as_failures(self, rows: Mapping[int, str], act: Act) -> None:
        def failed(entry: Entry) -> Entry:
            if entry.kind == EventKind.INSPECT:
                return entry._replace(reason=Reason.DEFECT)
            return entry._replace(kind=EventKind.REMOVE, reason=Reason.FAILURE)

        serials = {
            serial: [failed(entry) if entry.id in rows else entry for entry in entries]
            for serial, entries in self.standing(set(rows.values())).items()
        }
        links = {serial: reverse("event", args=[pk]) for pk, serial in rows.items()}
        named = {serial: [act._replace(link=links[serial])] for serial in serials}
        self.comparison.take(self.lives(serials), self.present, named)

    def _ignore_findings(self, rows: Mapping[int, str]) -> None:
        standing = self.standing(set(rows.values()))
        serials = {s: [e for e in entries if e.id not in rows] for s, entries in standing.items()}
        before, named = self.lives(serials), {}
        for serial, entries in standing.items():
            failed = [life.upper is not None for life in before.get(serial, ())]
            if sum(failed) > sum(life.upper is not None for life in self.present.get(serial, ())):
                named[serial] = [
                    acts.recorded("Overruled by a shop finding", entry, "No fault was found.")
                    for entry in entries
                    if entry.id in rows
                ]
        self.comparison.take(before, self.present, named)

    def take_back_meters(self) -> None:
        for source, names, done in earlier_meters(self.part, self.ledger, self.source):
            serials = self.standing({self.ledger.unnamed.get(name, name) for name in names})
            serials = {serial: entries for serial, entries in serials.items() if entries}
            before = by_serial(source.ledger(self.part, serials))
            self.comparison.take(before, self.present, dict.fromkeys(serials, done))

    def take_back_settings(self) -> None:
        link = self.part.get_absolute_url()
        for name in SETTINGS:
            label, value = str(getattr(Part, name).field.verbose_name), getattr(self.part, name)
            trail = AuditEntry.objects.filter(link=link, before__has_key=label)
            if entry := trail.order_by("pk").last():
                was = copy(self.part)
                setattr(was, name, not value)
                what = f"“{label.capitalize()}” was switched {'on' if value else 'off'}"
                act = acts.act(what, entry.actor, entry.time, entry.reason, link)
                before = by_serial(ledger_of(was))
                self.comparison.take(before, self.present, {serial: [act] for serial in before})


def _set_aside(search: Search) -> Iterator[Betterment]:
    """Yield the failures that a contradiction keeps out, each with the event that contradicts."""
    ledger = search.ledger
    notes = {id(life): note for note in ledger.notes for life in note.lives}
    lives = [life for life in ledger.set_aside if life.upper is not None]
    lives = [life for life in lives if id(life) not in search.comparison.displaced]
    stored = [ledger.unnamed.get(life.serial, life.serial) for life in lives]
    causes = [notes[id(life)].serial for life in lives if id(life) in notes]
    standing = search.standing({*stored, *(ledger.unnamed.get(name, name) for name in causes)})
    events = {entry.id: entry for entries in standing.values() for entry in entries}
    imported = cache(acts.imported)
    for life, serial in zip(lives, stored, strict=True):
        note = notes.get(id(life))
        cause = events.get(note.event) if note else None
        cause = cause or min(standing[serial], key=lambda e: e.date != life.ended)
        why = note.message if note else f"{life.fault}."
        if cause.upload:
            act = imported("Contradicted", cause.upload, "")
            act = act._replace(why=why, link=reverse("event", args=[cause.id]))
        else:
            act = acts.recorded("Contradicted", cause, why)
        now = f"It is set aside: {life.fault.lower()}."
        yield Betterment(Kind.FAILURE, life.serial, age_of(life), life.ended, now, [act])


def _rows_left_out(part: Part) -> Iterator[Betterment]:
    now, imported = "It was not stored, and may be a failure.", cache(acts.imported)
    for upload, serial, day in part.skipped.values_list("upload", "serial", "date"):
        act = imported("Skipped as a bad row", upload, "The import went on without its bad rows.")
        yield Betterment(Kind.ROW, serial, None, day, now, [act])
    first_files: dict[tuple[str, date | None], int] = {}
    for row in codes.overruled_rows(part.pk):
        # Files that overlap hold the same row.
        if first_files.setdefault((row.serial, row.date), row.upload_id) == row.upload_id:
            act = imported("Not counted as a failure", row.upload_id, row.why)
            now = "It was not stored as a failure, and may be one."
            yield Betterment(Kind.ROW, row.serial, None, row.date, now, [act])


def _untraced(part: Part) -> Iterator[Act]:
    undone = Upload.objects.filter(state=Upload.State.UNDONE, undoing=None).order_by("pk")
    for pk, name, parts in undone.values_list("pk", "name", "report__parts"):
        if parts is None or part.pk in parts or len(parts) >= PARTS_LISTED:
            link = reverse("upload", args=[pk])
            yield acts.audited(f"The import of {name} was undone", link, "Undid an import")
