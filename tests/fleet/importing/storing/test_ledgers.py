import random

import pytest

from fleet.importing import services
from fleet.importing.storing.ledgers import ledgers_after
from fleet.ledger.store import ledger_of
from fleet.models import Event, Part
from tests.fleet.records import checked, event, keep, read
from tests.helpers import SIX_PUMP_LIVES, SIX_PUMPS, in_order, log, receive, store

pytestmark = pytest.mark.django_db

ROWS = SIX_PUMPS.splitlines()[1:]


@pytest.mark.parametrize("stored", [0, 9, 19, 20])
def test_a_checked_file_gives_the_lives_that_storing_it_would(stored):
    if stored:
        store(log(*ROWS[:stored]))
    [(number, unit, ledger)] = ledgers_after(
        services.check_now(receive(log(*ROWS[max(stored - 2, 0) :])))
    )
    assert (number, unit, Event.objects.count()) == ("P-100", "hours", stored)
    assert in_order((x.serial, x.entry, x.lower, x.upper) for x in ledger.lives) == SIX_PUMP_LIVES


def anything(rng, when):
    """A row of any kind, which need not make sense beside the others."""
    tail, msn = rng.choice([("A", ""), ("B", ""), ("A", "1"), ("C", "1"), ("B", "2"), ("", "")])
    engine = rng.choice(["", "", "E", "F"])
    hours = rng.choice([None, 10.0 * when, 10.0 * when, 10.0 * when, 0.0]) if tail else None
    more = {"msn": msn, "engine": engine}
    if engine and rng.random() < 0.5:
        more["engine_hours"] = 7.0 * when
    if hours is not None and rng.random() < 0.2:
        return read(when, tail, hours, reason=rng.choice(["", "", "meter_replaced"]), **more)
    kind, reason = rng.choice(
        [
            *[("install", "")] * 4,
            *(("remove", why) for why in ("failure", "scheduled", "modification")),
            *(("inspect", found) for found in ("defect", "no_fault_found")),
            ("overhaul", ""),
            ("status", "installed"),
        ]
    )
    more |= {age: rng.choice([None, None, None, 0.0, 5.0 * when]) for age in ("tsn", "tso", "tsi")}
    more |= {"part": rng.choice(["P-1-1", "P-1-2", "DAYS"]), "position": rng.choice(["", "1"])}
    return event(kind, when, rng.choice(["s", "t", "", "E"]), tail, hours, reason=reason, **more)


def said(ledger):
    notes = sorted((note.code, note.serial, note.message) for note in ledger.notes)
    return ledger.lives, ledger.removals, notes, [(f.life, f.as_of) for f in ledger.fitted]


@pytest.mark.parametrize("seed", range(12))
def test_whatever_a_file_holds_storing_it_gives_the_ledgers_foreseen(seed):
    rng = random.Random(seed)
    Part.objects.create(number="DAYS", unit="days")
    for _ in range(3):
        records = [anything(rng, when) for when in rng.sample(range(60), 25)]
        foreseen = {n: said(x) for n, _, x in ledgers_after(checked(*records, replace=True))}
        before = {
            part.number: (part.revision, said(ledger_of(part))) for part in Part.objects.all()
        }
        keep(*records, replace=True)
        for part in Part.objects.all():
            now = said(ledger_of(part))
            assert foreseen.get(part.number, now) == now
            revision, was = before.get(part.number, (0, None))
            assert part.revision > revision or was == now
        assert {record.part for record in records} - {""} <= set(foreseen)
