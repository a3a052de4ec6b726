import random
from datetime import date

import pytest

from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests.helpers import in_order, ledger, lives, store

KINDS = [
    SimulatedPart("PUMP", {"wear": (2, 500), "leak": (0.5, 1500)}, 400, no_fault_rate=1 / 300),
    SimulatedPart("STRUT", {"crack": (2, 500)}, 100, inspected=True),
]


@pytest.mark.django_db
@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_rows_and_files_changes_nothing(seed):
    fleet, rng = SimulatedFleet(KINDS, 4, 5, date(2024, 6, 30), seed), random.Random(seed)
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
