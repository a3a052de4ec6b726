import io
from datetime import timedelta

import openpyxl
import pytest
from django.utils import timezone
from scipy import stats

from analysis.forecasts.spares import keeping
from analysis.forecasts.spares.models import PartSpares
from analysis.forecasts.spares.rows import Status, rows_of
from analysis.reviews.models import DueItem, Verdict
from analysis.reviews.verdicts import spares_refresh
from fleet.administration import save_part
from fleet.models import Part
from relweb.core.accounts import tokens
from relweb.core.models import Job
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests.helpers import set_up, store, work, worn_part

pytestmark = pytest.mark.django_db


def removals(number, reason, every=3, ended=0):
    """Two years of removals at a steady rate, with no installs and no use."""
    last = timezone.localdate() - timedelta(ended)
    lines = (
        f"{number},{reason}{n},{last - timedelta(n)},100,{reason}" for n in range(0, 730, every)
    )
    store("\n".join(["part_number,serial_number,removal_date,tso,reason", *lines]))
    return Part.objects.get(number=number)


def stock(part, units, days=30, scrap=0):
    values = {"stock_on_hand": units, "turnaround_days": days, "scrap_percent": scrap}
    save_part(None, part.pk, values)


def rows():
    work()
    spares_refresh.queue_outdated()
    work()
    return {row.part.number: row for row in rows_of(Part.objects.all())}


def test_a_part_that_is_not_yet_reviewed_is_being_updated(planner):
    assert "No parts yet" in planner.client.get("/spares/").text
    part = save_part(None, None, {"number": "P-1"})
    for address in ("/spares/", f"/spares/{part.pk}/"):
        assert "being updated" in planner.client.get(address).text
    assert "has no records" in rows()["P-1"].problem


@pytest.mark.parametrize(
    ("reason", "planned", "unplanned"),
    [("failure", 0, 1), ("no fault found", 0, 1), ("scheduled", 1, 0), ("cannibalised", 0, 0)],
)
def test_every_removal_that_takes_a_spare_is_counted_at_its_rate(reason, planned, unplanned):
    stock(removals("P-1", reason), 5)
    figures, year = rows()["P-1"].figures, 365 / 3
    assert figures.basis == "rate"
    assert (figures.planned, figures.unplanned) == pytest.approx(
        (planned * year, unplanned * year), abs=4
    )
    if planned or unplanned:
        # By Palm's theorem 10 units are in repair. A rate that is itself unsure needs more.
        assert 1 + stats.poisson.ppf(0.95, 10) <= figures.needed <= 24
        assert figures.low < stats.poisson.ppf(0.05, year) < year < figures.high


def test_the_soonest_shortage_comes_first_and_unknown_stock_is_never_fine(planner):
    for number, units, scrap in (("A", 500, 0), ("B", 70, 100), ("C", 1, 0), ("E", 500, None)):
        stock(removals(number, "failure"), units, scrap=scrap)
    removals("D", "failure")
    found, today = rows(), timezone.localdate()
    assert list(found) == ["C", "B", "D", "E", "A"]
    assert (found["C"].runs_short - today).days <= 31
    # At 10 a month and none repaired, 70 would last 7 months if the rate were sure.
    assert 90 < (found["B"].runs_short - today).days < 215
    assert (found["D"].status, found["D"].shortfall) == (Status.STOCK_UNKNOWN, None)
    assert (found["E"].status, found["A"].status) == (Status.ENOUGH_IF_AS_ASSUMED, Status.ENOUGH)
    page = planner.client.get("/spares/").text
    assert "2 parts run short within 12 months. The first is C" in page
    assert "Rate-based" in page and "Scrap assumed: 0%." in page
    assert "too few" in planner.client.get(f"/spares/{found['B'].part.pk}/").text
    file = planner.client.get("/spares/?status=stock_unknown&export=xlsx").getvalue()
    row = dict(zip(*openpyxl.load_workbook(io.BytesIO(file)).active.values, strict=True))
    assert (row["Part number"], row["On hand"], row["Shortfall"]) == ("D", "Unknown", None)
    assert planner.client.get("/spares/?sort=-order").context["list"]["rows"][0].part.number == "A"


def test_records_that_ended_long_ago_name_no_month(planner):
    stock(removals("P-1", "failure", ended=400), 500)
    row = rows()["P-1"]
    assert (row.status, row.runs_short) == (Status.RECORDS_ENDED, None)
    ended = timezone.localdate() - timedelta(400)
    assert f"The records ended on {ended}" in planner.client.get("/spares/").text


def test_overdue_units_are_demand_at_once_and_are_counted_once():
    kind = SimulatedPart("P-1", {"wear": (3.0, 1180)}, 600)
    store(as_csv(SimulatedFleet([kind], 20, 4, timezone.localdate(), seed=1).rows()))
    stock(set_up("P-1", interval=300), 1, days=1)
    figures = rows()["P-1"].figures
    overdue = DueItem.objects.filter(remaining__lte=0).count()
    assert (figures.basis, figures.short_in) == ("age_model", 0)
    assert 5 < overdue <= figures.months[0]["planned"] < 1.5 * overdue
    assert figures.needed >= overdue


def test_new_stock_refreshes_the_row_and_leaves_the_verdict_alone(client, planner):
    part = removals("P-1", "failure")
    stock(part, 500)
    assert rows()["P-1"].status == Status.ENOUGH
    assert not Job.objects.filter(kind="spares").exists()
    study = Verdict.objects.get().study_id
    stock(part, 2)
    assert rows_of(Part.objects.all())[0].status == Status.BEING_UPDATED
    row = rows()["P-1"]
    assert (row.status, row.shortfall) == (Status.SHORT, row.figures.needed - 2)
    assert Verdict.objects.get().current and Verdict.objects.get().study_id == study
    assert spares_refresh.queue_outdated() is None
    token = {"Authorization": f"Bearer {tokens.issue_token(planner, 'Test')}"}
    (item,) = client.get("/api/v1/spares?part=p-1", headers=token).json()["items"]
    assert (item["status"], item["stock_on_hand"], item["shortfall"]) == ("short", 2, row.shortfall)
    assert sum(month["failures"] for month in item["months"]) == pytest.approx(
        item["unplanned"], abs=0.01
    )


@pytest.mark.parametrize("broken", ["demand_of", "_keep"])
def test_a_fault_in_the_spares_stops_no_verdict_and_no_due_list(monkeypatch, broken):
    monkeypatch.setattr(keeping, broken, lambda *args: 1 / 0)
    worn_part()
    work()
    assert Verdict.objects.get().action == "shorten" and DueItem.objects.exists()
    assert not Job.objects.exclude(state="done").exists()
    assert rows_of(Part.objects.all())[0].figures is None


def test_figures_of_a_part_that_changed_meanwhile_are_not_stored():
    part = removals("P-1", "failure")
    stock(part, 3)
    keeping.refresh(part)
    assert not PartSpares.objects.exists()


def test_an_old_count_is_never_simply_enough(planner):
    part = removals("P-1", "failure", every=30)
    stock(part, 500)
    Part.objects.update(stock_date=timezone.localdate() - timedelta(91))
    assert rows()["P-1"].status == Status.ENOUGH_IF_AS_ASSUMED
    assert "Count it again" in planner.client.get(f"/spares/{part.pk}/").text
