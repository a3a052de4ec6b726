import pytest

from fleet.bettering.search import made_better
from fleet.models import Part
from tests.helpers import log, store


@pytest.fixture
def part(db):
    store(log("2020-01-01,install,A,1,P,F,0,,0,,", "2022-01-01,remove,A,1,P,F,,,100,failure,"))
    return Part.objects.get()


def test_a_backdated_event_that_makes_a_failure_older_is_listed(part):
    store(log("2021-12-31,status,A,1,P,F,900,,,installed,"))
    better = made_better(part)
    (entry,) = better.entries
    assert (entry.kind, entry.serial, entry.age) == ("failure", "F", 100)
    assert "backdated" in entry.acts[0].what
    assert [life.upper for life in better.lives] == [100]


def test_a_backdated_event_that_moves_no_failure_is_not_listed(part):
    store(log("2021-01-01,status,A,1,P,F,50,,,installed,"))
    assert not made_better(part).entries


def test_a_backdated_new_meter_that_makes_a_failure_older_is_listed(part):
    readings = {"2021-01-01": 900, "2021-01-02": 0, "2021-06-02": 20, "2022-06-02": 200}
    store(log(*(f"{day},reading,A,,,,,,{hours},," for day, hours in readings.items())))
    (entry,) = made_better(part).entries
    # The old meter ran 900 h, and the new one 100 h.
    assert (entry.age, entry.now) == (100, "It now counts at 1,000 h.")
    assert "new meter" in entry.acts[0].what
