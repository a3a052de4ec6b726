import pytest
from django.core.exceptions import PermissionDenied

from analysis.reviews.verdicts.fleet_review import queue_outdated_reviews
from fleet.bulk import plan
from fleet.models import Grade, Ladder, Part, WaitingChange
from relweb.core.jobs.running import claim
from relweb.core.models import AuditEntry, Job
from tests.helpers import SIX_PUMPS, store

from .helpers import confirm, in_service, stored, trainer, words


def preview(user, parts, **typed):
    data = {"selected": [part.pk for part in parts], "typed": "yes", "unit": "hours", **typed}
    return user.client.post("/parts/to-set-up/selected/", data)


def new_parts(*numbers, **values):
    return [Part.objects.create(number=number, **values) for number in numbers]


def test_parts_are_set_up_with_a_ladder_made_on_the_way(admin):
    parts = new_parts("A", "B", "C")
    typed = {"duty": "fuel", "grade": "As suggested", "interval": 300, "calendar_months": 24}
    page = preview(admin, parts[:2], ladder_name="Jet", rungs="150, 300", **typed)
    assert "2 parts will change" in words(page) and "Interval in force: none → 300 h" in words(page)
    assert stored("interval") == [(None,)] * 3
    assert [entry.action for entry in AuditEntry.objects.filter(subject__in="AB")] == []
    assert "Saved 2 parts" in words(confirm(admin, page))
    assert stored("grade__number", "ladder__name", "interval", "calendar_months") == [
        *[(1, "Jet", 300, 24)] * 2,
        (None,) * 4,
    ]
    assert AuditEntry.objects.filter(action="Changed a part", actor=admin.username).count() == 2
    assert AuditEntry.objects.get(action="Set parts up in bulk").after["parts"] == 2
    # Sent twice, the form makes no second ladder, and the preview is not saved again.
    again = preview(admin, parts[:2], ladder_name="Jet", rungs="150, 300", **typed)
    assert "Nothing would change" in words(again) and Ladder.objects.count() == 1
    assert "nothing was saved" in words(confirm(admin, page))


def test_going_back_keeps_the_selection_and_the_new_ladder(admin):
    parts = new_parts("A", "B")
    page = preview(admin, parts, ladder_name="Jet", rungs="150", interval=150)
    form = confirm(admin, page, "back").context
    assert list(form["parts"]) == parts
    assert form["form"].values() == {"ladder": Ladder.objects.get(), "interval": 150}


def test_a_blank_leaves_a_value_and_a_loosening_waits(admin):
    part = in_service("A", calendar_months=24)
    page = preview(admin, [part], grade=3, interval=300)
    assert "Grade 2 → Grade 3 ! Waits for a reviewer" in words(page)
    assert "600 h → 300 h at once" in words(page)
    shorter, looser = page.context["reasons_needed"]
    assert "in force changes" in shorter and "loosens" in looser
    assert not WaitingChange.objects.exists()
    assert "Nothing was saved" in words(confirm(admin, page))
    assert "not in force until it is approved" in words(confirm(admin, page, reason="New rule"))
    assert stored("grade__number", "interval", "calendar_months") == [(2, 300, 24)]
    assert WaitingChange.objects.get().reason == "New rule"


def test_a_grade_below_the_suggestion_is_named_and_needs_its_reason(admin):
    parts = [*new_parts("A", duty="fuel"), *new_parts("B", duty="other")]
    page = preview(admin, parts, grade=2)
    assert page.context["reasons_needed"] == [
        "1 part: Grade 2 is below the suggested grade 1 (airframe or engine fuel)."
    ]
    confirm(admin, page, reason="  ")
    assert stored("grade") == [(None,), (None,)]
    confirm(admin, page, reason="It has a standby")
    assert stored("grade__number", "grade_reason")[0] == (2, "It has a standby")


def test_one_refused_part_stops_all_unless_it_is_left_out(admin):
    parts = [in_service("A", interval=150), *new_parts("B", limit=200), *new_parts("C")]
    page = preview(admin, parts, interval=300)
    assert [[wish.label for wish in group] for _, group in page.context["refusals"]] == [
        ["A"],
        ["B"],
    ]
    assert "Only an approved proposal" in words(page) and "mandatory limit" in words(page)
    confirm(admin, page)
    assert stored("interval") == [(150,), (None,), (None,)]
    confirm(admin, page, skip="on")
    assert stored("interval") == [(150,), (None,), (300,)]


def test_parts_in_different_units_never_share_an_interval_or_ladder(admin):
    parts = [*new_parts("A"), *new_parts("B", unit="cycles")]
    for typed in ({"interval": 300}, {"ladder": trainer().pk}, {"ladder_name": "J", "rungs": "9"}):
        assert "choose the life unit" in words(preview(admin, parts, unit="", **typed))
    assert "in hours, not cycles" in words(
        preview(admin, parts, unit="cycles", ladder=trainer().pk)
    )
    page = preview(admin, parts, unit="cycles", interval=300)
    assert "It counts hours" in words(page)
    confirm(admin, page, skip="on")
    assert stored("interval") == [(None,), (300,)]
    assert "2 parts will change" in words(preview(admin, parts, unit="", grade=2))


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda: Part.objects.filter(number="B").update(interval=450),
        lambda: Part.objects.filter(number="B").update(unit="cycles"),
        lambda: Part.objects.filter(number="B").update(duty="fuel"),
        lambda: Part.objects.filter(number="B").update(limit=100),
        lambda: Grade.objects.filter(number=2).update(target=0.9),
        lambda: Ladder.objects.update(rungs=[10.0]),
    ],
)
def test_a_stale_preview_saves_nothing(admin, meanwhile):
    page = preview(admin, new_parts("A", "B"), grade=2, interval=300, ladder=trainer().pk)
    meanwhile()
    assert "othing was saved" in words(confirm(admin, page, reason="Any", skip="on"))
    assert stored("grade") == [(None,), (None,)]


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({}, "at least one value"),
        ({"interval": 0}, "above 0"),
        ({"interval": "nan"}, "Enter a number"),
        ({"calendar_months": 1.5}, "whole number"),
        ({"rungs": "150"}, "needs this too"),
        ({"ladder_name": "trainer", "rungs": "150"}, "Another ladder has this name"),
        ({"grade": "As suggested"}, "No grade is suggested"),
    ],
)
def test_bad_values_are_explained(admin, typed, error):
    trainer()
    assert error in words(preview(admin, new_parts("A"), **typed))


def test_the_list_selects_every_page_of_what_matches(admin, planner):
    gear = Part.objects.bulk_create(Part(number=f"G{i}", system=f"32-{i:02}") for i in range(60))
    new_parts("PUMP", system="28 Fuel")
    store(SIX_PUMPS)
    found = admin.client.get("/parts/to-set-up/", {"chapter": "32"}).context["list"]
    assert len(found["rows"]) == 50
    assert found["matching"]["ids"] == ",".join(str(part.pk) for part in gear)
    (pump,) = admin.client.get("/parts/to-set-up/", {"failures": "1"}).context["list"]["rows"]
    assert (pump.number, pump.failures) == ("P-100", 3)
    assert "checkbox" not in planner.client.get("/parts/to-set-up/").text
    for selected in ("", "1,x"):
        page = admin.client.post("/parts/to-set-up/selected/", {"selected": selected}, follow=True)
        assert "Tick the" in words(page)
    with pytest.raises(PermissionDenied):
        plan.preview(planner, [])


def test_a_part_that_is_set_up_is_reviewed_before_the_rest_of_an_import(admin):
    last = new_parts("A", "B", "C")[-1]
    queue_outdated_reviews()
    confirm(admin, preview(admin, [last], interval=300))
    queue_outdated_reviews()
    assert claim(Job.objects.all(), "test").job.arguments == {"part": last.pk}
