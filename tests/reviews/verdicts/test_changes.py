import pytest

from analysis.reviews.models import Verdict
from analysis.studies.models import Study
from fleet.models import IntervalChange, Part
from tests.fleet.records import keep, off
from tests.helpers import set_up, work

pytestmark = pytest.mark.django_db
OLD_HEADLINE = "The records say: extend to 600 h, from 300 h."


@pytest.fixture
def part():
    """Three failures, all long after the interval: too few to prove anything."""
    keep(*(off(day, str(day), tsn=2000 + day, part="P") for day in (1, 2, 3)))
    set_up("P")
    work()
    return Part.objects.get()


def test_an_upgrade_lists_a_changed_verdict_and_outdates_an_extension_on_a_fit(part, planner):
    old = Verdict.objects.get().study
    old.result["review"]["action"] = "extend"
    del old.result["review"]["basis"]
    Study.objects.filter(pk=old.pk).update(result=old.result, headline=OLD_HEADLINE)
    Verdict.objects.update(action="extend", version="1.0.0", requested_version="1.0.0")
    Part.objects.update(ledger_rules=1)
    work()
    verdict = Verdict.objects.get()
    assert (verdict.action, verdict.before_upgrade) == ("insufficient_data", OLD_HEADLINE)
    kept = Study.objects.get(pk=old.pk)
    assert kept.outdated
    assert kept.result == old.result
    assert verdict.part.interval == part.interval
    assert OLD_HEADLINE in planner.client.get("/?verdict=changed").text


def test_an_earlier_releases_study_keeps_its_result_when_it_is_opened(part, planner):
    old = Verdict.objects.get().study
    old.result |= {"version": "1.0.0", "headline": OLD_HEADLINE}
    Study.objects.filter(pk=old.pk).update(result=old.result, headline=OLD_HEADLINE)
    planner.client.get(old.get_absolute_url())
    work()
    opened = Study.objects.get(pk=old.pk)
    assert opened.charts
    assert (opened.result, opened.headline) == (old.result, OLD_HEADLINE)


@pytest.mark.parametrize(("factor", "flagged"), [(0.5, True), (2, False)])
def test_an_extension_in_force_is_flagged_if_it_is_not_proven(part, planner, factor, flagged):
    IntervalChange.objects.filter(part=part).update(previous=factor * part.interval)
    Verdict.objects.update(requested_version="1.0.0")
    work()
    assert Verdict.objects.get().unproven_extension is flagged
    assert ("that the records do not prove: 1" in planner.client.get("/").text) is flagged
