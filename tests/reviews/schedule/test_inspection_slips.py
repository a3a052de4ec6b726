import pytest

from analysis.reviews.models import ControlPoint, DueItem, PointInspection
from fleet.models import Aircraft
from tests.fleet.control.helpers import send_table
from tests.helpers import SIX_PUMPS, store


@pytest.fixture
def inspect(admin):
    """The first inspection is due at 2,000 h, the second at 2,750 h, and the aircraft has 2,500."""
    store(SIX_PUMPS)
    send_table(admin, "points", "control point,L1,L2\nX1,4000,1500")
    keys = {"aircraft": Aircraft.objects.get(tail="A1").pk, "point": ControlPoint.objects.get().pk}
    return lambda **typed: admin.client.post("/control-points/inspections/new/", keys | typed)


def test_an_inspection_that_is_entered_twice_is_not_also_the_second(inspect):
    for _ in range(2):
        inspect(date="2022-06-30", hours=2500)
        assert DueItem.objects.get(point__isnull=False).due_at == 2750


@pytest.mark.parametrize("hours", [2400, 2450])
def test_an_earlier_inspection_cannot_clear_a_crack(inspect, hours):
    inspect(date="2022-06-01", hours=2400, cracked="on")
    assert "out of order" in inspect(date="2021-01-01", hours=hours).text
    assert PointInspection.objects.count() == 1
    assert DueItem.objects.get(point__isnull=False).task.startswith("Crack found")


def test_only_an_inspection_that_is_clearly_later_clears_a_crack(inspect):
    inspect(date="2022-06-01", hours=2400, cracked="on")
    inspect(date="2022-06-01", hours=2400)
    assert DueItem.objects.get(point__isnull=False).task.startswith("Crack found")
    inspect(date="2022-06-02", hours=2400)
    assert DueItem.objects.get(point__isnull=False).task == "Next inspection"
