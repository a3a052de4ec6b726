import pytest

from fleet.administration import save_part

pytestmark = pytest.mark.django_db


def test_a_part_that_is_not_yet_reviewed_is_being_updated(planner):
    assert "No parts yet" in planner.client.get("/spares/").text
    part = save_part(None, None, {"number": "P-1"})
    for address in ("/spares/", f"/spares/{part.pk}/"):
        assert "being updated" in planner.client.get(address).text
