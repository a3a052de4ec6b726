"""Setting a file's events against the stored ones: which are new, repeated or changed."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Q

from ...models import Event
from ...terms import EventKind
from ..files.cells import NumericName
from ..layouts.base import Record
from ..layouts.rows import Reading
from ..problems import Problem
from .event_rows import (
    AGES,
    AIRCRAFT,
    CONTENT_COLUMNS,
    DATE,
    FIGURES,
    FITTING,
    HEAD,
    INSTALLED_ON,
    KIND,
    LABELS,
    METERS,
    NO_METERS,
    PART,
    SERIAL,
    SOURCE,
    UNDATED,
    Row,
)
from .names import PROVISIONAL, Names

CONFLICT = "Conflicts with a stored event"
# A record's fields up to its position, which need looking up, and those stored as they are.
NAMED = slice(Record._fields.index("installed_on"))
AS_GIVEN = slice(NAMED.stop, Record._fields.index("code") + 1)


@dataclass
class Outcome:
    new: list[Row] = field(default_factory=list)
    # (stored event, its replacement), for changed rows that the planner lets win.
    replacements: list[tuple[int, Row]] = field(default_factory=list)
    conflicts: list[Problem] = field(default_factory=list)
    # Stored event, sheet and row, one after another, for each event that is already stored.
    repeats: array[int] = field(default_factory=lambda: array("q"))
    duplicates: dict[int, int] = field(default_factory=dict)
    # The parts that the file's events name, and the aircraft whose meters they give.
    parts: set[int] = field(default_factory=set)
    metered: set[int] = field(default_factory=set)


def reconcile(
    readings: Sequence[Reading],
    names: Names,
    as_of: dict[int, date],
    replace: bool,
    by_hand: bool = False,
) -> Outcome:
    """Return the file's events sorted into new, repeated and changed.

    A row that was corrected must not come back with next month's export, so voided events count as
    stored; but `by_hand`, a planner may enter one again.
    """
    events = list(_with_ids(readings, names, as_of))
    contents = array("q", map(_content, events))
    stored, standing = _stored(events, contents, with_voided=not by_hand)
    replaced: set[int] = set()
    outcome, seen = Outcome(), set()
    outcome.parts = {event[PART] for event in events} - {None}
    outcome.metered = {event[AIRCRAFT] for event in events if event[METERS] != NO_METERS}
    pairs = zip(events, contents, strict=True)
    for (sheet, row), group in groupby(pairs, key=lambda pair: pair[0][SOURCE]):
        fresh, changed, repeats = [], [], list[int]()
        for event, content in group:
            if content in stored:
                repeats += stored[content], sheet, row
            elif content not in seen:
                rivals = standing.get(_identity(event), ()) if standing else ()
                rival = next((pk for pk in rivals if pk not in replaced), None)
                if rival is None:
                    fresh.append((event, content))
                else:
                    changed.append((rival, event, content))
        if changed and not replace:
            first_rival, _, _ = changed[0]
            outcome.conflicts.append(Problem(sheet, row, CONFLICT, str(first_rival)))
            continue
        for rival, event, content in changed:
            outcome.replacements.append((rival, event))
            replaced.add(rival)
            seen.add(content)
        for event, content in fresh:
            outcome.new.append(event)
            seen.add(content)
        outcome.repeats.extend(repeats)
        if not (fresh or changed):
            outcome.duplicates[sheet] = outcome.duplicates.get(sheet, 0) + 1
    outcome.conflicts = _explained(outcome.conflicts, events)
    return outcome


def _with_ids(readings: Sequence[Reading], names: Names, as_of: dict[int, date]) -> Iterator[Row]:
    """Yield each record as a row with ids.

    Empties the readings' records as it goes, so that a large file is not held twice.
    """
    named = {
        (r.part, r.serial, type(r.serial) is NumericName)
        for reading in readings
        for r in reading.records
    }
    serials: dict[Any, int | None] = {
        **names.serials((part, serial, numeric) for part, serial, numeric in named if serial)
    }
    parts = {part: names.part(part) if part else None for part in {part for part, _, _ in named}}
    for reading in readings:
        tails = sorted({record.aircraft for record in reading.records})
        aircraft = {tail: names.aircraft(tail) if tail else None for tail in tails}
        records, index, assumed = reading.records, reading.index, as_of[reading.index]
        records.reverse()
        for row in reading.rows:
            record = records.pop()
            kind, day, part, serial, tail, position = record[NAMED]
            yield (
                kind,
                day or max(assumed, record.installed_on or assumed),
                day is None,
                parts[part],
                serials.get((part, serial, type(serial) is NumericName)),
                aircraft[tail],
                str(position),
                *record[AS_GIVEN],
                index,
                row,
            )


def _content(event: Row) -> int:
    """Return a hash of what an event says. Hashes save memory, and are never stored."""
    # The same figure may come as 1234:20 from one export and 1234.33 from the next.
    figures = [None if figure is None else round(figure * 100) for figure in event[FIGURES]]
    when = event[UNDATED] or event[DATE]
    return hash((event[KIND], when, event[FITTING], *figures, event[LABELS]))


def _identity(event: Row) -> int:
    """Return a hash of what makes two rows the same event, even if their other cells differ."""
    kind, day, undated, _, serial, aircraft, _, installed_on = event[HEAD]
    if kind == EventKind.READING:
        return hash((kind, day, aircraft, *(meter is None for meter in event[METERS])))
    if kind == EventKind.REMOVE and installed_on:
        return hash((kind, serial, installed_on, "period"))
    return hash((kind, serial, event[AGES] if undated else day))


def _stored(
    events: list[Row], contents: Sequence[int], with_voided: bool
) -> tuple[dict[int, int], dict[int, list[int]]]:
    """Return the stored events that the file repeats, by content, and the others by identity.

    Only one of the others can be what a changed row used to say.
    """
    stored: dict[int, int] = {}
    standing: dict[int, list[int]] = {}
    known = [e for e in events if (e[SERIAL] or e[AIRCRAFT]) < PROVISIONAL]
    if not known:
        return stored, standing
    days = [event[DATE] for event in known]
    scope = Q(date__range=(min(days), max(days)))
    if starts := [event[INSTALLED_ON] for event in known if event[INSTALLED_ON]]:
        scope = Q(date__gte=min(*starts, *days))
    if any(event[UNDATED] for event in known):
        scope |= Q(undated=True)
    rows = Event.objects.filter(scope).values_list(*CONTENT_COLUMNS, "voided", "pk")
    wanted = set(contents)
    for event in rows.iterator(20_000):
        *_, voided, pk = event
        if (content := _content(event)) not in wanted:
            if not voided:
                standing.setdefault(_identity(event), []).append(pk)
        elif not voided or (with_voided and content not in stored):
            stored[content] = pk
    return stored, standing


def _explained(conflicts: list[Problem], events: list[Row]) -> list[Problem]:
    """Return the conflicts, each with words about what differs in place of its stored id."""
    places = {(problem.sheet, problem.row) for problem in conflicts}
    theirs = {(*e[SOURCE], e[KIND]): e for e in events if e[SOURCE] in places} if places else {}
    stored = Event.objects.select_related("upload").defer(
        "upload__problem_data", "upload__duplicate_data", "upload__report"
    )
    rivals = stored.in_bulk([int(problem.detail) for problem in conflicts])
    explained = []
    for problem in conflicts:
        rival = rivals[int(problem.detail)]
        changes = []
        event = theirs[problem.sheet, problem.row, rival.kind]
        for name, value in zip(CONTENT_COLUMNS, event, strict=False):
            was = getattr(rival, name)
            if was != value and name.endswith("_id"):
                changes.append(f"the {name.removesuffix('_id')} differs")
            elif was != value:
                changes.append(f"{name.replace('_', ' ')} was {_shown(was)}, now {_shown(value)}")
        explained.append(problem._replace(detail=f"{'; '.join(changes)} ({rival.source})"))
    return explained


def _shown(value: Any) -> str:
    if value in (None, ""):
        return "empty"
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)
