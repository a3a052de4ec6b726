import pytest

from fleet.models import Correction, Event, Part
from relweb.core.models import AuditEntry
from tests.helpers import SIX_PUMPS, lives, store, work

REMOVAL = {
    "part": "P-100",
    "serial": "006",
    "date": "2022-07-01",
    "aircraft": "A2",
    "reason": "failure",
    "tsn": 452,
}


@pytest.fixture(autouse=True)
def records(db):
    store(SIX_PUMPS)


def test_a_removal_is_entered_by_hand_once(planner):
    before = Part.objects.get().revision
    planner.client.post("/events/new/remove/", REMOVAL)
    assert ("006", 0, 452, 452) in lives()
    assert Part.objects.get().revision > before
    assert "already on record" in planner.client.post("/events/new/remove/", REMOVAL).text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({name: ""}, "is required") for name in ("part", "serial", "reason")),
        ({"tsn": ""}, "Give the unit&#x27;s age"),
        ({"date": "2999-01-01"}, "in the future"),
        ({"part": "P-1OO"}, "There is no part"),
    ],
)
def test_an_incomplete_entry_is_refused(planner, change, message):
    assert message in planner.client.post("/events/new/remove/", REMOVAL | change).text
    assert Event.objects.count() == 20


def test_a_correction_keeps_the_old_value_who_and_why(planner):
    old = Event.objects.get(mode="leak")
    address = f"{old.get_absolute_url()}correct/"
    shown = planner.client.get(address).context["form"].initial
    data = {key: value for key, value in shown.items() if value is not None} | {
        "why": "CandidateFitter test passed"
    }
    assert "Nothing was changed" in planner.client.post(address, data).text
    planner.client.post(address, data | {"reason": "no_fault_found"})
    correction = Correction.objects.get()
    assert (correction.old.reason, correction.old.voided, correction.user) == (
        "failure",
        True,
        planner,
    )
    assert ("002", 0, 550, None) in lives()
    entry = AuditEntry.objects.latest("pk")
    assert (entry.before, entry.after) == ({"reason": "failure"}, {"reason": "no_fault_found"})
    assert "CandidateFitter test passed" in planner.client.get(old.get_absolute_url()).text
    assert (
        "already been corrected"
        in planner.client.post(address, data | {"reason": "scheduled"}).text
    )


def test_the_pages_show_what_is_fitted_and_what_to_mend(planner):
    planner.client.post(
        "/events/new/install/", {**REMOVAL, "serial": "004", "position": "2", "tsn": 0}
    )
    work()
    fitted = planner.client.get("/search/?q=a1", follow=True).context["list"]["rows"]
    assert [(row.serial.number, row.age) for row in fitted] == [("001", 850)]
    quality = planner.client.get("/quality/")
    assert quality.context["list"]["rows"][0].code == "two_places"
    assert "A serial is in two places" in planner.client.get("/search/?q=004", follow=True).text
