"""Life tables whose headers invite a wrong reading. A life is (entry, lower, upper, count)."""

from math import inf

import pytest

from tests.fleet.importing.life_tables import lives, reading

FAILED, SURVIVED = (0, 310, 310, 1), (0, 740, inf, 1)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def read_without_asking(content, answers=None):
    assert not reading(content, answers=answers).questions
    return [life for life in lives(content, answers=answers) if life[3]]


def asked(content):
    return list(reading(content).questions)


@pytest.mark.parametrize(
    ("header", "failed", "survived"),
    [
        ("Censoring Indicator", "Failed", "Censored"),
        ("Condition", "F", "S"),
        ("Censored (0=yes)", 1, 0),
        ("Event (1=censored)", 0, 1),
        ("Censor (1=failure)", 1, 0),
        ("Status (0: failed; 1: running)", 0, 1),
        ("Status (failed=0)", 0, 1),
        ("Is censored", 0, 1),
        ("No failure", 0, 1),
        ("Not failed", 0, 1),
        ("Still running", "N", "Y"),
        ("Zensiert", "nein", "ja"),
        ("delta", 1, 0),
        ("Failed?", "x", ""),
        ("Suspended", "", "x"),
        ("Result", "Fracture", "Run-out"),
        ("Censoring", "None", "Right"),
        ("Pass/Fail", "F", "P"),
        ("状态", "失效", "删失"),
    ],
)
def test_a_state_is_read_as_its_header_says(header, failed, survived):
    content = table(f"Hours,{header}", [310, 740], [failed, survived])
    assert read_without_asking(content) == [FAILED, SURVIVED]


@pytest.mark.parametrize("header", ["Censure", "Censoring", "Status (1=zorb)", "Number failed"])
def test_ones_and_zeros_that_could_mean_two_things_are_asked_about(header):
    assert asked(table(f"Hours,{header}", [310, 500, 740], [1, 1, 0]))


def test_remarks_on_some_rows_are_asked_about_if_nothing_gives_the_state():
    assert asked("Hours,Remarks\n310,\n500,\n740,rig stopped") == ["column:remarks"]


AGES = [10, 20, 30, 40, 50, 60, 70, 80]
CODES = list("FFSFSFFS")
ONE_EACH = [(0, a, a if c == "F" else inf, 1) for a, c in zip(AGES, CODES, strict=True)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Weight (kg)", [74, 68, 56, 57, 60, 74, 68, 71]),
        ("Number", range(101, 109)),
        ("Number of repairs", [1, 2, 1, 3, 1, 1, 2, 4]),
        ("Cylinders", [4, 6, 8, 4, 6, 8, 4, 6]),
        ("voltage", [200, 250, 200, 250, 300, 300, 200, 250]),
        ("Cumulative failures", [1, 2, 2, 3, 3, 4, 5, 5]),
    ],
)
def test_a_name_or_a_covariate_is_no_count(header, cells):
    assert read_without_asking(table(f"Hours,State,{header}", AGES, CODES, cells)) == ONE_EACH


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Weight", [74, 68, 56, 57, 60, 74, 68, 71]),
        ("Number", [7, 3, 1, 4, 2, 8, 5, 6]),
        ("Number of teeth", [31, 31, 44, 44, 31, 52, 52, 44]),
        ("Frequency (Hz)", [50, 60, 50, 60, 400, 50, 60, 400]),
        ("Fleet", [1, 1, 14, 2, 9, 1, 1, 22]),
        ("Lot size", [200, 200, 500, 500, 200, 300, 300, 500]),
        ("Aircraft", [1, 1, 14, 2, 9, 1, 1, 22]),
    ],
)
def test_numbers_that_may_be_counts_are_asked_about(header, cells):
    assert len(asked(table(f"Hours,State,{header}", AGES, CODES, cells))) == 1


@pytest.mark.parametrize(
    "header", ["Sample size", "Fleet size", "Unit count", "Number of bearings"]
)
def test_single_failures_and_grouped_survivors_show_a_count(header):
    counts = [1, 1, 14, 2, 9, 1, 1, 22]
    found = read_without_asking(table(f"Hours,State,{header}", AGES, CODES, counts))
    assert [life[3] for life in found] == counts


@pytest.mark.parametrize(
    "content",
    [
        "Hours,Cumulative failures\n100,2\n200,7\n300,10",
        "Hours,Failures to date\n100,2\n200,7\n300,10",
        "Hours,Total failures\n100,2\n200,7\n300,10",
        "Horas,Fallas acumuladas\n100,2\n200,7\n300,10",
        "Hours,Number surviving\n0,50\n100,48\n200,43",
        "Hours,Failures,Survivors\n100,2,48\n200,5,40\n300,3,36",
        "Hours,Percent failed\n100,4\n200,14\n300,20",
        "Hours,Reliability\n100,0.96\n200,0.86\n300,0.8",
        "Time,n,d\n100,50,2\n200,47,5\n300,42,3",
        "Age,Sample size,Failures\n100,39,2\n200,53,5\n300,33,3",
        "Age,At risk,Failures\n100,39,2\n200,53,5\n300,33,3",
        "Hours,Sum of failures\n100,2\n200,7\n300,10",
        "Hours,Failures per 1000\n100,4\n200,2\n300,9",
        "Hours,Entered,Failures\n100,50,2\n200,47,5\n300,42,3",
        "Hours,Shipped,Failures\n100,50,2\n200,70,5\n300,42,3",
        "Failure number,Cumulative hours\n1,90\n2,200\n3,340\n4,410",
        "Failures,Zorb\n152,440\n485,458\n593,877",
        "S,N\n500,1430\n480,1880\n460,2160",
        "Start hours,End hours,Tally\n0,300,1\n50,420,7",
        "From,Hours,State\n0,300,F\n50,420,S\n120,800,F",
        "Lower,Upper,Count\n0,100,3\n100,200,5\n200,1000000,30",
        "Inspection time,Failures\n100,2\n200,5\n300,3",
    ],
)
def test_a_table_with_two_readings_is_asked_about(content):
    assert asked(content)


def test_a_running_total_of_failures_gives_its_rises():
    content = "Hours,Cumulative failures\n100,2\n200,7\n300,10"
    found = read_without_asking(content, {"column:cumulativefailures": "failed_so_far"})
    assert found == [(0, 0, 100, 2), (0, 100, 200, 5), (0, 200, 300, 3)]


def test_a_running_total_that_falls_is_a_bad_row():
    content = "Hours,Cumulative failures\n100,2\n200,7\n300,6"
    found = reading(content, answers={"column:cumulativefailures": "failed_so_far"})
    assert [problem.row for problem in found.problems] == [4]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Time,Number at risk,Number failed\n100,50,2\n200,47,5",
            [(0, 100, 100, 2), (0, 100, inf, 1), (0, 200, 200, 5), (0, 200, inf, 42)],
        ),
        (
            "Hours,Failures,Survivors\n1,2,48\n2,5,43\n3,0,43\n4,3,40",
            [(0, 1, 1, 2), (0, 2, 2, 5), (0, 4, 4, 3), (0, 4, inf, 40)],
        ),
        (
            "Hours,Number entering,Failures,Censored\n100,9,2,0\n200,7,3,4",
            [(0, 100, 100, 2), (0, 200, 200, 3), (0, 200, inf, 4)],
        ),
        (
            "Hours,Failures,Cumulative failures\n100,2,2\n200,5,7",
            [(0, 100, 100, 2), (0, 200, 200, 5)],
        ),
        (
            "Hours,Number failed,Number removed\n100,2,0\n200,3,4",
            [(0, 100, 100, 2), (0, 200, 200, 3), (0, 200, inf, 4)],
        ),
        ("Hours,Cracked,Not cracked\n100,2,37", [(0, 0, 100, 2), (0, 100, inf, 37)]),
        ("Age at inspection,Failed\n100,No\n200,Yes", [(0, 100, inf, 1), (0, 0, 200, 1)]),
        ("Lower,Upper,Count\n0,100,3\n100,999999,30", [(0, 0, 100, 3), (0, 100, inf, 30)]),
        ("left,right,qty\n0,100,3\n100,-1,30", [(0, 0, 100, 3), (0, 100, inf, 30)]),
        ("HoursL,HoursU\n50,100\n100,", [(0, 50, 100, 1), (0, 100, inf, 1)]),
        ("Last good,First failed\n50,100\n100,", [(0, 50, 100, 1), (0, 100, inf, 1)]),
        (
            "Hours,Count\n<100,3\n100-200,5\n250,1\n>600,30",
            [(0, 0, 100, 3), (0, 100, 200, 5), (0, 250, 250, 1), (0, 600, inf, 30)],
        ),
        ("Failure no,Hours\n1,9\n2,20\n3,34\n4,41", [(0, a, a, 1) for a in (9, 20, 34, 41)]),
        ("Stunden,Ausfall,Kein Ausfall\n100,2,37", [(0, 100, 100, 2), (0, 100, inf, 37)]),
        ("Temp80,Cens80\n310,F\n740,C", [FAILED, SURVIVED]),
        ("Failures,Suspensions\n310,740", [FAILED, SURVIVED]),
        (
            "Failure time,Qty,Suspension time,Qty\n310,2,740,5\n420,1,,",
            [(0, 310, 310, 2), (0, 740, inf, 5), (0, 420, 420, 1)],
        ),
    ],
)
def test_a_plain_table_needs_no_question(content, expected):
    assert read_without_asking(content) == expected


@pytest.mark.parametrize(
    "header",
    [
        "Observed from,Hours,Status",
        "Age when monitoring began,Hours,Status",
        "Left truncation time,Hours,Status",
        "time,time2,event",
    ],
)
def test_an_age_at_entry_is_found(header):
    found = read_without_asking(f"{header}\n50,310,1\n20,740,0")
    assert found == [(50, 310, 310, 1), (20, 740, inf, 1)]


def test_only_left_truncation_is_an_entry():
    content = "Age,Status,Truncation Age,Truncation Type\n310,F,50,{}\n740,S,0,None"
    assert read_without_asking(content.format("Left")) == [(50, 310, 310, 1), SURVIVED]
    assert asked(content.format("Right"))


@pytest.mark.parametrize(
    ("when", "lower"), [("since_previous", 100), ("any_time", 0), ("at_age", 200)]
)
def test_failures_counted_at_inspections_happened_when_the_planner_says(when, lower):
    content = "Inspection time,Failures\n100,0\n200,5"
    assert read_without_asking(content, {"failed_when": when}) == [(0, lower, 200, 5)]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Hours,Failures\n100,2\n200,7\n300,10", "failures"),
        ("Hours,Failures\n300,10\n200,7\n100,2", "failures"),
        ("Hours,Failed,Survivors\n100,0,0\n200,2,0\n300,2,0\n400,5,30", "failed"),
        ("From,To,Failures\n0,100,2\n100,200,7\n200,300,10", "failures"),
        ("Group,Hours,Failures\nA,1,2\nA,2,5\nA,3,9\nB,1,1\nB,2,4\nB,3,4", "failures"),
        ("Hours,Tested,Failed\n100,50,2\n200,45,5\n300,36,3", "tested"),
        ("Hours,Tested,Failed\n100,50,2\n200,50,7\n300,50,10", "tested"),
        ("Hours,Inspected,Failed\n100,50,2\n200,48,5\n300,43,3", "inspected"),
        ("Hours,Tested,Failed,Survivors\n100,20,1,3\n200,35,5,2\n300,18,3,4", "tested"),
        ("From,To,Tested,Failed\n0,100,20,2\n100,200,48,5", "tested"),
        ("Hours,State,Tested\n100,F,3\n200,S,12", "tested"),
        ("Date,Hours,State\n10,100,F\n50,200,S\n0,300,F\n120,400,S", "date"),
        ("Date,Hours,State\n12010,15100,F\n21250,22200,S\n20100,33300,F", "date"),
        ("Entry date,From,To\n10,100,150\n50,200,260\n0,300,390", "entrydate"),
    ],
)
def test_cells_that_belie_a_plain_header_are_asked_about(content, column):
    assert asked(content) == [f"column:{column}"]


@pytest.mark.parametrize(
    "content",
    [
        "Hours,Failures\n100,2\n200,7\n300,4",
        "Hours,Failures\n100,1\n200,1\n300,1\n400,2",
        "Hours,Failures,Cumulative failures\n100,2,2\n200,5,7\n300,6,13",
        "Hours,At risk,Failures\n100,50,2\n200,47,5\n300,40,9",
        "Hours,Tested,Failed\n100,20,1\n200,35,5\n300,18,9",
        "Hours,Inspected,Failed\n100,50,2\n200,50,7\n300,50,10",
        "Date,Hours,State\n2021-01-04,100,F\n2021-02-04,200,S",
        "Date,Hours,State\n44200,100,F\n44260,200,S",
    ],
)
def test_cells_that_agree_with_their_header_are_not_asked_about(content):
    assert not asked(content)


@pytest.mark.parametrize(
    ("content", "answer", "expected"),
    [
        (
            "Hours,Failures\n100,2\n200,7\n300,10",
            {"column:failures": "failed_so_far"},
            [(0, 0, 100, 2), (0, 100, 200, 5), (0, 200, 300, 3)],
        ),
        (
            "Hours,Failures\n100,2\n200,7\n300,10",
            {"column:failures": "failures"},
            [(0, 100, 100, 2), (0, 200, 200, 7), (0, 300, 300, 10)],
        ),
        (
            "Hours,Tested,Failed\n100,50,2\n200,48,5",
            {"column:tested": "at_risk"},
            [(0, 100, 100, 2), (0, 200, 200, 5), (0, 200, inf, 43)],
        ),
        (
            "Date,Hours,State\n10,100,F\n50,200,S",
            {"column:date": "entry"},
            [(10, 100, 100, 1), (50, 200, inf, 1)],
        ),
    ],
)
def test_an_answer_settles_what_a_plain_header_holds(content, answer, expected):
    assert read_without_asking(content, answer) == expected
