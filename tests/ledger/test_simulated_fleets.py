import random
from datetime import date

import pytest

from fleet.ledger.meters import out_of_order
from relweb.examples.simulated import Fleet, Kind, as_csv
from tests.helpers import in_order, ledger, lives, store

KINDS = [
    Kind("PUMP", {"wear": (2, 500), "leak": (0.5, 1500)}, 400, no_fault_rate=1 / 300),
    Kind("STRUT", {"crack": (2, 500)}, 100, inspected=True),
]


@pytest.mark.django_db
@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_rows_and_files_changes_nothing(seed):
    fleet, rng = Fleet(KINDS, 4, 5, date(2024, 6, 30), seed), random.Random(seed)
    rows = list(fleet.rows())
    rng.shuffle(rows)
    cuts = sorted(rng.sample(range(20, len(rows) - 20), 2))
    files = [rows[: cuts[0] + 10], rows[cuts[0] : cuts[1] + 10], rows[cuts[1] :]]
    rng.shuffle(files)
    for some in files:
        store(as_csv(some))
    for number, truth in fleet.lives.items():
        assert lives(number) == in_order(truth)
        assert not ledger(number).notes


@pytest.mark.parametrize(
    ("readings", "doubted"),
    [
        ([1, 5, 5, 9], []),
        ([10, 9.5, 20], []),
        ([10, 20, 300, 40, 50], [2]),
        ([10, 20, 3, 40, 50], [2]),
        ([10, 30, 20, 40], [1, 2]),
        ([10, 20, 30, 4], [3]),
    ],
)
def test_a_slip_is_singled_out_where_the_other_readings_allow(readings, doubted):
    assert out_of_order(readings) == doubted
