import pytest
from hypothesis import given, strategies

from fleet.importing.files.sheets import read_sheets
from fleet.importing.files.text import _longest_line
from fleet.importing.problems import BadFile


@pytest.mark.parametrize(
    ("typed", "first"),
    [("Age State N", "Age"), ("Age (h) State N", "Age (h)"), ("Run time  State  N", "Run time")],
)
def test_a_header_typed_with_spaces_is_split_like_its_tabbed_rows(typed, first):
    head = read_sheets(f"Pumps\n{typed}\n26\tF\t1\n41\tS\t3\n50\tS\t2\n".encode())[0].head
    assert head[:3] == [["Pumps"], [first, "State", "N"], ["26", "F", "1"]]


def test_a_title_over_a_tabbed_header_stays_whole():
    assert read_sheets(b"Pump lives\nAge\tState\n26\tF\n41\tS\n")[0].head[0] == ["Pump lives"]


@pytest.mark.parametrize("row", ["1,F\n", "1,F\r", '1,"worn\nout"\r\n'])
def test_the_limit_on_rows_is_exact(monkeypatch, row):
    for module in ("limits", "text"):
        monkeypatch.setattr(f"fleet.importing.files.{module}.MAX_ROWS", 10)
    assert read_sheets(f"age,state\n{row * 10}\n\n".encode())[0].size == 11
    with pytest.raises(BadFile, match="more than 10 rows"):
        read_sheets(f"age,state\n{row * 11}".encode())


def test_a_row_too_wide_is_refused_before_any_is_used():
    with pytest.raises(BadFile, match="Row 1001 has more than 256 columns"):
        read_sheets(b"a,b\n" * 1000 + b"1," * 300)


@given(strategies.lists(strategies.integers(0, 12), min_size=1), strategies.integers(0, 8))
def test_striding_over_short_lines_misses_no_long_one(lengths, at_least):
    text = "\n".join("x" * length for length in lengths)
    assert _longest_line(text, at_least) == max(*lengths, at_least)
