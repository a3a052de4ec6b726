"""Setting a file's events against the stored ones: which are new, repeated or changed."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby, repeat
from operator import attrgetter, itemgetter
from typing import Any

from django.db.models import Q

from ...models import Event
from ...terms import FAILURES
from ..files.cells import NumericName
from ..layouts.base import Record
from ..layouts.lost_rows import LostRow
from ..layouts.reading import Reading
from ..problems import Problem
from .added_factors import Additions, compare
from .event_rows import (
    AIRCRAFT,
    CONTENT_COLUMNS,
    DATE,
    ENGINE,
    FACTORS,
    INSTALLED_ON,
    KIND,
    METERS,
    NO_METERS,
    PART,
    SERIAL,
    SOURCE,
    UNDATED,
    Row,
)
from .names import PROVISIONAL, Names
from .sameness import Sameness

CONFLICT = "Conflicts with a stored event"
WHICH_AIRCRAFT = "The registration may have been another aircraft's on that date"
# A record's fields up to its position, which need looking up, and those stored as they are.
_at = Record._fields.index
NAMED = slice(_at("installed_on"))
FIGURES_GIVEN = slice(_at("installed_on"), _at("aircraft_cycles") + 1)
LABELS_GIVEN = slice(_at("reason"), _at("code") + 1)


@dataclass
class Outcome:
    # Every event of the file, whatever became of it.
    compared: list[Row] = field(default_factory=list)
    new: list[Row] = field(default_factory=list)
    # (stored event, its replacement), for changed rows that the planner lets win.
    replacements: list[tuple[int, Row]] = field(default_factory=list)
    conflicts: list[Problem] = field(default_factory=list)
    # Stored event, sheet and row, one after another, for each event that is already stored.
    repeats: array[int] = field(default_factory=lambda: array("q"))
    duplicates: dict[int, int] = field(default_factory=dict)
    # What those rows say of factors that the stored events do not.
    factors: Additions = field(default_factory=Additions)
    # The parts that the file's events name, and the aircraft and engines through which they may
    # age other parts.
    parts: set[int] = field(default_factory=set)
    metered: set[int] = field(default_factory=set)
    engines: set[int] = field(default_factory=set)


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
    unclear: dict[Row, Problem] = {}
    events = list(_with_ids(readings, names, as_of, unclear))
    if unclear:
        events = [event for event in events if event[SOURCE] not in unclear]
    same = Sameness(names)
    contents = array("q", map(same.content, events, repeat(Counter[int]())))
    stored, standing = _stored(events, contents, same, with_voided=not by_hand)
    replaced: set[int] = set()
    outcome, seen = Outcome(events), set()
    outcome.parts = set(map(itemgetter(PART), events)) - {None}
    outcome.engines = set(map(itemgetter(ENGINE), events)) - {None}
    outcome.metered = {event[AIRCRAFT] for event in events if event[METERS] != NO_METERS}
    outcome.metered |= {claim.aircraft for claim in names.airframes.new_claims}
    described: dict[int, tuple[str, int, int]] = {}
    pairs = zip(events, contents, strict=True)
    for (sheet, row), group in groupby(pairs, key=lambda pair: pair[0][SOURCE]):
        fresh, repeats = [], list[int]()
        changed: list[tuple[int, Row, int]] = []
        for event, content in group:
            if content in stored:
                repeats += stored[content], sheet, row
                if event[FACTORS]:
                    described.setdefault(stored[content], (event[FACTORS], sheet, row))
            elif content not in seen:
                rival = None
                if standing:
                    taken = [pk for pk, _, _ in changed]
                    keys = same.looks_for(event, (sheet, row))
                    rivals = (pk for key in keys for pk in standing.get(key, ()))
                    rival = next((p for p in rivals if p not in replaced and p not in taken), None)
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
    outcome.conflicts = [*_explained(outcome.conflicts, events), *unclear.values()]
    if described and outcome.conflicts:
        # A rejected row gives nothing, not even to the one of its events that is unchanged.
        accepted = set(outcome.repeats[::3])
        described = {pk: said for pk, said in described.items() if pk in accepted}
    outcome.factors = compare(described)
    return outcome


def _with_ids(
    readings: Sequence[Reading], names: Names, as_of: dict[int, date], unclear: dict[Row, Problem]
) -> Iterator[Row]:
    """Yield each record as a row with ids, and note in `unclear` the rows of unknown aircraft.

    Empties the readings' records as it goes, so that a large file is not held twice.
    """
    named = {
        (r.part, r.serial, type(r.serial) is NumericName)
        for reading in readings
        for r in reading.records
    }
    serials: dict[Any, int | None] = {
        **names.serials((part, serial, numeric) for part, serial, numeric in named if part)
    }
    parts = {part: names.part(part) if part else None for part in {part for part, _, _ in named}}
    airframes = names.airframes
    carriers = sorted(
        {key for r in readings for key in map(attrgetter("aircraft", "msn", "engine"), r.records)}
    )
    if any(msn for _, msn, _ in carriers):
        airframes.learn(_registrations(readings, as_of))
    pairs = dict.fromkeys((tail, msn) for tail, msn, _ in carriers if tail or msn)
    aircraft = {pair: airframes.find(*pair) for pair in pairs}
    engines = {engine: names.engine(engine) for _, _, engine in carriers if engine}
    for reading in readings:
        records, index, assumed = reading.records, reading.index, as_of[reading.index]
        records.reverse()
        for row in reading.rows:
            record = records.pop()
            kind, day, part, serial, tail, position = record[NAMED]
            when = day or max(assumed, record.installed_on or assumed)
            on = aircraft.get((tail, record.msn))
            if tail and not on and not (on := airframes.on(tail, when)):
                detail = f"{tail} on {when}; give the row its MSN"
                unclear[index, row] = Problem(index, row, WHICH_AIRCRAFT, detail)
                if part:
                    reading.lost.append(LostRow(part, serial, day, record.reason in FAILURES))
            yield (
                kind,
                when,
                day is None,
                parts[part],
                serials.get((part, serial, type(serial) is NumericName)),
                on,
                engines.get(record.engine),
                str(position),
                *record[FIGURES_GIVEN],
                record.engine_hours,
                record.engine_cycles,
                *record[LABELS_GIVEN],
                record.factors,
                index,
                row,
            )


def _registrations(
    readings: Sequence[Reading], as_of: dict[int, date]
) -> dict[tuple[str, str], tuple[date, date]]:
    """Return the first and last day on which the file pairs each registration with an MSN."""
    spans: dict[tuple[str, str], tuple[date, date]] = {}
    for reading in readings:
        for tail, msn, dated in set(map(attrgetter("aircraft", "msn", "date"), reading.records)):
            if msn:
                key, day = (str(tail or msn), str(msn)), dated or as_of[reading.index]
                first, last = spans.get(key, (day, day))
                spans[key] = min(first, day), max(last, day)
    return spans


def _stored(
    events: list[Row], contents: Sequence[int], same: Sameness, with_voided: bool
) -> tuple[dict[int, int], dict[int, list[int]]]:
    """Return the stored events that the file repeats, by content, and the others by identity.

    Only one of the others can be what a changed row used to say.
    """
    stored: dict[int, int] = {}
    standing: dict[int, list[int]] = {}
    # A new name may still be a stored event's: a serial filled in, or a new registration.
    unnamed = {part for part in same.unnamed.values() if part < PROVISIONAL}
    renamed = {*same.same_as, *same.same_as.values(), *same.first_holders}
    if not Event.objects.exists():
        return stored, standing
    known = [
        e
        for e in events
        if (e[SERIAL] or min(e[AIRCRAFT] or PROVISIONAL, e[ENGINE] or PROVISIONAL)) < PROVISIONAL
        or e[PART] in unnamed
        or e[AIRCRAFT] in renamed
    ]
    if not known:
        return stored, standing
    days = [event[DATE] for event in known]
    scope = Q(date__range=(min(days), max(days)))
    if starts := [event[INSTALLED_ON] for event in known if event[INSTALLED_ON]]:
        scope = Q(date__gte=min(*starts, *days))
    if any(event[UNDATED] for event in known):
        scope |= Q(undated=True)
    wanted, seen = set(contents), Counter[int]()
    columns = (*CONTENT_COLUMNS, "sheet", "row", "pk")
    for event in Event.objects.filter(scope, voided=False).values_list(*columns).iterator(20_000):
        if (content := same.content(event, seen)) in wanted:
            stored[content] = event[-1]
        else:
            for key in same.stands_for(event, event[-3:-1]):
                standing.setdefault(key, []).append(event[-1])
    if with_voided:
        voided = Event.objects.filter(scope, voided=True)
        for event in voided.values_list(*columns).iterator(20_000):
            if (content := same.content(event, seen)) in wanted:
                stored.setdefault(content, event[-1])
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
