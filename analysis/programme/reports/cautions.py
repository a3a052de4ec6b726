"""What a month's report lacks, in sentences that say what to do about it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from fleet.ledger.late_logs import late_in_fleet
from fleet.ledger.source import Source
from fleet.models import SkippedRow
from fleet.terms import Unit

from ...engine.wording.numbers import counted, listed
from ...forecasts.from_records.months import month_end
from ...studies.late_logs import late_sentence
from ..figures.coverage import WEEKEND, log_ends
from ..figures.monthly import Figures
from ..figures.positions import Basis
from ..figures.series import Gap, number_of
from ..figures.spreading import LONG_GAP
from .lines import WINDOWS, YEAR, Line, months_of

PART_GAPS = {
    Gap.BEFORE_LOG: "Removals are not on record from the start of",
    Gap.AFTER_LOG: "Removals are not on record to the end of",
    Gap.MISSING_USE: "The use of some units is missing in",
    Gap.ESTIMATED_USE: "Unit use is only estimated for",
}
BASES = {
    Basis.INCOMPLETE: (
        "Units of {} that were never removed seem to be missing from the records, so a rate "
        "would be too high. Import the installed units, and check the quantity per aircraft."
    ),
    Basis.SOME_POSITIONS: (
        "Fewer positions are on record for {} than the quantity per aircraft. A part's rate is "
        "that of the positions on record, and its chapter lacks the removals from the others."
    ),
    Basis.QUANTITY: (
        "The log of {} lists only changes, so unit use is the quantity per aircraft times the use "
        "of the aircraft in that log. If another part number shares the positions, the rate is "
        "too low."
    ),
}


def cautions(
    figures: Figures, month: date, parts: Sequence[Line], aircraft: Sequence[Line]
) -> list[str]:
    if not figures.fleet.last:
        return ["There are no dated records. Import a log of removals and aircraft readings."]
    return [
        *_of_period(figures, month),
        *_of_aircraft(figures, month, aircraft),
        *_of_parts(figures, month, parts),
    ]


def _of_period(figures: Figures, month: date) -> Iterator[str]:
    fleet, end = figures.fleet, month_end(month)
    first, last = date.fromordinal(fleet.first), date.fromordinal(fleet.last)
    if end >= figures.today:
        yield f"{month:%B %Y} is not over, so it has no rates and its report cannot be issued."
    elif last < end:
        yield f"The records end on {last}, before the month does. Import the later ones."
    if first > months_of(month)[0]:
        yield f"The records begin on {first}, so a period that starts before then has no rate."
    if not fleet.removal_days:
        yield "No removal at all is on record, so there are no rates. Import the log of removals."
    elif log_ends(fleet) + WEEKEND < min(fleet.last, end.toordinal()):
        yield (
            f"The log of removals ends on {date.fromordinal(log_ends(fleet))}, but other records "
            "go on. If any unit was removed since, import it: the rates are then too low."
        )
    if holes := [f"{one:%B %Y}" for one in months_of(month) if number_of(one) in figures.holes]:
        yield (
            f"No removal at all is on record in {listed(holes)}, which is too unlikely for the "
            "hours flown. Import the missing part of the log."
        )
    source = Source()
    if late := {pk: day for pk, day in late_in_fleet(source).items() if day < end}:
        yield f"{late_sentence(late, source)} Import their removals: the rates may be too low."
    if skipped := SkippedRow.objects.count():
        yield f"Imports went on without {counted(skipped, 'bad row')}. Such rows may be removals."


def _of_aircraft(figures: Figures, month: date, aircraft: Sequence[Line]) -> Iterator[str]:
    if not any(line["last_read"] for line in aircraft):
        yield "No aircraft has readings of its hours, so chapters have no rates. Import them."
        return
    missing, estimated = (
        _with_gap({line["key"]: line["use"][Unit.HOURS] for line in aircraft}, gap, month)
        for gap in (Gap.MISSING_USE, Gap.ESTIMATED_USE)
    )
    for period, tails in missing:
        yield (
            f"Readings are missing in {period} for {listed(tails)}. Import each aircraft's hours "
            "at the month's end, even if it did not fly."
        )
    for period, tails in estimated:
        yield (
            f"Readings of {listed(tails)} are more than {LONG_GAP} days apart, so their hours in "
            f"{period} are only estimated."
        )
    year = months_of(month)[0].toordinal(), month_end(month).toordinal()
    for one in figures.fleet.aircraft:
        if leaps := [(a, b) for a, b in one.leaps if a < year[1] and b >= year[0]]:
            start, end = map(date.fromordinal, leaps[-1])
            yield (
                f"A meter of {one.tail} rises by more than can be flown from {start} to {end}, so "
                "that use is left out. Correct the reading that is wrong."
            )
    left = [one.tail for one in figures.fleet.aircraft if year[0] <= one.in_fleet_until < year[1]]
    if left:
        yield (
            "After 180 days with no record, these count as having left at their last record: "
            f"{listed(left)}."
        )
    if bare := [line["key"] for line in aircraft if not line["has_parts"]]:
        yield (
            f"No part is on record for {listed(bare)}. Their hours count, so if their removals "
            "are not imported, the rates of chapters are too low."
        )


def _of_parts(figures: Figures, month: date, parts: Sequence[Line]) -> Iterator[str]:
    start = months_of(month)[0].toordinal()
    records = {line["key"]: figures.records[line["id"]] for line in parts}
    if undated := [key for key, record in records.items() if record.undated_until >= start]:
        yield (
            f"Some unscheduled removals of {listed(undated)} have no date. They could lie in any "
            "month, so these parts and their chapters have no rates. Give the dates."
        )
    if apart := [key for key, record in records.items() if record.only_undated]:
        yield f"The fleet's totals leave out {listed(apart)}, for which no record has a date."
    idle = [
        key
        for key, one in records.items()
        if not (one.use.amounts or one.removal_days or one.undated)
    ]
    if idle:
        yield f"No use and no removal is on record for {listed(idle)}."
    bases = {
        part.number: figures.fleet_use.basis(part, figures.records[part.pk].positions)
        for part in figures.parts
    }
    for basis, sentence in BASES.items():
        if numbers := [number for number, own in bases.items() if own == basis]:
            yield sentence.format(listed(numbers))
    told = {*idle, *apart}
    windows = {line["key"]: line["windows"] for line in parts if line["key"] not in told}
    for gap, words in PART_GAPS.items():
        for period, numbers in _with_gap(windows, gap, month):
            yield f"{words} {period} for {listed(numbers)}."


def _with_gap(windows: dict[str, Line], gap: Gap, month: date) -> Iterator[tuple[str, list[str]]]:
    """Yield the names that have a gap in the month itself, and then those with one earlier."""
    now = [key for key, own in windows.items() if gap in own["1"]["gaps"]]
    earlier = [
        key
        for key, own in windows.items()
        if gap not in own["1"]["gaps"] and any(gap in own[str(n)]["gaps"] for n in WINDOWS)
    ]
    if now:
        yield f"{month:%B %Y}", now
    if earlier:
        yield f"the last {YEAR} months", earlier
