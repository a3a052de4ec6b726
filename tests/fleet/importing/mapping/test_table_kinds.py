"""Life tables as people write them. A life is (entry, lower, upper, count)."""

from math import inf

import pytest

from tests.fleet.importing.life_tables import lives, reading

FAILED, SURVIVED = (0, 310, 310, 1), (0, 740, inf, 1)


@pytest.mark.parametrize(
    "content",
    [
        pytest.param("310,F\n740,S", id="no header"),
        pytest.param("Horas,Estado\n310,falla\n740,suspendido", id="Spanish"),
        pytest.param("Hours\n310\n740+", id="a plus marks a survivor"),
        pytest.param("Start,End\n310,310\n740,*", id="a star for an open end"),
        pytest.param("Start,End\n310,310\n740,", id="a blank for an open end"),
        pytest.param("Serial,Hours,State\n88213,310,F\n88214,740,S", id="an identifier"),
    ],
)
def test_one_failure_and_one_survivor_are_read_however_written(content):
    assert lives(content) == [FAILED, SURVIVED]


def test_an_age_at_entry_is_kept():
    content = "Age at entry,Hours,State\n50,310,F\n0,740,S"
    assert lives(content) == [(50, 310, 310, 1), SURVIVED]


def test_one_and_two_mean_what_the_planner_says():
    content = "Hours,Status\n310,2\n740,1"
    assert lives(content, answers={"state:2": "failure", "state:1": "survivor"}) == [
        FAILED,
        SURVIVED,
    ]


def test_not_applicable_as_a_failure_mode_is_never_taken_for_a_failure():
    content = "Hours,Failure mode\n310,Seal leak\n740,N/A"
    assert (0, 740, 740, 1) not in [record[:4] for record in reading(content).records]
    assert lives(content, answers={"state:": "survivor"}) == [FAILED, SURVIVED]


def test_two_states_that_disagree_are_asked_about():
    content = "Hours,State,Outcome\n310,F,S\n740,S,F\n900,S,S"
    assert any(key.startswith("column:") for key in reading(content).questions)


def test_counts_multiply_their_rows():
    content = "Hours,State,Qty\n310,F,2\n740,S,9"
    assert lives(content) == [(0, 310, 310, 2), (0, 740, inf, 9)]


def test_counts_under_an_unknown_header_are_asked_about_and_then_used():
    content = "Hours,State,Zorb\n310,F,2\n740,S,9"
    assert list(reading(content).questions) == ["column:zorb"]
    assert lives(content, answers={"column:zorb": "count"}) == [(0, 310, 310, 2), (0, 740, inf, 9)]
    assert lives(content, answers={"column:zorb": "ignore"}) == [FAILED, SURVIVED]


def test_units_inspected_beside_failures_give_the_survivors():
    assert lives("Hours,Inspected,Failed\n500,12,3") == [(0, 0, 500, 3), (0, 500, inf, 9)]


def test_failures_and_suspensions_may_be_two_lists():
    content = "Failure time,Suspension time\n310,740\n420,"
    assert sorted(lives(content)) == [FAILED, (0, 420, 420, 1), SURVIVED]
