from datetime import date

import pytest
from pytest import approx

from analysis.reviews.models import ControlPoint, DueItem, SeverityPeriod
from analysis.reviews.schedule import control_points
from analysis.reviews.schedule.control_import import import_table
from fleet.models import Aircraft
from relweb.core.errors import Refused
from tests.helpers import EXAMPLES, approve_waiting, log, store


def table(kind, text, **options):
    import_table("table.csv", text.encode(), kind, None, **options)
    approve_waiting()


def due(tail, code="W254BA"):
    return DueItem.objects.get(aircraft__tail=tail, point__code=code)


@pytest.fixture(autouse=True)
def points(db):
    store(log("2020-01-01,reading,A1,,,,,,4000,,", "2020-04-10,reading,A1,,,,,,4100,,"))
    table("points", (EXAMPLES / "f16-control-points.csv").read_text(), tails=["A1", "A2"])


def test_the_papers_points_go_on_the_due_list_and_follow_new_readings(reviewer):
    table("indices", "aircraft,index\nA2,1.25")
    assert DueItem.objects.count() == 28
    assert (due("A1").due_at, due("A1").remaining, due("A1").expected) == (
        4839,
        739,
        date(2022, 4, 19),
    )
    assert (due("A2").due_at, due("A2").status) == (approx(3871.2), "Unknown")
    assert "L2 is missing" in reviewer.client.get("/control-points/").text
    store(log("2020-06-01,reading,A2,,,,,,3900,,"))
    assert due("A2").status == "Being updated"
    control_points.refresh_outdated()
    assert due("A2").status == "Overdue"


def test_an_exceedance_table_gives_an_index_that_the_makers_outranks():
    rows = ["baseline,1000,3,100", "baseline,1000,5,10", "A1,500,3,100", "A1,500,5,10"]
    table("exceedances", "\n".join(["aircraft,hours,g,count", *rows]))
    assert due("A1").due_at == approx(4839 / 2)
    assert "approximation" in control_points.standings(Aircraft.objects.all())[0].basis
    table("indices", "aircraft,control point,index\nA1,W254BA,1.25")
    assert (due("A1").due_at, due("A1", "W102EA").due_at) == approx((3871.2, 5536 / 4))


def test_a_new_period_replaces_only_what_it_covers():
    table("indices", "aircraft,hours,index\nA1,1000,2\nA1,3000,1")
    table("indices", "aircraft,from,to,index\nA1,2000,3000,0.5")
    periods = SeverityPeriod.objects.order_by("start").values_list("start", "end", "index")
    assert list(periods) == [(0, 1000, 2), (1000, 2000, 1), (2000, 3000, 0.5), (3000, 4000, 1)]
    assert due("A1").due_at == approx(4839 - 1000 + 500)


def test_a_recorded_inspection_brings_the_next_one_due(planner):
    table("points", "control point,L1,L2\nX1,8000,3000", tails=["A1"])
    done = {
        "aircraft": Aircraft.objects.get(tail="A1").pk,
        "point": ControlPoint.objects.get(code="X1").pk,
    }
    address = "/control-points/inspections/new/"
    assert (
        "had only 4,100 h"
        in planner.client.post(address, done | {"date": "2020-01-01", "hours": 40_000}).text
    )
    planner.client.post(address, done | {"date": "2020-01-01", "hours": 4000})
    assert due("A1", "X1").due_at == 5500
    planner.client.post(address, done | {"date": "2020-04-10", "hours": 4100, "cracked": "on"})
    assert (due("A1", "X1").status, due("A1", "X1").task) == (
        "Overdue",
        "Crack found: decide on repair",
    )


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("points", "control point,L1,L2\nX1,8000,3000\nX2,8000,8000", "row 3: L2 must be"),
        ("points", "control point,L1\nX1,8000\nx1,9000", "row 3: .* listed twice"),
        ("indices", "aircraft,index\nA1,1.1\nA9,1.2", "row 3: There is no aircraft A9"),
        ("indices", "aircraft,from,to,index\nA1,0,900,1.1\nA1,800,,1.2", "row 3: .* overlap"),
        ("exceedances", "aircraft,hours,g,count\nA1,500,3,100", "baseline"),
    ],
)
def test_a_bad_table_stores_nothing(kind, text, message):
    with pytest.raises(Refused, match=message):
        table(kind, text)
    assert (ControlPoint.objects.count(), SeverityPeriod.objects.count()) == (14, 0)
