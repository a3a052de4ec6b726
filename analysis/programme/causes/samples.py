"""The lives of a part or of a study, with the factors on record."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Q

from fleet.ledger.source import Source
from fleet.ledger.store import daily_use
from fleet.ledger.types import Ledger
from fleet.models import Event, Part
from fleet.terms import EventKind
from relweb.core.errors import Refused

from ...engine import Settings
from ...engine.wording.factors import Doubt, doubt
from ...engine.wording.numbers import counted
from ...studies.ledger_warnings import ledger_warnings
from ...studies.models import Study
from ...studies.narrowing import narrowed_rows
from ...studies.rows import UNDATED, Row, from_ledger
from ...studies.running import rows_of
from .bases import postings
from .choosing import Sample, choose
from .histories import BASE, GROUP, Histories, has_meaning
from .splitting import Piece, Splitter

Choices = Mapping[str, Any]
# The gaps in the records that can fall on one group more than another.
UNEVEN = ("rows_skipped", "unknown_entry", "stale_readings")


def of_part(part: Part, choices: Choices | None = None) -> Sample:
    """Return the part's sample from today's records, narrowed by a study's choices if given."""
    choices, source = choices or {}, Source()
    start, end = (
        date.fromisoformat(choices[key]) if choices.get(key) else None
        for key in ("date_from", "date_to")
    )
    serials = source.serials(part)
    ledger = source.ledger(part, serials)
    use = daily_use(part, ledger)
    if end:
        ledger = source.ledger(part, serials, end, use, hindsight=True)
    if (start or end) and (ledger.undated or (ledger.unplaced and end)):
        raise Refused(UNDATED)
    rows = from_ledger(ledger, start, use)
    excluded = choices.get("exclusions", {})
    kept = _narrowed([row for row in rows if row.key not in excluded], choices)

    events = part.events.filter(voided=False)
    described = events.filter(factors__isnull=False).values_list("pk", "factors")
    factors = {pk: values for pk, values in described if values}
    sheets = dict(events.filter(sheet__gt=0).values_list("pk", "sheet"))
    histories = Histories(ledger, serials, factors, sheets)
    splitter = Splitter(
        ledger,
        histories.known(),
        postings(_sightings(part, source)),
        {pk: aircraft.tail for pk, aircraft in source.aircraft.items()},
        {pk: engine.number for pk, engine in source.engines.items()},
        _moved_engines(ledger, source),
        use,
    )
    sample = choose(splitter.pieces(kept))
    if kept and not ledger.fitted:
        sample.cautions.append(
            "No unit is on record as still installed. If some are, this comparison is biased "
            "against whatever came into service last. Import the list of installed units."
        )
    if histories.sent_to_shop:
        sample.notes.append(doubt(Doubt.SENT_TO, "shop"))
    if len(sample.rows) > len(kept):
        sample.notes.append(
            "A unit that moved counts in each place only for the ages that it spent there."
        )
    if splitter.moved:
        sample.notes.append(
            "Units on engines that changed aircraft are compared by engine, and not by aircraft "
            "or base."
        )
    for advice in ledger_warnings(ledger, end, part.skipped.count()):
        if advice.code in UNEVEN:
            sample.notes.append(f"{advice.message} {advice.next_step}")
    return _with_losses(sample, rows)


def of_table(study: Study) -> Sample:
    """Return a life table's sample. Its only factor is its group."""
    rows = rows_of(study)
    kept = _narrowed(rows, study.choices)
    groups = ({GROUP: row.group} if has_meaning(row.group) else {} for row in kept)
    sample = choose([Piece(row, {}, group) for row, group in zip(kept, groups, strict=True)])
    return _with_losses(sample, rows)


def _narrowed(rows: list[Row], choices: Choices) -> list[Row]:
    try:
        settings = Settings(
            mode=choices.get("mode"),
            group=choices.get("group"),
            inspection_ages=tuple(choices.get("inspection_ages", ())),
        )
        return narrowed_rows(rows, settings)
    except ValueError as error:
        raise Refused(str(error)) from None


def _with_losses(sample: Sample, rows: list[Row]) -> Sample:
    """Return the sample with a note of the failures that no comparison can use."""
    lost = sum(r.units for r in rows if r.upper is not None and (r.left_out or r.upper == r.entry))
    if not lost:
        return sample
    note = f"Left out, as set aside or with no time in service: {counted(lost, 'failure')}."
    return replace(sample, notes=[*sample.notes, note])


def _sightings(part: Part, source: Source) -> Iterator[tuple[int, date, str]]:
    """Yield each aircraft, day and base that the part's rows and the meter readings give."""
    own = Q(part=part) | Q(part=None, kind=EventKind.READING)
    events = Event.objects.filter(own, voided=False, factors__has_key=BASE).exclude(aircraft=None)
    for aircraft, day, factors in events.values_list("aircraft", "date", "factors").iterator():
        if factors and has_meaning(factors[BASE]):
            yield source.airframes.get(aircraft) or aircraft, day, factors[BASE]


def _moved_engines(ledger: Ledger, source: Source) -> set[int]:
    engines = {stint.engine for stint in ledger.stints if stint.engine}
    moves = {engine: source.moves(engine) for engine in engines}
    return {
        engine
        for engine, own in moves.items()
        if len({end for move in own for end in (move.origin, move.to) if end}) > 1
    }
