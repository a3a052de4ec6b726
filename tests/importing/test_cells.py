from datetime import date, datetime, time, timedelta

import pytest
from pytest import approx

from fleet.importing.files import cells, dates
from fleet.importing.problems import Fault


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        (" 1234 ", None, 1234),
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1 234,5", ",", 1234.5),
        ("1\u00a0234", None, 1234),
        ("1'234.5", ".", 1234.5),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1234:30", None, 1234.5),
        ("1,234:30:36", None, 1234.51),
        ("１２３", None, 123),
        ("1.2e3", ".", 1200),
        ("−5", None, -5),
        ("n/a", None, None),
        (timedelta(hours=1234.5), None, 1234.5),
        (time(2, 30), None, 2.5),
    ],
)
def test_a_number_is_read_however_it_is_written(cell, mark, value):
    assert cells.number(cell, lambda written: mark) == approx(value)


@pytest.mark.parametrize(
    "cell", ["12a", "1,2,3", "12:75", "1_000", "inf", "1e999", "12,5", "#REF!", date(2020, 1, 1)]
)
def test_what_is_not_a_number_is_a_fault(cell):
    with pytest.raises(Fault):
        cells.number(cell, lambda written: ".")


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


@pytest.mark.parametrize(
    ("cell", "name"),
    [("007", "007"), (15323054356.0, "15323054356"), ('="007"', "007"), (" A\u00a01 ", "A 1")],
)
def test_a_name_is_text_with_its_zeros(cell, name):
    assert cells.name(cell) == name


@pytest.mark.parametrize("cell", ["1.53231E+10", 1.2345678901234567e17, date(2020, 3, 1)])
def test_a_name_that_a_spreadsheet_destroyed_is_a_fault(cell):
    with pytest.raises(Fault, match="spreadsheet"):
        cells.name(cell)
