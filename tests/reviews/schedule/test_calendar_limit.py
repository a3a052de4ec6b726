import csv
from datetime import date

import pytest
from django.utils import timezone

from analysis.reviews.models import DueItem, Proposal
from analysis.reviews.proposals import evidence, workflow
from analysis.reviews.trials import workflow as trials
from analysis.reviews.verdicts.due_months import periods
from fleet.administration import save_part
from fleet.models import Part, WaitingChange
from relweb.core.errors import Refused
from tests.api.test_api import api
from tests.fleet.control.helpers import edit_part
from tests.helpers import approve_waiting, log, set_up, store, study_of, work
from tests.reviews.proposals.extension import extendable_part
from tests.reviews.proposals.helpers import SUPPORTED, decide
from tests.reviews.trials import fleet

pytestmark = pytest.mark.django_db

# BUSY flies 2 h a day, SLOW 0.2 h, and PARKED not at all.
FLEET = log(
    "2023-09-23,install,BUSY,1,P-100,busy,0,,0,,",
    "2023-09-23,install,BUSY,2,P-100,used,100,,0,,",
    "2024-01-01,reading,BUSY,,,,,,200,,",
    "2023-01-01,install,SLOW,1,P-100,slow,0,,0,,",
    "2024-01-01,reading,SLOW,,,,,,73,,",
    "2022-03-31,install,PARKED,1,P-100,parked,0,,50,,",
    "2024-01-01,reading,PARKED,,,,,,50,,",
)


@pytest.fixture
def on_day(monkeypatch):
    real = timezone.localdate

    def move(*day):
        monkeypatch.setattr(timezone, "localdate", lambda t=None: real(t) if t else date(*day))

    move(2024, 1, 2)
    return move


@pytest.fixture
def part(on_day):
    store(FLEET)
    part = set_up("P-100", calendar_months=24)
    work()
    return part


def listed(user, query=""):
    rows = user.client.get(f"/due/?{query}").context["list"]["rows"]
    return [(item.serial.number, item.status) for item in rows]


def test_each_unit_is_due_at_whichever_limit_comes_first(part, planner):
    items = {item["serial"]: item for item in api(planner).get("/api/v1/due").json()["items"]}
    keys = "governs", "expected", "calendar_due", "calendar_start_known", "remaining"
    assert [(serial, *(item[key] for key in keys)) for serial, item in items.items()] == [
        ("used", "unknown", "2024-05-30", "2025-09-23", False, 300),
        ("parked", "calendar", "2024-03-31", "2024-03-31", True, 600),
        ("busy", "use", "2024-07-19", "2025-09-23", True, 400),
        ("slow", "calendar", "2025-01-01", "2025-01-01", True, 527),
    ]
    assert items["slow"]["expected_by_use"].startswith("2031-03")
    assert planner.client.get("/due/").text.count("No later than") == 2
    assert [serial for serial, _ in listed(planner, "when=90")] == ["used", "parked"]
    assert [serial for serial, _ in listed(planner, "first=calendar")] == ["parked", "slow"]
    export = b"".join(planner.client.get("/due/?export=csv")).decode("utf-8-sig")
    used, parked, *_ = csv.DictReader(export.splitlines())
    assert (used["Status"], parked["Calendar limit"]) == ("Start date unknown", "2024-03-31")


def test_a_unit_becomes_overdue_with_no_new_record(part, planner, on_day):
    on_day(2024, 3, 30)
    assert not listed(planner, "when=overdue")
    on_day(2024, 3, 31)
    assert listed(planner)[:2] == [("parked", "Overdue"), ("used", "Start date unknown")]
    assert listed(planner, "when=overdue") == [("parked", "Overdue")]
    assert "Overdue tasks to plan: 1" in planner.client.get("/").text
    first = api(planner).get("/api/v1/due").json()["items"][0]
    assert (first["serial"], first["overdue"]) == ("parked", True)
    counts = {
        p.key: DueItem.objects.filter(p.condition).count() for p in periods(date(2024, 3, 31))
    }
    assert (counts["overdue"], counts["unknown"], sum(counts.values())) == (1, 1, 4)


def test_a_part_may_have_only_a_calendar_limit_and_gain_an_interval_at_once(on_day, planner):
    store(FLEET)
    pk = Part.objects.get().pk
    save_part(None, pk, {"calendar_months": 12})
    work()
    assert listed(planner) == [
        ("parked", "Overdue"),
        ("slow", "Overdue"),
        ("used", "Start date unknown"),
        ("busy", ""),
    ]
    save_part(None, pk, {"interval": 600}, reason="From the manual")
    assert Part.objects.get().interval == 600 and not WaitingChange.objects.exists()


@pytest.mark.parametrize(("months", "after"), [(36, "calendar limit on 2026-01-01"), ("", "527 h")])
def test_only_a_longer_limit_or_none_waits(part, admin, months, after):
    edit_part(admin, part, calendar_months=18, reason="Corrosion")
    assert Part.objects.get().calendar_months == 18 and not WaitingChange.objects.exists()
    edit_part(admin, part, calendar_months=months, reason="It was fine")
    assert Part.objects.get().calendar_months == 18
    change = WaitingChange.objects.get()
    assert change.summary.startswith("4 tasks on the due list would fall due later")
    page = admin.client.get(change.get_absolute_url()).text
    assert "calendar limit on 2024-07-01" in page and after in page
    approve_waiting()
    assert Part.objects.get().calendar_months == (months or None)


def test_an_extension_leaves_the_limit_and_says_when_it_gains_nothing(planner, reviewer):
    store(log("2021-12-01,install,A1,1,PUMP,x,0,,,,"))
    part = extendable_part(calendar_months=24, monthly_use=10)
    work()
    values = SUPPORTED | {"interval": 600}
    proposal = workflow.save(Proposal(study=study_of(part, planner)), planner, values, submit=True)
    pages = (
        part.get_absolute_url(),
        proposal.get_absolute_url(),
        f"/proposals/{proposal.pk}/evidence/",
    )
    for page in pages:
        text = planner.client.get(page).text
        assert "after about 240 h" in text and "this extension gains nothing" in text
    decide(proposal, reviewer)
    work()
    item = DueItem.objects.get()
    assert (item.due_at, item.calendar_due, item.overdue) == (600, date(2023, 12, 1), True)
    assert evidence.intact(proposal.evidence)


def test_a_trial_needs_the_time_to_reach_its_age_and_never_passes_the_limit(
    on_day, planner, reviewer
):
    # The serials were new on 2024-01-01, and at 25 h a month reach 600 h in 24 months.
    on_day(2024, 5, 2)
    part = fleet.valve(calendar_months=30)
    trial = fleet.approve(trials.propose(part, planner, "Why not"), reviewer)
    assert "calendar limit of 30 months" in " ".join(trial.evidence.content["plan"])
    assert trial.expected
    save_part(None, part.pk, {"calendar_months": 18}, reason="Corrosion")
    work()
    assert set(trial.due.values_list("due_at", "expected")) == {(600, date(2025, 7, 1))}
    trial.refresh_from_db()
    assert trial.expected is None
    page = planner.client.get(trial.get_absolute_url()).text
    assert "It comes before 600 h for every installed unit" in page
    trials.stop(trial, planner, "No time")
    with pytest.raises(Refused, match="No installed serial is known to reach 600 h"):
        trials.propose(part, planner, "Again")
