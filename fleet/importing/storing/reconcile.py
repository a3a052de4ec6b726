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
from ..files.cells import NumericName
from ..layouts.rows import Reading
from ..problems import Problem
from .names import PROVISIONAL, Names

CONFLICT = "Conflicts with a stored event"
# An event is a tuple in this order. All but the last three make up its content.
COLUMNS = (
    "kind",
    "date",
    "undated",
    "part_id",
    "serial_id",
    "aircraft_id",
    "position",
    "installed_on",
    "tsn",
    "tso",
    "tsi",
    "aircraft_hours",
    "aircraft_sorties",
    "aircraft_cycles",
    "reason",
    "mode",
    "group",
    "code",
    "sheet",
    "row",
)
CONTENT = 17
Row = tuple[Any, ...]


@dataclass
class Outcome:
    new: list[Row] = field(default_factory=list)
    # (stored event, its replacement), for changed rows that the planner lets win.
    replacements: list[tuple[int, Row]] = field(default_factory=list)
    conflicts: list[Problem] = field(default_factory=list)
    # Stored event, sheet and row, one after another, for each event that is already stored.
    repeats: array[int] = field(default_factory=lambda: array("q"))
    duplicates: dict[int, int] = field(default_factory=dict)


def reconcile(
    readings: Sequence[Reading],
    names: Names,
    as_of: dict[int, date],
    replace: bool,
    by_hand: bool = False,
) -> Outcome:
    """A row that was corrected must not come back with next month's export, so voided events
    count as stored; but `by_hand`, a planner may enter one again.
    """
    events = list(_with_ids(readings, names, as_of))
    contents = array("q", map(_content, events))
    stored, standing = _stored(events, contents, with_voided=not by_hand)
    replaced: set[int] = set()
    outcome, seen = Outcome(), set()
    pairs = zip(events, contents, strict=True)
    for (sheet, row), group in groupby(pairs, key=lambda pair: pair[0][-2:]):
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
            outcome.conflicts.append(Problem(sheet, row, CONFLICT, str(changed[0][0])))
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
    """Empties the readings' records as it goes, so that a large file is not held twice."""
    named = {
        (r.part, r.serial, type(r.serial) is NumericName)
        for reading in readings
        for r in reading.records
    }
    serials: dict[Any, int | None] = {**names.serials(key for key in named if key[1])}
    parts = {part: names.part(part) if part else None for part in {key[0] for key in named}}
    for reading in readings:
        tails = sorted({record.aircraft for record in reading.records})
        aircraft = {tail: names.aircraft(tail) if tail else None for tail in tails}
        records, index, assumed = reading.records, reading.index, as_of[reading.index]
        records.reverse()
        for row in reading.rows:
            record = records.pop()
            kind, day, part, serial, tail, position = record[:6]
            yield (
                kind,
                day or max(assumed, record.installed_on or assumed),
                day is None,
                parts[part],
                serials.get((part, serial, type(serial) is NumericName)),
                aircraft[tail],
                str(position),
                *record[6:],
                index,
                row,
            )


def _content(event: Row) -> int:
    """Hashes stand in for the tuples to save memory. They are never stored."""
    # The same figure may come as 1234:20 from one export and 1234.33 from the next.
    figures = [figure and round(figure * 100) for figure in event[8:14]]
    return hash((event[0], event[2] or event[1], event[3:8], *figures, event[14:CONTENT]))


def _identity(event: Row) -> int:
    """What makes two rows the same event, even if their other cells differ."""
    kind, day, undated, _, serial, aircraft, _, installed_on = event[:8]
    if kind == "reading":
        return hash((kind, day, aircraft, *(meter is None for meter in event[11:14])))
    if kind == "remove" and installed_on:
        return hash((kind, serial, installed_on, "period"))
    return hash((kind, serial, event[8:11] if undated else day))


def _stored(
    events: list[Row], contents: Sequence[int], with_voided: bool
) -> tuple[dict[int, int], dict[int, list[int]]]:
    """The stored events that the file repeats, by content, and the others by identity: only one of
    those can be what a changed row used to say.
    """
    stored: dict[int, int] = {}
    standing: dict[int, list[int]] = {}
    known = [e for e in events if (e[4] or e[5]) < PROVISIONAL]
    if not known:
        return stored, standing
    days = [event[1] for event in known]
    scope = Q(date__range=(min(days), max(days)))
    if starts := [event[7] for event in known if event[7]]:
        scope = Q(date__gte=min(*starts, *days))
    if any(event[2] for event in known):
        scope |= Q(undated=True)
    rows = Event.objects.filter(scope).values_list(*COLUMNS[:CONTENT], "voided", "pk")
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
    """Turn each conflict's stored id into words about what differs."""
    places = {(problem.sheet, problem.row) for problem in conflicts}
    theirs = {(*e[-2:], e[0]): e for e in events if e[-2:] in places} if places else {}
    stored = Event.objects.select_related("upload").defer(
        "upload__problem_data", "upload__duplicate_data", "upload__report"
    )
    rivals = stored.in_bulk([int(problem.detail) for problem in conflicts])
    explained = []
    for problem in conflicts:
        rival = rivals[int(problem.detail)]
        changes = []
        for name, value in zip(COLUMNS[:CONTENT], theirs[*problem[:2], rival.kind], strict=False):
            was = getattr(rival, name)
            if was != value and name.endswith("_id"):
                changes.append(f"the {name[:-3]} differs")
            elif was != value:
                changes.append(f"{name.replace('_', ' ')} was {_shown(was)}, now {_shown(value)}")
        explained.append(problem._replace(detail=f"{'; '.join(changes)} ({rival.source})"))
    return explained


def _shown(value: Any) -> str:
    return (
        "empty"
        if value in (None, "")
        else f"{value:.10g}"
        if isinstance(value, float)
        else str(value)
    )
