import pytest

from fleet.importing import services
from fleet.models import Event, Profile
from tests.helpers import log, preview, receive, store, work

pytestmark = pytest.mark.django_db


def removal(serial, code="unscheduled"):
    return log(
        f"2020-01-01,install,A{serial},1,P-100,{serial},0,,0,,",
        f"2020-06-01,remove,A{serial},1,P-100,{serial},,,90,{code},",
    )


def post(user, upload, **fields):
    user.client.post(f"{upload.get_absolute_url()}act/", fields)
    work(review=False)
    upload.refresh_from_db()


def asked(upload):
    return [question["key"] for question in services.questions(upload)]


def reason(serial):
    return Event.objects.get(kind="remove", serial__number=serial).reason


@pytest.fixture
def remapped(planner):
    """A planner remaps a code, and accepts the name that the page offers."""
    store(removal(1), profile="Depot")
    shared = Profile.objects.get().sheets
    upload = preview(removal(2), planner)
    post(planner, upload, **{"s0-answer-reason:unscheduled": "scheduled", "check": ""})
    offered = planner.client.get(upload.get_absolute_url()).context["profile"]
    post(planner, upload, accept="", profile=offered, overwrite="on")
    assert (reason(2), Profile.objects.get(name="Depot").sheets) == ("scheduled", shared)


def test_a_newer_profile_cannot_change_how_a_script_reads_a_code(remapped):
    upload = receive(removal(3))
    services.import_now(upload, skip_bad_rows=True)
    assert "A question is open" in upload.report["refused"]
    assert asked(upload) == ["reason:unscheduled"]


def test_the_next_planner_is_asked_and_their_answer_holds(remapped, admin):
    upload = preview(removal(3), admin)
    assert "read this file differently" in admin.client.get(upload.get_absolute_url()).text
    post(admin, upload, **{"s0-answer-reason:unscheduled": "failure", "check": ""})
    post(admin, upload, accept="")
    assert reason(3) == "failure"


def test_a_named_profile_or_a_file_without_the_code_is_not_asked(remapped):
    services.import_now(receive(removal(3), profile="Depot"))
    store(removal(4, "failure"))
    assert (reason(3), reason(4)) == ("failure", "failure")


def test_a_profile_that_only_knows_one_more_code_disputes_nothing():
    store(removal(1), profile="Depot")
    store(removal(2, "K7"), profile="Later", answers={"reason:k7": "failure"})
    store(removal(3, "K7"))
    assert reason(3) == "failure"


def test_a_newer_profile_cannot_leave_the_reasons_out():
    store(removal(1), profile="Depot")
    store(removal(2), profile="Blind", answers={"column:reason": "ignore", "reason:": "scheduled"})
    assert "column:reason" in asked(preview(removal(3)))
    store(removal(3), answers={"column:reason": "reason"})
    assert reason(3) == "failure"


def test_a_lone_profile_that_reads_a_failure_otherwise_says_so():
    store(removal(1), profile="Depot", answers={"reason:unscheduled": "scheduled"})
    assert "usually means a failure" in " ".join(services.summary(store(removal(2)))["notes"])
