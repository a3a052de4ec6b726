import pytest
from django.core.exceptions import PermissionDenied
from pytest import approx

from analysis.programme.alerts import level_sets, reminders, waiting
from analysis.programme.alerts.judging import Levels
from analysis.programme.alerts.models import Alert, Level, Subject
from analysis.reviews.models import Verdict
from fleet.models import Part
from relweb.core.errors import Refused
from tests.helpers import work
from tests.programme.alerts.fleet import FIRST, approve, drafted, month, valve, watch

pytestmark = pytest.mark.django_db
RISE = {offset: 9 + offset + 3 for offset in range(-8, 0)}


def test_a_set_counts_only_once_another_person_approves_it(admin, reviewer, planner):
    part = valve({-3: 14}, system="29")
    chosen = drafted(admin, method="multiple")
    days = [(month(i + 1) - month(i)).days for i in range(FIRST, -8)]
    expected = 1.3 * sum(1000 * 2 / (10 * count) for count in days) / 12
    assert [level.rate for level in chosen.levels.all()] == approx([expected] * 2)
    level_sets.submit(chosen, admin)
    with pytest.raises(Refused, match="another reviewer"):
        level_sets.decide(chosen, admin, True)
    with pytest.raises(PermissionDenied):
        level_sets.decide(chosen, planner, True)
    watch()
    assert not Alert.objects.exists()
    assert waiting.waiting_for(reviewer) == [(f"Decide on {chosen}", chosen.get_absolute_url())]
    level_sets.decide(chosen, reviewer, True)
    watch()
    assert {alert.subject for alert in Alert.objects.all()} == {(part.pk, ""), (None, "29")}
    assert Level.objects.get(part=part).span == (month(-8), month(3))


def test_too_little_history_gives_no_level_and_one_account_is_told_what_to_do(admin):
    valve({})
    chosen = drafted(admin, -9)
    assert "11 of the 24 months" in chosen.levels.get().problem
    with pytest.raises(Refused, match="no level"):
        level_sets.submit(chosen, admin)
    assert "adds a reviewer" in admin.client.get(chosen.get_absolute_url()).text


def test_a_rise_is_not_baked_in_silently_or_backdated(planner, reviewer):
    part = valve(RISE)
    old = approve(planner, reviewer).levels.get()
    kept = drafted(planner, 0, keep_lower=True).levels.get()
    assert (kept.kept, kept.rising, kept.baseline) == (True, True, old.baseline)
    chosen, overtaken = drafted(planner, -1, part=part), drafted(planner, 0)
    assert chosen.levels.get().higher
    with pytest.raises(Refused, match="Say why"):
        level_sets.submit(chosen, planner)
    level_sets.submit(chosen, planner, "A new route")
    level_sets.decide(chosen, reviewer, True)
    levels = Levels()
    in_force = [levels.in_force(Subject(part.pk), month(offset)) for offset in (-1, 0, 1)]
    assert in_force == [old, old, chosen.levels.get()]
    with pytest.raises(Refused, match="have been replaced"):
        level_sets.submit(overtaken, planner, "Late")


def test_a_level_expires_in_plain_sight(planner, reviewer):
    part = valve({-1: 14})
    approve(planner, reviewer, -8)
    Level.objects.update(last=month(-2))
    assert Levels().in_force(Subject(part.pk), month(-1)) is None
    assert "have expired and raise no alert: 1" in reviewer.client.get("/").text
    for _ in range(2):
        reminders.remind()
    assert planner.notices.filter(text__contains="expired").count() == 1


def test_the_released_pages_follow_the_approved_level(planner, reviewer):
    # Poisson's 97.7% point for a mean of 2 is 5, so the moving level fires on 6.
    part = valve({-2: 6})
    work()
    assert Verdict.objects.get().rate_alert
    approve(planner, reviewer)
    assert not Verdict.objects.get().rate_alert
    Part.objects.update(revision=part.revision + 1)
    work()
    page = planner.client.get(f"/parts/{part.pk}/monitoring/").text
    assert not Verdict.objects.get().rate_alert
    assert "were within the alert level" in page and "sigma" not in page


@pytest.mark.parametrize(
    "choices",
    [
        {"method": "guess"},
        {"factor": 2},
        {"method": "sigma", "factor": float("nan")},
        {"method": "multiple", "factor": 0.5},
        {"baseline_months": 11},
        {"chapter": "99"},
        {"starts": 4},
    ],
)
def test_choices_that_make_no_sense_are_refused(planner, choices):
    with pytest.raises(Refused):
        drafted(planner, **choices)
