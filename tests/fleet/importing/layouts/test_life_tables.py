from math import inf

import pytest

from tests.fleet.importing.life_tables import lives, reading


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "lower,upper,count\n0,10,2\n10,20,3\n20,,4",
            [(0, 0, 10, 2), (0, 10, 20, 3), (0, 20, inf, 4)],
        ),
        (
            "Lower Upper Event\n1 1 Left\n1 2 Interval\n3 3 Right",
            [(0, 0, 1, 1), (0, 1, 2, 1), (0, 3, inf, 1)],
        ),
        ("start,stop,event\n5,10,1\n0,20,0", [(5, 10, 10, 1), (0, 20, inf, 1)]),
        ("last inspected,time,state\n5,10,F\n,20,S", [(0, 5, 10, 1), (0, 20, inf, 1)]),
        ("n,hours\n1,9\n2,8\n3,7\n4,6", [(0, age, age, 1) for age in (9, 8, 7, 6)]),
        ("hours,inspected,failed\n40,10,3", [(0, 0, 40, 3), (0, 40, inf, 7)]),
        (
            "cycles,finding\n40,cracked\n50,clear\n60,failed",
            [(0, 0, 40, 1), (0, 50, inf, 1), (0, 0, 60, 1)],
        ),
        ("hours,failures,suspensions\n40,2,5", [(0, 40, 40, 2), (0, 40, inf, 5)]),
        ("from,to,failed\n0,10,4\n10,20,7", [(0, 0, 10, 4), (0, 10, 20, 7)]),
        (
            "time,event,entry\n34.3,1.0,34.0\n45.1,0.0,44.0",
            [(34, 34.3, 34.3, 1), (44, 45.1, inf, 1)],
        ),
    ],
)
def test_every_kind_of_life(content, expected):
    assert lives(content) == expected


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("-1,F,1", "Negative age"),
        ("abc,F,1", "Not a number"),
        (",F,1", "No age"),
        ("5,F,1.5", "whole number"),
        ("5,F,", "No count"),
        ("5,,1", "No state"),
        ("5+,F,1", "marks a survivor"),
        ("1,200,F,1", "More cells"),
        ("5 cycles,F,1", "Units are mixed"),
    ],
)
def test_a_bad_row_is_named_as_a_spreadsheet_numbers_it(row, cause):
    found = reading(f"Title\n\nhours,state,count\n10,F,1\n{row}\n20,S,1")
    assert [(problem.row, cause in problem.cause) for problem in found.problems] == [(5, True)]
    assert (found.total, len(found.records)) == (3, 2)
