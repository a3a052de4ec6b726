import pytest

from fleet.ledger.meters import out_of_order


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
