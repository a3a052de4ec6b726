import pytest

from fleet.models import Aircraft
from tests.fleet.records import ages, codes, keep, off, on, read

pytestmark = pytest.mark.django_db

BEFORE = [on(0, "s", hours=1000), on(0, "t", hours=1000), read(10, hours=1250)]


@pytest.mark.parametrize(("when", "first"), [(20, 0), (21, 0), (20, 12)])
def test_a_new_meter_goes_on_from_the_old_ones_last_reading(when, first):
    change = [read(20, hours=1400), read(when, hours=first)]
    keep(*BEFORE, *change, off(30, hours=first + 300), read(40, hours=first + 450))
    assert (ages(), codes()) == ([(0, 700, 700), (0, 850, None)], [])
    assert Aircraft.objects.get().meter("hours")["value"] == 1850


@pytest.mark.parametrize(
    "readings",
    [
        [(20, 1400), (20, 0), (30, 1500), (40, 1600)],
        [(20, 1400), (20, 140)],
        [(20, 140), (30, 150), (40, 160)],
        [(90, 0), (100, 50), (110, 100)],
    ],
)
def test_a_slip_or_an_unexplained_drop_stays_a_finding(readings):
    keep(*BEFORE, *(read(when, hours=hours) for when, hours in readings))
    meter = Aircraft.objects.get().meter("hours")
    assert meter["suspects"]
    assert "replaced" not in meter


def test_a_planner_says_that_a_meter_was_replaced(planner):
    keep(*BEFORE, off(100, hours=300))
    entry = {"date": "2020-03-01", "aircraft": "A", "aircraft_hours": 20}
    planner.client.post("/events/new/reading/", entry | {"reason": "meter_replaced"})
    assert (ages(), codes()) == ([(0, 530, None), (0, 530, 530)], [])
    page = planner.client.get(Aircraft.objects.get().get_absolute_url())
    assert "the old one ended at 1,250, and the new one began at 20" in page.text
