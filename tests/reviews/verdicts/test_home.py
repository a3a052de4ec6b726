"""The home page of a working installation."""

from datetime import date, timedelta

import pytest
from django.utils import timezone

from analysis.charts.linked import Ratio, ratio_chart
from analysis.reviews.models import DueItem, Proposal, Verdict
from analysis.reviews.proposals import workflow
from analysis.reviews.schedule.due import timing
from analysis.reviews.verdicts.due_months import periods
from tests.helpers import SIX_PUMPS, store, study_of, work, worn_part

pytestmark = pytest.mark.django_db


def test_a_missed_target_waits_for_a_planner_until_a_change_is_proposed(planner, reviewer):
    part = worn_part()
    work()
    assert planner.client.get("/").context["waiting"][0][0] == "Propose a shorter interval for PUMP"
    assert not reviewer.client.get("/").context["waiting"]
    values = {"interval": 300, "maintenance_ready": True, "supply_ready": True}
    workflow.save(Proposal(study=study_of(part, planner)), planner, values, submit=True)
    assert "Propose a shorter" not in planner.client.get("/").text
    assert "Decide on Proposal" in reviewer.client.get("/").text


def test_the_charts_count_every_part_once_and_never_hide_a_miss(planner):
    worn_part()
    store(SIX_PUMPS)
    work()
    page = planner.client.get("/").context
    bars = {bar.label: (bar.count, bar.marked) for bar in page["verdicts"] if bar.count}
    assert bars == {"Shorten": (1, 1), "Not set up": (1, 0)}
    (worst,) = (row.ratio for row in page["worst"].rows)
    assert worst.lower < (1 - 0.877) / (1 - 0.9773) < worst.upper

    # As when one group misses the target, and no interval helps.
    Verdict.objects.filter(part__number="PUMP").update(action="keep", shortfall=0.5)
    page = planner.client.get("/")
    assert page.context["verdicts"][1].note == "1 misses the target"
    assert page.context["worst"].rows[0].ratio.text == "Misses"


def test_every_due_item_is_in_one_bar_which_leads_to_it(planner):
    today = timezone.localdate()
    cases = {
        "Overdue": (700, today, 1),
        "Date passed": (590, today - timedelta(30), 1),
        "No date": (None, today, 1),
        f"{today:%b %Y}": (599.5, today, 1),
        "Later": (0, today, 1),
    }
    items = [*cases.items(), ("No date", (10, today, None))]
    for label, (age, as_of, daily_use) in items:
        DueItem.objects.create(task=label, **timing(age, 600, as_of, daily_use))
    bars = planner.client.get("/").context["due"]
    assert sum(bar.count for bar in bars) == len(items)
    for bar in bars:
        rows = planner.client.get(bar.address).context["list"]["rows"]
        assert [row.task for row in rows] == [bar.label] * bar.count
    assert ("Overdue tasks to plan: 1", "/due/?when=overdue") in (
        planner.client.get("/").context["waiting"]
    )


def test_the_months_follow_on_from_the_last_day_of_one():
    keys = [period.key for period in periods(date(2024, 1, 31))]
    assert keys[3:-1] == [f"2024-{month:02}" for month in range(1, 13)]


def test_equal_ratios_are_equally_far_apart_and_open_bounds_reach_the_ends():
    chart = ratio_chart([Ratio("", "", value, 0, float("inf"), "", "") for value in (0.25, 4)])
    low, high = chart.rows
    assert chart.one == 50 and low.place + high.place == pytest.approx(100)
    assert (low.start, low.width) == (0, 100)
