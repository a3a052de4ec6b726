from datetime import date, time, timedelta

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
    ("cell", "name"),
    [("007", "007"), (15323054356.0, "15323054356"), ('="007"', "007"), (" A\u00a01 ", "A 1")],
)
def test_a_name_is_text_with_its_zeros(cell, name):
    assert cells.name(cell) == name


@pytest.mark.parametrize("cell", ["1.53231E+10", 1.2345678901234567e17, date(2020, 3, 1)])
def test_a_name_that_a_spreadsheet_destroyed_is_a_fault(cell):
    with pytest.raises(Fault, match="spreadsheet"):
        cells.name(cell)


@pytest.mark.parametrize("cell", ["1000+30", "1,000+30", "1000h30", "1000 hrs 30 min"])
def test_hours_and_minutes_are_read_in_any_spelling(cell):
    assert cells.number(cell, None) == 1000.5


def test_a_point_at_the_end_needs_no_question_and_a_star_is_blank():
    assert cells.number("1298.", None) == 1298
    assert cells.decimal_mark(["1298.", "1.234"]) == cells.decimal_mark([".86"]) == "."
    assert cells.number("*", None) is None


@pytest.mark.parametrize("cell", ["#VALUE!", "#N/A", "#DIV/0!", "#NAME?", "#¡VALOR!", "#####"])
def test_a_spreadsheet_error_is_never_a_blank_or_a_name(cell):
    for read in (cells.name, lambda c: cells.number(c, None), lambda c: dates.parse(c, None)):
        with pytest.raises(Fault, match="spreadsheet error") as raised:
            read(cell)
        assert cell in raised.value.detail


@pytest.mark.parametrize(
    "cell", ["UNK", "nsn", "N/A", "NO S/N", "S/N unknown", "???", "XXXX", "Néant", "б/н", "미상"]
)
def test_a_placeholder_is_no_serial(cell):
    assert cells.serial(cell) == ""


@pytest.mark.parametrize("cell", ["UNK-7", "NSN1", "A", "X", "007", "#12", "#1 ENG", "DO-1"])
def test_a_serial_that_resembles_a_placeholder_is_kept(cell):
    assert cells.serial(cell) == cell
    assert not cells.is_ditto(cell)


@pytest.mark.parametrize("cell", ['"', "''", "〃", '-"-', "Ditto", "do.", "same as above", "상동"])
def test_ditto_marks_are_known(cell):
    assert cells.is_ditto(cell)
