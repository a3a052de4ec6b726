from datetime import date, time, timedelta

import pytest
from pytest import approx

from fleet.importing.files import cells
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
    ("cell", "name"),
    [("007", "007"), (15323054356.0, "15323054356"), ('="007"', "007"), (" A\u00a01 ", "A 1")],
)
def test_a_name_is_text_with_its_zeros(cell, name):
    assert cells.name(cell) == name


@pytest.mark.parametrize("cell", ["1.53231E+10", 1.2345678901234567e17, date(2020, 3, 1)])
def test_a_name_that_a_spreadsheet_destroyed_is_a_fault(cell):
    with pytest.raises(Fault, match="spreadsheet"):
        cells.name(cell)
