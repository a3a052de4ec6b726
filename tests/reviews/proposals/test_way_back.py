import pytest

from analysis.reviews.models import Proposal
from analysis.reviews.proposals import way_back
from analysis.reviews.verdicts.fleet_review import set_standing_choices
from analysis.reviews.verdicts.misses import notice_misses
from fleet import entries
from fleet.models import Event
from relweb.core.errors import Refused
from tests.helpers import set_up, store, work, worn_part
from tests.reviews.proposals.extension import TWELVE_FAILURES, extendable_part, lives
from tests.reviews.proposals.helpers import SUPPORTED, decide, interval, told


@pytest.fixture
def extended(approve):
    return approve(extendable_part(), effective=None).part


def review():
    work()
    notice_misses()


def test_an_extension_that_the_records_bear_out_raises_no_alarm(extended, planner):
    review()
    assert not planner.client.get("/").context["alarms"] and not told("misses its target")
    with pytest.raises(Refused, match="do not fault"):
        way_back.draft(extended, planner)


def test_a_miss_leads_the_home_page_and_is_told_once(extended, planner):
    worn_part("VALVE", interval=1200)
    set_up("VALVE", grade=1, interval=600)
    store(TWELVE_FAILURES)
    review()
    store(lives("G", [100], "scheduled"))
    for _ in ("while it is being reviewed again", "and afterwards"):
        page = planner.client.get("/").text
        order = ["after the extension to 600 h", "after the change to 600 h", "Waiting for you"]
        assert sorted(order, key=page.index) == order
        review()
    assert told("after the extension") == ["planner", "reviewer"]


def test_one_click_drafts_the_way_back_ready_to_submit(extended, planner, reviewer):
    store(TWELVE_FAILURES)
    with pytest.raises(Refused, match="being reviewed"):
        way_back.draft(extended, planner)
    review()
    assert "Draft the way back to" in planner.client.get("/").text
    for _ in range(2):
        response = planner.client.post(f"/parts/{extended.pk}/way-back/")
    draft = Proposal.objects.get(state="draft")
    assert response.url == draft.get_absolute_url() and draft.interval <= 300
    assert "Edit and submit" not in planner.client.get(response.url).text
    work()
    initial = planner.client.get(f"{response.url}edit/").context["form"].initial
    answers = {"interval": initial["interval"], "justification": initial["justification"]}
    planner.client.post(f"{response.url}edit/", SUPPORTED | answers | {"submit": ""})
    decide(Proposal.objects.get(state="submitted"), reviewer)
    assert interval() == draft.interval


def test_a_planners_exclusions_hide_neither_the_miss_nor_the_way_back(extended, planner):
    store(TWELVE_FAILURES)
    exclusions = {f"F{number}#1": "Odd" for number in range(12)}
    set_standing_choices(extended, {"exclusions": exclusions}, planner, "Odd")
    review()
    (alarm,) = planner.client.get("/").context["alarms"]
    assert alarm.change.part.verdict.failures == 0
    assert way_back.draft(extended, planner).interval == 300


def test_voiding_the_failures_leaves_the_extension_flagged(extended, planner):
    store(TWELVE_FAILURES)
    for event in Event.objects.filter(reason="failure"):
        entries.void(planner, event, "Odd")
    review()
    assert "Extensions in force that the records do not prove: 1" in planner.client.get("/").text
