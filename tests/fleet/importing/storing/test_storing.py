import pytest

from fleet import entries
from fleet.importing import services
from fleet.models import Aircraft, Correction, Event, Part, Serial
from relweb.core.errors import Refused
from tests.helpers import (
    SIX_PUMP_LIVES,
    SIX_PUMPS,
    counts,
    lives,
    log,
    preview,
    receive,
    store,
    work,
)

pytestmark = pytest.mark.django_db

ROWS = SIX_PUMPS.splitlines()[1:]
CHANGED = SIX_PUMPS.replace("3300,failure,leak", "3300,scheduled,")


def undo(upload):
    services.start_undo(upload, None, "Wrong file")
    work()
    upload.refresh_from_db()
    assert upload.state == "undone"


def test_overlapping_exports_and_repeated_rows_add_nothing_twice():
    store(log(*ROWS[:12]))
    assert counts(store(log(*ROWS[8:], ROWS[-1]))) == (8, 5, 0)
    assert (Event.objects.count(), lives()) == (20, SIX_PUMP_LIVES)


def test_a_changed_row_is_a_conflict_until_the_planner_lets_it_replace():
    store(SIX_PUMPS)
    upload = preview(CHANGED)
    assert counts(upload) == (0, 19, 1)
    assert "reason was failure, now scheduled" in upload.problems[0][3]
    replacing = store(CHANGED, replace=True)
    assert counts(replacing) == (1, 19, 0)
    assert ("002", 0, 550, None) in lives()
    assert Correction.objects.get().old.reason == "failure"
    undo(replacing)
    assert (lives(), Event.objects.filter(voided=True).count()) == (SIX_PUMP_LIVES, 0)


def test_a_file_with_a_bad_row_stores_nothing_unless_it_is_skipped():
    upload = receive(f"{SIX_PUMPS}nonsense,install\n")
    services.import_now(upload)
    assert "Nothing was stored" in upload.report["refused"]
    assert not (Event.objects.exists() or Part.objects.exists() or Aircraft.objects.exists())
    assert counts(store(f"{SIX_PUMPS}2020-01-01,install,Z9,1,NEW,9,-5,,1,,\n", skip=True)) == (
        20,
        0,
        1,
    )
    assert not Part.objects.filter(number="NEW").exists()


def test_a_failure_halfway_leaves_nothing_and_the_job_can_be_run_again(planner, monkeypatch):
    upload = preview(SIX_PUMPS, planner)
    services.accept(upload, planner)
    with monkeypatch.context() as patch:
        patch.setattr("fleet.revisions.records_changed", lambda *_: 1 / 0)
        work()
    assert not (Event.objects.exists() or Serial.objects.exists())
    assert "ZeroDivisionError" in planner.client.get(upload.get_absolute_url()).text
    planner.client.post(f"/jobs/{upload.job_id}/retry/")
    work()
    assert lives() == SIX_PUMP_LIVES


def test_accepting_twice_or_after_another_import_stores_each_row_once(planner):
    first, second = preview(log(*ROWS[:15]), planner), preview(log(*ROWS[5:]), planner)
    for upload in (first, second):
        services.accept(upload, planner)
    with pytest.raises(Refused, match="no longer applies"):
        services.accept(first, planner)
    work()
    second.refresh_from_db()
    assert (counts(second), lives()) == ((5, 10, 0), SIX_PUMP_LIVES)


def test_a_conflict_that_appears_after_the_preview_is_not_skipped_unseen(planner):
    upload = preview(CHANGED, planner)
    store(SIX_PUMPS)
    services.accept(upload, planner, skip_bad_rows=True)
    work()
    upload.refresh_from_db()
    assert (upload.state, upload.report["conflicts"]) == ("checked", 1)


def test_undoing_an_import_keeps_what_a_later_file_also_holds():
    first, second = store(log(*ROWS[:12])), store(log(*ROWS[8:]))
    work()
    undo(first)
    assert sorted(Event.objects.values_list("upload", "row")) == [
        (second.pk, row) for row in range(2, 14)
    ]
    undo(second)
    assert not (Event.objects.exists() or Serial.objects.exists())
    assert counts(store(SIX_PUMPS)) == (20, 0, 0)


def test_a_row_voided_by_hand_does_not_come_back_with_the_next_export(planner):
    store(SIX_PUMPS)
    entries.void(planner, Event.objects.get(reason="clear"), "Never done")
    assert counts(store(SIX_PUMPS)) == (0, 20, 0)
    assert ("005", 0, 0, 600) in lives()


def test_a_present_age_does_not_make_good_a_skipped_removal():
    install = "2020-01-01,install,A1,1,P-100,001,0,,0,,"
    store(log(install, "2020-13-45,remove,A1,1,P-100,001,,,400,failure,"), skip=True)
    store(
        "part_number,serial_number,aircraft,date,tsn\nP-100,001,A1,2020-03-01,100",
        layout="present_ages",
    )
    assert Part.objects.get().skipped.count() == 1
    store(log(install, "2020-09-01,remove,A1,1,P-100,001,,,400,failure,"))
    assert not Part.objects.get().skipped.exists()
