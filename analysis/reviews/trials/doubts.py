"""Records that may be a trial serial's failure, though the serial's own lives show none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q

from fleet.bettering.codes import overruled_rows
from fleet.ledger.types import Ledger, Stint
from fleet.models import Event, SkippedRow
from fleet.terms import FAILURES, EventKind

from ..models import Trial, TrialSerial

SKIPPED = "An import skipped a bad row about it."


def doubts(trial: Trial, rows: Sequence[TrialSerial], ledger: Ledger) -> dict[str, str]:
    """Return the serials in doubt, each with a sentence that says what to mend."""
    names = {row.serial for row in rows}
    skipped = SkippedRow.objects.filter(
        part=trial.part_id, upload__created__gte=trial.study.created
    )
    found = {name: SKIPPED for name in skipped.values_list("serial", flat=True) if name in names}
    return found | dict(_under_other_names(trial, rows, ledger))


def overruled_failures(trial: Trial, rows: Sequence[TrialSerial]) -> set[str]:
    """Return the serials with a row since they were drawn that was read as no failure."""
    joined = {row.serial: row.joined for row in rows}
    since = overruled_rows(trial.part_id).filter(upload__created__gte=trial.study.created)
    return {
        serial
        for serial, day in since.values_list("serial", "date")
        if serial in joined and (day is None or day >= joined[serial])
    }


def _under_other_names(
    trial: Trial, rows: Sequence[TrialSerial], ledger: Ledger
) -> Iterator[tuple[str, str]]:
    """Yield the serials in whose place a unit failed that no record had put there.

    That is how a failure looks whose serial or part number was mistyped.
    """
    joined = {row.serial: row.joined for row in rows}
    if not joined:
        return
    fitted = Event.objects.filter(
        Q(aircraft=OuterRef("aircraft")) | Q(engine=OuterRef("engine")),
        serial=OuterRef("serial"),
        kind__in=(EventKind.INSTALL, EventKind.STATUS),
        date__lte=OuterRef("date"),
        voided=False,
    )
    strays = Event.objects.filter(
        Q(part=trial.part_id) | Q(serial__number__in=trial.serials.values("serial")),
        ~Exists(fitted),
        kind=EventKind.REMOVE,
        reason__in=FAILURES,
        date__gte=min(joined.values()),
        voided=False,
    ).select_related("part", "serial")
    stints = [stint for stint in ledger.stints if stint.serial in joined]
    for event in strays:
        assert event.part and event.serial
        for stint in stints:
            # Just one of the two names differs: the same part or the same serial, but not both.
            one_differs = (event.part_id == trial.part_id) != (event.serial.number == stint.serial)
            if one_differs and event.date >= joined[stint.serial] and _took_place(event, stint):
                yield (
                    stint.serial,
                    f"{event.part.number} {event.serial.number} failed in its place on "
                    f"{event.date}, with no install there. Correct the removal or add the install.",
                )


def _took_place(event: Event, stint: Stint) -> bool:
    """Return whether the event could have ended the stint."""
    carriers = (event.aircraft_id, stint.aircraft), (event.engine_id, stint.engine)
    if not any(own and own == other for own, other in carriers):
        return False
    if event.position and stint.position and event.position != stint.position:
        return False
    if event.installed_on and stint.start and event.installed_on != stint.start:
        return False
    return (stint.start or date.min) < event.date <= (stint.end or date.max)
