import io

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from fleet import entries
from fleet.importing import services
from fleet.models import Aircraft, Correction, Event, Part, Profile, Serial, SkippedRow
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
    study_of,
    work,
    workbook,
)

pytestmark = pytest.mark.django_db

ROWS = SIX_PUMPS.splitlines()[1:]
CHANGED = SIX_PUMPS.replace("3300,failure,leak", "3300,scheduled,")
ODD = (
    "Wann,Was,Teil,Nr,Flugzeug,Std,Grund\n"
    "01/02/2020,install,P-100,1,A1,10,\n01/05/2020,remove,P-100,1,A1,90,K7"
)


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
    assert counts(store(f"{SIX_PUMPS}2020-01-01,install,Z9,1,NEW,,0,,1,,\n", skip=True)) == (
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


def test_the_planner_maps_unknown_columns_once_and_the_profile_serves_next_month(planner):
    upload = preview(ODD, planner)
    act = f"{upload.get_absolute_url()}act/"

    def post(**data):
        planner.client.post(act, data)
        work(review=False)
        upload.refresh_from_db()

    assert "no known layout" in upload.report["blocked"]
    post(**{"s0-layout": "events", "check": ""})
    keys = ["date", "event", "part", "serial", "aircraft", "aircraft_hours", "reason"]
    post(**{f"s0-column-{i}": key for i, key in enumerate(keys)}, accept="")
    assert (upload.state, [q["key"] for q in services.questions(upload)]) == (
        "checked",
        ["date_order"],
    )
    post(**{"s0-answer-date_order": "dmy", "check": ""})
    post(accept="")
    assert upload.state == "checked"
    post(**{"s0-answer-reason:k7": "failure", "check": ""})
    post(accept="", profile="Depot")
    assert lives() == [("1", 0, 80, 80)]
    assert Event.objects.get(kind="remove").mode == "K7"

    later = store(ODD.replace(",1,A1", ",2,A2").replace("2020", "2021"))
    assert later.mapping[0]["profile"] == Profile.objects.get().name == "Depot"
    assert str(Event.objects.latest("date").date) == "2021-05-01"
    widened = "\n".join(f"Extra,{line}" for line in ODD.replace(",1,A1", ",3,A3").splitlines())
    upload = receive(widened, profile="Depot")
    services.import_now(upload)
    assert counts(upload) == (2, 0, 0)


def test_bad_rows_download_as_a_workbook_that_can_be_mended_and_sent_again(planner):
    upload = store(SIX_PUMPS.replace("2021-12-01", "=yesterday"), skip=True)
    response = planner.client.get(f"{upload.get_absolute_url()}bad-rows/")
    book, mended = openpyxl.load_workbook(io.BytesIO(response.getvalue())), io.BytesIO()
    assert (book.active["A2"].value, book.active["A2"].data_type) == ("=yesterday", "s")
    assert [cell.value for cell in book.active[2][-2:]] == [
        19,
        'Not a date: "=yesterday" under "date"',
    ]
    assert list(SkippedRow.objects.values_list("serial")) == [("003",)]
    assert "rows_skipped" in {
        w["code"] for w in study_of(Part.objects.get(), planner).result["warnings"]
    }
    book.active["A2"] = "2021-12-01"
    book.save(mended)
    assert (counts(store(mended.getvalue())), lives()) == ((1, 0, 0), SIX_PUMP_LIVES)
    assert not SkippedRow.objects.exists()


def test_the_original_file_is_kept(reviewer):
    data = SIX_PUMPS.encode("utf-16")
    assert reviewer.client.get(f"{store(data).get_absolute_url()}original/").getvalue() == data


def test_only_an_admin_accepts_a_list_that_sets_grades(planner, admin, reviewer):
    upload = preview("Part number,Grade\nP-100,3", planner)
    with pytest.raises(PermissionDenied):
        services.accept(upload, reviewer)
    with pytest.raises(Refused, match="an admin must accept"):
        services.accept(upload, planner)
    services.accept(upload, admin)
    work()
    assert Part.objects.get().grade.number == 3


def test_a_workbook_with_a_sheet_left_out_is_accepted_at_one_press(planner):
    log_rows = [row.split(",") for row in SIX_PUMPS.splitlines()]
    upload = preview(workbook(Notes=[["Contract", "Ends"], [1, 2030]], Log=log_rows), planner)
    planner.client.post(f"{upload.get_absolute_url()}act/", {"accept": ""})
    work()
    assert lives() == SIX_PUMP_LIVES
