"""An earlier reader's mistake is made here by storing one text and keeping another as its file."""

import pytest

from fleet.importing import services
from fleet.importing.past.rereading import queue_rereadings
from fleet.importing.storing import writing
from fleet.models import Correction, Event, Upload
from relweb.core import files
from relweb.core.jobs import queueing
from relweb.core.models import Job
from tests.helpers import lives, log, store, work

pytestmark = pytest.mark.django_db
ROWS = [
    "2020-01-01,install,A1,1,P-100,1,0,,0,,",
    "2020-06-01,remove,A1,1,P-100,1,,,90,failure,",
    "2020-06-01,install,A1,1,P-100,2,0,,90,,",
    "2020-09-01,remove,A1,1,P-100,2,,,150,failure,",
]
FILE = log(*ROWS)
MISREAD = FILE.replace("failure", "scheduled")
RIGHT_LIVES = [("1", 0, 90, 90), ("2", 0, 60, 60)]
WRONG_LIVES = [("1", 0, 90, None), ("2", 0, 60, None)]


def stored_earlier(original, read_as):
    upload = store(read_as)
    digest, _ = files.keep([original.encode()])
    Upload.objects.filter(pk=upload.pk).update(digest=digest, rereading=None)
    return Upload.objects.get(pk=upload.pk)


def reread(upload):
    queue_rereadings()
    work(review=False)
    upload.refresh_from_db()
    return upload.rereading


def previewed_again(old, planner):
    new = services.import_again(old, planner)
    work(review=False)
    return Upload.objects.get(pk=new.pk)


def accept(upload, planner, **options):
    services.accept(upload, planner, **options)
    work(review=False)
    upload.refresh_from_db()


def correct(event, **changes):
    old = event.pk
    Event.objects.filter(pk=old).update(voided=True)
    new = None
    if changes:
        values = Event.objects.values().get(pk=old)
        new = Event.objects.create(
            **values | {"id": None, "upload_id": None, "voided": False} | changes
        )
    Correction.objects.create(old_id=old, new=new, reason="Checked against the logbook")


def test_a_new_import_and_one_that_reads_the_same_are_not_listed(planner):
    assert store(FILE.replace("P-100", "P-200")).rereading["outcome"] == "current"
    assert reread(stored_earlier(FILE, FILE))["outcome"] == "current"
    assert Job.objects.filter(kind="import.reread").count() == 1
    assert "See past imports" not in planner.client.get("/imports/").text


def test_a_misread_import_is_listed_with_how_it_differs_and_nothing_changes(planner):
    how = reread(stored_earlier(FILE, MISREAD))["how"]
    assert how[:2] == [
        "2 rows would give other events.",
        "Row 3: reason was scheduled, now failure.",
    ]
    assert "1 past import may not" in planner.client.get("/imports/").text
    assert how[1] in planner.client.get("/imports/past/").text
    assert lives() == WRONG_LIVES


def test_a_new_question_a_lost_file_and_a_stopped_job_are_all_listed(planner):
    asking = stored_earlier(FILE.replace("failure", "K7"), FILE)
    assert reread(asking)["outcome"] == "question"
    Upload.objects.update(digest="0" * 64, rereading=None)
    assert reread(asking)["outcome"] == "unreadable"
    Upload.objects.update(rereading=None)
    queue_rereadings()
    assert "1 to go" in planner.client.get("/imports/").text
    queueing.cancel(Job.objects.all())
    assert "failed or was cancelled" in planner.client.get("/imports/past/").text


def test_an_msn_column_that_was_dropped_is_listed_though_the_events_are_the_same():
    header, *rows = FILE.splitlines()
    with_msn = "\n".join([f"{header},MSN", *(f"{row},2207" for row in rows)])
    assert "manufacturers' serial numbers" in reread(stored_earlier(with_msn, FILE))["how"][0]


def test_the_preview_changes_nothing_and_accepting_swaps_the_readings(planner):
    old = stored_earlier(FILE, MISREAD)
    before = list(Event.objects.order_by("pk").values())
    new = previewed_again(old, planner)
    assert services.summary(new)["read_back"]["P-100"]["failures"] == 2
    assert list(Event.objects.order_by("pk").values()) == before
    accept(new, planner)
    old.refresh_from_db()
    assert (lives(), old.state, new.state) == (RIGHT_LIVES, "undone", "stored")
    assert Event.objects.count() == new.events.count() == 4


def test_a_crash_while_storing_leaves_the_old_reading(planner, monkeypatch):
    old = stored_earlier(FILE, MISREAD)
    new = previewed_again(old, planner)
    monkeypatch.setattr(writing, "store", lambda *arguments: 1 / 0)
    accept(new, planner)
    assert (lives(), old.events.count(), new.job.state) == (WRONG_LIVES, 4, "failed")


def test_a_refusal_while_storing_leaves_the_old_reading(planner):
    old = stored_earlier(log(*ROWS, "2021-01-01,install,A1,1,P-100,3,0,,200,,,"), MISREAD)
    new = previewed_again(old, planner)
    store(log("2021-01-01,install,A1,1,P-100,3,0,,150,,,"))
    accept(new, planner)
    assert new.report["refused"].startswith("Bad rows: 1")
    assert (lives()[:2], old.events.count()) == (WRONG_LIVES, 4)


def test_of_two_previews_only_one_can_be_accepted(planner):
    old = stored_earlier(FILE, MISREAD)
    first, second = previewed_again(old, planner), previewed_again(old, planner)
    accept(first, planner)
    accept(second, planner)
    assert ("imported again" in second.job.error, lives()) == (True, RIGHT_LIVES)


@pytest.mark.parametrize(
    "changes", [{"aircraft_hours": 160}, {"aircraft_hours": 160, "date": "2020-09-05"}]
)
def test_a_hand_correction_survives_even_if_changed_rows_may_replace(planner, changes):
    old = stored_earlier(FILE, MISREAD)
    correct(old.events.get(row=5), **changes)
    new = previewed_again(old, planner)
    assert (new.report["accepted"], new.report["duplicates"]) == (1, 3)
    accept(new, planner, replace=True)
    assert lives() == [("1", 0, 90, 90), ("2", 0, 70, None)]


def test_a_row_that_was_voided_by_hand_does_not_come_back(planner):
    old = stored_earlier(FILE, MISREAD)
    correct(old.events.get(row=5))
    accept(previewed_again(old, planner), planner)
    assert list(Event.objects.filter(kind="remove", voided=False).values_list("row")) == [(3,)]


@pytest.mark.parametrize("which", [0, 1])
def test_an_overlapping_export_does_not_keep_the_misreading_standing(planner, which):
    both = [stored_earlier(FILE, MISREAD), stored_earlier(FILE, MISREAD)]
    assert [reread(upload)["outcome"] for upload in both] == ["different", "different"]
    accept(previewed_again(both[which], planner), planner)
    assert (lives(), Event.objects.count()) == (RIGHT_LIVES, 4)
    assert reread(both[1 - which])["outcome"] == "current"
