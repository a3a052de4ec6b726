"""A stored part's unscheduled removals, with an aircraft, a position or a unit as the system."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from functools import reduce

from fleet.ledger.late_logs import late_for_part
from fleet.ledger.source import Source
from fleet.ledger.types import Ledger, Stint
from fleet.models import Part
from fleet.terms import UNSCHEDULED, Unit

from ...engine.recurrence.histories import Span, System, holds, joined, shared
from ...studies.late_logs import late_sentence
from .coverage import DAY, Ages, Coverage, coverage
from .subject import Row, Subject

NOT_WATCHED = "It is outside the time watched"
NO_METER = "No readings give its system's age"
NO_PLACE = "Its place or date is not known"
IN_DOUBT = "Its unit's age or history is in doubt"


class Per(StrEnum):
    AIRCRAFT = "aircraft"
    POSITION = "position"
    UNIT = "unit"


@dataclass
class Period:
    """A stint, with the row of the unscheduled removal that ended it, if one did."""

    stint: Stint
    removal: Row | None = None


@dataclass
class Place:
    """An aircraft or an engine, and the part's periods on it by position."""

    ages: Ages | None
    positions: dict[str, list[Period]] = field(default_factory=lambda: defaultdict(list))


def part_subject(part: Part, per: Per | None = None) -> tuple[Subject, Per]:
    """Return the part's systems, and what one is: an aircraft, unless the records name none."""
    source = Source()
    ledger = source.ledger(part, source.serials(part))
    if per is None:
        per = Per.AIRCRAFT if any(s.aircraft or s.engine for s in ledger.stints) else Per.UNIT
    subject = Subject([], part.symbol)
    periods = _periods(part, ledger, subject.rows)
    if covered := _coverage(ledger):
        _note_coverage(subject, covered)
        if late := late_for_part(ledger, source):
            covered = replace(covered, end=min(covered.end, max(late.values())))
            subject.quiet = True
            subject.notes.append(f"{late_sentence(late, source)} The time after it is left out.")
        if per == Per.UNIT:
            _add_units(subject, periods, ledger, covered)
        else:
            _add_places(subject, _places(subject, part, source, periods, covered), covered, per)
        if not ledger.fitted:
            subject.notes.append(
                "No unit is on record as still fitted. Systems that never had a removal may be "
                "missing, which would make the mean count too high."
            )
    return subject, per


def _periods(part: Part, ledger: Ledger, rows: list[Row]) -> list[Period]:
    """Return the stints with their removals, and add every unscheduled removal to `rows`."""
    endings: dict[tuple[str, date | None], list[Row | None]] = defaultdict(list)
    for serial, day, reason, _ in ledger.removals:
        row = None
        if reason in UNSCHEDULED:
            stored = ledger.unnamed.get(serial, serial)
            row = Row("", part.pk, part.number, stored, day, None, NO_PLACE)
            rows.append(row)
        if day:
            endings[serial, day].append(row)
    periods = []
    for stint in ledger.stints:
        waiting = endings.get((stint.serial, stint.end))
        periods.append(Period(stint, waiting.pop(0) if waiting else None))
    return periods


def _coverage(ledger: Ledger) -> Coverage | None:
    removed = [removal.date for removal in ledger.removals if removal.date]
    days = [stint.start for stint in ledger.stints if stint.start] + removed
    # A removal with no date could have been at any age, so nothing can be counted by age.
    if not days or not ledger.last_date or len(removed) < len(ledger.removals):
        return None
    if not removed:
        return Coverage(min(days), ledger.last_date)
    return coverage(min(days), ledger.last_date, min(removed), max(removed), len(removed))


def _note_coverage(subject: Subject, covered: Coverage) -> None:
    subject.quiet = covered.starts_late or covered.ends_early
    if covered.starts_late:
        subject.notes.append(
            f"The first removal on record is on {covered.start + DAY}, long after the first "
            "install. The log may start late, so the time before it is left out. If the log is "
            "complete, removals have become more frequent since that time."
        )
    if covered.ends_early:
        subject.notes.append(
            f"The last removal on record is on {covered.end}, long before the last record. The "
            "log may be behind, so the time after it is left out. If the log is complete, "
            "removals have stopped."
        )


def _places(
    subject: Subject, part: Part, source: Source, periods: list[Period], covered: Coverage
) -> dict[str, Place]:
    """Return the aircraft and engines by name. If none has readings, age is counted in days."""
    places: dict[str, Place] = {}
    for period in periods:
        stint = period.stint
        if stint.engine and (stint.by_engine or len(source.moves(stint.engine)) > 1):
            # An engine that moves takes the part along, so no one aircraft's meter ages it.
            name = f"Engine {source.engines[stint.engine].number}"
            meter = source.engine_meter(part.unit, stint.engine)
        elif stint.aircraft:
            name = source.aircraft[stint.aircraft].tail
            meter = source.aircraft_meter(part.unit, stint.aircraft)
        else:
            continue
        if name not in places:
            places[name] = Place(Ages.by_meter(meter))
        places[name].positions[stint.position.upper()].append(period)
    absent = [a for a in source.aircraft.values() if not a.same_as_id and a.tail not in places]
    if not places:
        subject.notes.append("Its records name no aircraft. Look at the trend per unit instead.")
    elif absent and not any(period.stint.engine for period in periods):
        subject.notes.append(
            f"The part has no record on {len(absent):,} of the aircraft. If they carry it and "
            "have had no removal, the mean count is too high."
        )
    subject.age_title = f"Age of the aircraft or engine ({part.symbol})"
    if places and not any(place.ages for place in places.values()):
        subject.unit, subject.age_title = "days", "Days since the system's first record"
        if part.unit != Unit.DAYS:
            subject.notes.append(
                "There are no meter readings, so age is in days. More flying would look like a "
                "worse part."
            )
        for place in places.values():
            starts = (p.stint.start for own in place.positions.values() for p in own)
            place.ages = Ages.by_calendar(min(day or covered.start for day in starts), covered.end)
    return places


def _add_places(subject: Subject, places: dict[str, Place], covered: Coverage, per: Per) -> None:
    for name, place in sorted(places.items()):
        positions = place.positions
        everywhere = [period for own in positions.values() for period in own]
        if not place.ages:
            _leave_out(everywhere, name, NO_METER)
            continue
        if per == Per.POSITION:
            _leave_out(positions.pop("", []), name, "Its position is not known")
            groups = {f"{name}, {position}": [own] for position, own in sorted(positions.items())}
        else:
            groups = {name: [everywhere] if "" in positions else list(positions.values())}
        for label, group in groups.items():
            # A position whose records begin later would otherwise look like a rise in the rate.
            spans = reduce(shared, [_watched(own, place.ages, covered) for own in group])
            rows = [period.removal for own in group for period in own if period.removal]
            for row in rows:
                if row.date and place.ages.first <= row.date <= place.ages.last:
                    row.age = place.ages.on(row.date)
            _add_system(subject, label, spans, rows)


def _watched(periods: list[Period], ages: Ages, covered: Coverage) -> list[Span]:
    """Return the ages at which a unit is known to have been fitted, while the log was kept."""
    spans = [
        (ages.on(period.stint.start or covered.start), ages.on(period.stint.end or covered.end))
        for period in periods
    ]
    if not any(period.stint.start for period in periods):
        # A log of removals alone does not show the unit that went on after the last one.
        spans.append((ages.on(covered.start), ages.on(covered.end)))
    return shared(joined(spans), [(ages.on(covered.start), ages.on(covered.end))])


def _add_units(subject: Subject, periods: list[Period], ledger: Ledger, covered: Coverage) -> None:
    subject.age_title = f"Age of the unit, through its repairs ({subject.unit})"
    by_serial = defaultdict(list)
    for period in periods:
        by_serial[period.stint.serial].append(period)
    for serial, own in sorted(by_serial.items()):
        first = own[0].stint
        if serial in ledger.unnamed or not (first.lives and first.track):
            _leave_out(own, serial, IN_DOUBT)
            continue
        offset = first.lives[0].entry - first.track[0][1]
        spans, rows = [], []
        for index, period in enumerate(own):
            stint = period.stint
            if any(life.set_aside for life in stint.lives):
                # Its later ages rest on this one.
                _leave_out(own[index:], serial, IN_DOUBT)
                break
            uses = {day: max(use + offset, 0.0) for day, use in stint.track if day}
            if not (stint.start and uses):
                _leave_out([period], serial, "The date of its install is not known")
                continue
            ages = Ages(uses)
            spans.append((ages.on(covered.start), ages.on(covered.end)))
            if period.removal:
                period.removal.age = ages.on(ages.last)
                rows.append(period.removal)
        _add_system(subject, serial, joined(spans), rows)


def _add_system(subject: Subject, name: str, spans: list[Span], rows: list[Row]) -> None:
    events = []
    for row in rows:
        row.system, row.left_out = name, NO_METER if row.age is None else NOT_WATCHED
        if row.age is not None and holds(spans, row.age):
            row.left_out = ""
            events.append((row.age, 1))
    if spans:
        subject.systems.append(System(name, spans, events, (spans[-1][1], 1) in events))


def _leave_out(periods: list[Period], name: str, why: str) -> None:
    for period in periods:
        if period.removal:
            period.removal.system, period.removal.left_out = name, why
