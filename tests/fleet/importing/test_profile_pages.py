import pytest

from fleet.models import Profile
from relweb.core.models import AuditEntry
from tests.helpers import log, preview, store, work

pytestmark = pytest.mark.django_db


def coded(serial):
    return log(
        f"2020-01-01,install,A{serial},1,P-100,{serial},0,,0,,,",
        f"2020-06-01,remove,A{serial},1,P-100,{serial},,,90,K7,,",
    )


def answers():
    return {p.name: p.sheets[0]["answers"]["reason:k7"] for p in Profile.objects.all()}


def accept(planner, upload, **fields):
    planner.client.post(f"{upload.get_absolute_url()}act/", {"accept": "", **fields})
    work(review=False)


@pytest.fixture
def depot():
    store(coded(1), profile="Depot", answers={"reason:k7": "failure"})
    return Profile.objects.get()


@pytest.fixture
def differing(depot, planner):
    return preview(coded(2), planner, answers={"reason:k7": "scheduled"})


def test_a_profiles_name_is_offered_only_while_the_mapping_agrees_with_it(differing, planner):
    same = preview(coded(3), planner)
    offered = [
        planner.client.get(u.get_absolute_url()).context["profile"] for u in (same, differing)
    ]
    assert offered == ["Depot", "Depot 2"]


def test_a_name_that_is_taken_by_the_time_of_accepting_keeps_both_profiles(differing, planner):
    accept(planner, differing, profile="Depot")
    assert answers() == {"Depot": "failure", "Depot 2": "scheduled"}
    assert "“Depot 2”" in planner.client.get(differing.get_absolute_url()).text


def test_saving_over_a_profile_is_asked_for_and_audited_with_before_and_after(differing, planner):
    accept(planner, differing, profile="Depot", overwrite="on")
    entry = AuditEntry.objects.get(action="Changed an import profile")
    assert answers() == {"Depot": "scheduled"}
    assert (entry.actor, entry.summary) == ("planner", "answer reason:k7: failure → scheduled")


def test_renaming_is_audited_and_does_not_change_which_profile_is_newest(depot, planner):
    Profile.objects.create(name="Line", sheets=[])
    address = f"/import-profiles/{depot.pk}/rename/"
    assert "Another profile" in planner.client.post(address, {"name": "Line"}).text
    planner.client.post(address, {"name": "Shop"})
    assert Profile.objects.get(name="Shop").saved == depot.saved
    assert AuditEntry.objects.get(action__startswith="Renamed").summary == "name: Depot → Shop"


def test_a_deleted_profile_stays_whole_in_the_audit_trail(depot, planner):
    planner.client.post(f"/import-profiles/{depot.pk}/delete/", {"reason": "Old system"})
    entry = AuditEntry.objects.get(action__startswith="Deleted")
    assert not Profile.objects.exists()
    assert (entry.before["answer reason:k7"], entry.before["column date"]) == ("failure", "date")


def test_a_profile_with_keys_from_a_later_release_is_shown(reviewer):
    sheet = {"layout": "events", "columns": {"wann": "date"}, "answers": {}, "later": [1]}
    profile = Profile.objects.create(name="Depot", sheets=[sheet])
    assert "wann" in reviewer.client.get(f"/import-profiles/{profile.pk}/").text
