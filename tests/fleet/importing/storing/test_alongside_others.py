"""An import is worked out and written ahead with no lock, while others go on changing records."""

import fcntl
from datetime import date

import pytest
from django.conf import settings
from django.db import connection

from fleet import entries, revisions
from fleet.importing import handlers, services
from fleet.importing.layouts.base import Record
from fleet.importing.storing import writing
from fleet.models import AddedFactors, Aircraft, Correction, Engine, Event, Part, Serial
from relweb.core.jobs import queueing
from relweb.core.models import Job
from relweb.core.staging import shadows, stage, turns
from tests.fleet.records import undo
from tests.helpers import (
    SIX_PUMP_LIVES,
    SIX_PUMPS,
    counts,
    lives,
    log,
    receive,
    set_up,
    store,
    work,
)

pytestmark = pytest.mark.django_db

ROWS = SIX_PUMPS.splitlines()[1:]
ON = "2021-01-01,install,A1,1,P-1,S1,0,,100,,"
OFF = "2021-06-01,remove,A1,1,P-1,S1,,,500,failure,"
NEXT = "2021-06-01,install,A1,1,P-1,S2,0,,500,,"
TABLES = ("fleet_event", "fleet_serial", "fleet_part", "fleet_aircraft", "fleet_correction")


@pytest.fixture(autouse=True)
def every_import_is_large(monkeypatch):
    monkeypatch.setattr(stage, "FEW_ROWS", 0)
    monkeypatch.setattr(stage, "_worthwhile", shadows.possible)
    monkeypatch.setattr(shadows, "ROWS_DROPPED_AT_ONCE", 8)
    monkeypatch.setattr(turns, "FEWEST_ROWS", 5)
    monkeypatch.setattr(turns, "MOST_ROWS", 5)
    yield
    if connection.vendor == "sqlite":
        assert not shadows.leftovers()
        assert sql("PRAGMA integrity_check") == [("ok",)]


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs an import's job, with one of the acts after the rows are written ahead in each try."""

    def run(text, *acts, **options):
        waiting, checks, inside = list(acts), [], []
        progress, compare = handlers._Storing._writing, handlers._Storing._compare

        def interrupt(job, share, message):
            if "meters" in message and waiting and not inside:
                inside.append(True)
                with monkeypatch.context() as patch:
                    patch.setattr(stage, "FEW_ROWS", 1000)
                    waiting.pop(0)()
                inside.clear()
            progress(job, share, message)

        def count(job, row):
            checks.append(row.pk)
            return compare(job, row)

        monkeypatch.setattr(handlers._Storing, "_writing", interrupt)
        monkeypatch.setattr(handlers._Storing, "_compare", count)
        upload = receive(text)
        services.accept(upload, None, **options)
        work(review=False)
        upload.refresh_from_db()
        upload.tries = checks.count(upload.pk)
        assert not waiting
        return upload

    return run


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall()


def everything():
    return [sql(f"SELECT * FROM {table} ORDER BY id") for table in TABLES]


def enter(kind, day, serial, hours=None, part="P-1", aircraft="A1", **more):
    record = Record(kind, day, part, serial, aircraft, "1", aircraft_hours=hours, **more)
    return entries.enter(None, record)


def meters_are_as_if_read_afresh():
    for carrier in [*Aircraft.objects.all(), *Engine.objects.all()]:
        stored = carrier.meters
        revisions.refresh_meters(carrier)
        carrier.refresh_from_db()
        assert carrier.meters == stored
    return True


def test_nothing_shows_before_all_of_it_does(monkeypatch):
    store(log(*ROWS[:7]))
    before, seen = everything(), []
    progress = handlers._Storing._writing

    def look(job, share, message):
        seen.append(everything())
        progress(job, share, message)

    monkeypatch.setattr(handlers._Storing, "_writing", look)
    store(log(*ROWS, ON, OFF))
    assert len(seen) >= (5 if connection.vendor == "sqlite" else 1)
    assert all(tables == before for tables in seen)
    assert (Event.objects.count(), lives()) == (22, SIX_PUMP_LIVES)
    assert everything()[0][:7] == before[0]
    assert meters_are_as_if_read_afresh()


def test_edits_that_have_no_bearing_are_kept_and_do_not_make_it_start_again(meanwhile):
    store(log(ON, "2020-01-01,install,A1,2,P-1,S7,0,,10,,"))

    def edit():
        enter("remove", date(2021, 9, 1), "S8", 700, reason="failure")
        enter("inspect", date(2021, 3, 1), "S1", 900, reason="clear")
        entries.void(None, Event.objects.get(serial__number="S7"), "Never fitted")
        Part.objects.update(note="Seen")
        store(log("2021-01-01,install,B1,1,P-2,S1,0,,100,,"))

    upload = meanwhile(log(ON, OFF, NEXT), edit)
    assert (upload.tries, counts(upload)) == (1, (2, 1, 0))
    assert (Event.objects.count(), Event.objects.get(voided=True).serial.number) == (7, "S7")
    assert Part.objects.get(number="P-1").note == "Seen"
    assert Aircraft.objects.get(tail="A1").meter("hours")["value"] == 700
    assert meters_are_as_if_read_afresh()


def test_a_row_entered_by_hand_meanwhile_is_not_stored_twice(meanwhile):
    store(log(ON))
    upload = meanwhile(
        log(OFF, NEXT), lambda: enter("remove", date(2021, 6, 1), "S1", 500, reason="failure")
    )
    assert (upload.tries, counts(upload), Event.objects.count()) == (2, (1, 1, 0), 3)


def test_a_conflict_that_arises_meanwhile_stops_the_import(meanwhile):
    store(log(ON))
    upload = meanwhile(
        log(OFF, NEXT), lambda: enter("remove", date(2021, 6, 1), "S1", 500, reason="scheduled")
    )
    assert (upload.state, upload.report["conflicts"], Event.objects.count()) == ("checked", 1, 2)
    assert not Serial.objects.filter(number="S2").exists()


def test_an_event_voided_meanwhile_is_not_replaced(meanwhile):
    store(log(ON, OFF))
    upload = meanwhile(
        log(OFF.replace("failure", "scheduled")),
        lambda: entries.void(None, Event.objects.get(kind="remove"), "Wrong"),
        replace=True,
    )
    assert (upload.tries, upload.report["replaced"], Correction.objects.get().new) == (2, 0, None)


@pytest.mark.parametrize(
    "act",
    [
        lambda: enter("inspect", date(2022, 1, 1), "s2", reason="clear"),
        lambda: enter("inspect", date(2022, 1, 1), "S1", aircraft="a2", reason="clear"),
        lambda: Part.objects.create(number="p-2"),
    ],
    ids=["serial", "aircraft", "part"],
)
def test_a_name_created_meanwhile_is_not_created_again(meanwhile, act):
    store(log(ON))
    upload = meanwhile(log(OFF, NEXT, "2021-01-01,install,A2,1,P-2,S9,0,,100,,"), act)
    assert (upload.tries, upload.state) == (2, "stored")
    assert [model.objects.count() for model in (Part, Aircraft, Serial)] == [2, 2, 3]


def test_a_life_unit_changed_meanwhile_has_the_file_read_again(meanwhile):
    store(log(ON))
    assert meanwhile(log(OFF), lambda: Part.objects.update(unit="cycles")).tries == 2


def test_an_overlapping_import_that_ends_first_leaves_each_row_once(meanwhile):
    store(log(*ROWS[:5]))
    upload = meanwhile(SIX_PUMPS, lambda: store(log(*ROWS[:12])))
    assert (counts(upload), Event.objects.count(), lives()) == ((8, 12, 0), 20, SIX_PUMP_LIVES)


def test_rows_that_an_undoing_takes_away_meanwhile_are_stored_again(meanwhile):
    first = store(log(*ROWS[:12]))
    upload = meanwhile(SIX_PUMPS, lambda: undo(first))
    assert (counts(upload), lives()) == ((20, 0, 0), SIX_PUMP_LIVES)


def test_an_import_that_is_overtaken_every_time_still_ends(meanwhile):
    store(log(ON))
    rows = [f"2021-01-01,install,A1,{i},P-1,T{i},0,,100,," for i in range(2, 6)]
    upload = meanwhile(log(*rows), *(lambda row=row: store(log(row)) for row in rows[:3]))
    assert (upload.tries, counts(upload), Event.objects.count()) == (4, (1, 3, 0), 5)


def test_a_parts_list_is_compared_again_after_any_change_to_a_part(meanwhile):
    store(log(ON))
    upload = meanwhile("part_number,interval\nP-1,900", lambda: set_up("P-1", interval=600))
    assert (upload.tries, upload.state, Part.objects.get().interval) == (2, "checked", 600)


def test_a_cancelled_import_leaves_nothing(meanwhile):
    store(log(ON))
    before = everything()
    upload = meanwhile(SIX_PUMPS, lambda: queueing.cancel(Job.objects.all()))
    assert (upload.job.state, everything()) == ("cancelled", before)


def test_a_failure_after_the_rows_are_in_place_takes_them_back(monkeypatch):
    store(log(ON))
    before = everything()
    with monkeypatch.context() as patch:
        patch.setattr(writing.lost_rows, "store", lambda *_: 1 / 0)
        services.accept(receive(SIX_PUMPS), None)
        work(review=False)
    assert everything() == before
    store(SIX_PUMPS)
    assert lives() == SIX_PUMP_LIVES


def test_replacements_and_added_factors_are_written_ahead_too():
    header = "date,event,aircraft,part_number,serial_number,tsn,reason"
    store(f"{header}\n2020-01-10,install,A1,P-1,S1,0,\n2020-09-01,remove,A1,P-1,S1,400,failure")
    second = store(
        f"{header},supplier\n2020-01-10,install,A1,P-1,S1,0,,North\n"
        "2020-09-01,remove,A1,P-1,S1,450,failure,South",
        replace=True,
    )
    standing = Event.objects.filter(voided=False).order_by("date")
    assert list(standing.values_list("tsn", "factors")) == [
        (0, {"supplier": "North"}),
        (450, {"supplier": "South"}),
    ]
    correction = Correction.objects.get()
    assert (correction.old.tsn, correction.new.tsn) == (400, 450)
    assert (correction.reason, AddedFactors.objects.count()) == ("Changed in log.csv, row 3", 1)
    undo(second)
    assert list(standing.values_list("tsn", "factors")) == [(0, None), (400, None)]


def test_a_shadow_that_may_have_missed_a_change_is_not_swapped_in(meanwhile):
    store(log(ON))

    def lose_the_triggers_and_edit():
        if connection.vendor == "sqlite":
            for kind, name in shadows.leftovers():
                if kind == "trigger":
                    sql(f'DROP TRIGGER "{name}"')
        enter("inspect", date(2021, 3, 1), "S1", reason="clear")

    meanwhile(log(OFF), lose_the_triggers_and_edit)
    assert Event.objects.count() == 3


def test_the_schema_is_unchanged_and_only_abandoned_shadows_are_swept():
    if connection.vendor != "sqlite":
        assert not shadows.possible()
        return
    schema = "SELECT type, name, tbl_name, sql FROM sqlite_master ORDER BY name"
    before = sql(schema)
    store(SIX_PUMPS)
    assert sql(schema) == before

    shadow = shadows.Shadow("fleet_event")
    shadow.create()
    shadow.copy(100)
    left = shadows.leftovers()
    with (settings.DATA_DIR / "staging.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        stage.sweep()
        assert shadows.leftovers() == left
    for _ in left:
        stage.sweep()
    assert (sql(schema), lives()) == (before, SIX_PUMP_LIVES)
