"""What the home page says before any part is set up. The logs are simulated."""

from datetime import date, timedelta

import numpy as np
import pytest

from analysis.engine.diagnosis.ageing import ageing
from analysis.reviews.models import Verdict
from analysis.reviews.verdicts.fleet_review import queue_outdated_reviews
from analysis.reviews.verdicts.overview.patterns import Screen
from analysis.studies.rows import from_ledger, to_lives
from tests.helpers import ledger, set_up, store, work

pytestmark = pytest.mark.django_db

START, DAYS = date(2015, 1, 1), 2000
HEADER = "part number,serial,aircraft,install date,removal date,hours since install,reason"


def periods(part, shape, scale, *, aircraft=10, survivors=True, recorded_from=0, hard_time=DAYS):
    """One position on each aircraft, flown an hour a day. Every removal is called a failure."""
    random, rows = np.random.default_rng(3), []
    for tail in range(aircraft):
        day = 0
        while day < DAYS:
            end = day + min(1 + int(scale * random.weibull(shape)), hard_time)
            fitted = f"{part},{part}{len(rows)},T{tail},{START + timedelta(day)}"
            if recorded_from <= end < DAYS:
                rows.append(f"{fitted},{START + timedelta(end)},{end - day},failure")
            elif end >= DAYS and survivors:
                rows.append(f"{fitted},,{DAYS - day},installed")
            day = end
    return rows


def load(*parts):
    store("\n".join([HEADER, *(row for rows in parts for row in rows)]))


def shown():
    screen = Screen(0)
    return {verdict.part.number: screen.of(verdict) for verdict in Verdict.objects.all()}


def test_with_no_records_the_page_says_what_to_do(planner, reviewer):
    assert "Upload your removal log" in planner.client.get("/").text
    assert "A planner uploads a removal log" in reviewer.client.get("/").text
    assert "There are no records yet" in reviewer.client.get("/overview/").text


def test_patterns_are_named_and_lead_to_their_rows(planner):
    worn = periods("WORN", 3, 400)
    load(periods("RARE", 3, 2500), periods("STEADY", 1, 400), periods("YOUNG", 0.5, 120), worn)
    assert queue_outdated_reviews()[0].title == "Reviewing YOUNG"
    assert "Still being reviewed: 4" in planner.client.get("/").text
    work()
    page = planner.client.get("/")
    assert "Of 4 parts, 1 wears out and 1 fails young. For the other 2," in page.text
    removed = {bar.label: bar.count for bar in page.context["overview"]["most_removed"]}
    assert removed["WORN"] == len(worn) - 10 and next(iter(removed)) == "YOUNG"
    expected = {
        "WORN": "wears_out",
        "YOUNG": "fails_young",
        "STEADY": "unclear",
        "RARE": "few_failures",
    }
    assert shown() == expected
    for number, kind in expected.items():
        assert f"/overview/?shows={kind}" in page.text
        rows = planner.client.get(f"/overview/?shows={kind}").context["list"]["rows"]
        assert [row.part.number for row in rows] == [number]
    assert planner.client.get("/?export=csv").getvalue().count(b"No grade") == 4

    set_up("WORN")
    work()
    working = planner.client.get("/").text
    assert "Verdicts across the fleet" in working and "See what their records show" in working
    assert "1 wears out and 1 fails young" in planner.client.get("/overview/").text


def test_what_fakes_wear_out_is_not_called_wear_out():
    load(
        periods("ALONE", 1, 3000, aircraft=80, survivors=False),
        periods("LATE", 1, 2500, aircraft=120, recorded_from=1200),
        periods("TIMED", 1, 900, hard_time=300),
    )
    work()
    assert shown() == {"ALONE": "no_survivors", "LATE": "unclear", "TIMED": "heaped"}
    # Taken at its word, the log that starts late does look like wear-out.
    assert ageing(to_lives(from_ledger(ledger("LATE")))).p < 0.001


def test_failures_with_no_age_hide_the_pattern_and_are_mended_first(planner):
    no_age = [f"WORN,Z{n},T0,2014-01-{n + 1:02},2014-01-{n + 1:02},0,failure" for n in range(20)]
    load(periods("WORN", 3, 400), no_age)
    work()
    assert shown() == {"WORN": "lost_failures"}
    assert "20 failures with no usable age" in planner.client.get("/").text


def test_the_more_parts_are_screened_the_clearer_a_pattern_must_be():
    load(periods("WORN", 3, 400))
    work()
    Verdict.objects.update(steady_p=0.01)
    assert [Screen(others).counts["wears_out"] for others in (0, 3, 5)] == [1, 1, 0]
