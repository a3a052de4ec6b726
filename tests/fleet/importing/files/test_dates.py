from datetime import date, datetime

import pytest

from fleet.importing.files import dates
from fleet.importing.problems import Fault


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2020-01-31",
            "2020/1/31",
            "2020. 1. 31.",
            "2020년 1월 31일",
            "20200131",
            "31-Jan-20",
            "31JAN2020",
        ),
        *(
            "January 31st, 2020",
            "Fri, 31 Jan 2020",
            "2020-01-31T23:10:00Z",
            "2020-01-31 오후 2:10",
            "43861",
        ),
        *(43861.5, 20200131.0, datetime(2020, 1, 31, 8)),
    ],
)
def test_a_date_that_needs_no_order_is_read_without_asking(cell):
    assert dates.parse(cell, None) == date(2020, 1, 31)


@pytest.mark.parametrize(
    ("cells", "orders"),
    [
        (["01/02/2020"], {"dmy", "mdy"}),
        (["01/02/2020", "13.02.2020"], {"dmy"}),
        (["2/16/2019 02:31:00 PM"], {"mdy"}),
        (["01/02/03"], {"dmy", "mdy", "ymd"}),
        (["13/02/2020", "02/13/2020"], set()),
    ],
)
def test_the_order_is_only_what_the_dates_prove(cells, orders):
    assert dates.possible_orders(cells) == orders


@pytest.mark.parametrize("cell", ["2020-02-30", "soon", "2020-01", "0001-01-01", 12.0])
def test_an_impossible_date_is_a_fault(cell):
    with pytest.raises(Fault):
        dates.parse(cell, None)
