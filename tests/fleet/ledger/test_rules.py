from datetime import date

import pytest

from analysis.studies.rows import from_ledger
from fleet.models import Part
from tests.helpers import SIX_PUMP_LIVES, SIX_PUMPS, ledger, lives, store

pytestmark = pytest.mark.django_db

HEADER = "date,event,aircraft,position,serial_number,tsn,tso,aircraft_hours,reason,part_number"
# A sound serial on its own aircraft, which no contradiction elsewhere may touch.
BYSTANDER = ["2020-01-01,install,B,1,ok,0,,0,", "2020-06-01,remove,B,1,ok,,,300,failure"]


def history(*rows, **settings):
    Part.objects.create(number="P-100", **settings)
    store("\n".join([HEADER, *(f"{row},P-100" for row in rows)]))


def ages():
    return [life[1:] for life in lives()]


REPAIRED = (
    "2020-01-01,install,A,1,s,0,0,0,",
    "2020-03-01,remove,A,1,s,,,100,no fault found",
    "2020-04-01,install,A,1,s,,,150,",
    "2020-06-01,remove,A,1,s,,,350,failure",
    "2020-07-01,install,A,1,s,300,300,400,",
    "2021-01-01,reading,A,,,,,900,",
)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [(0, 300, 300), (0, 500, None)]),
        ({"repair_keeps_age": True}, [(0, 300, 300), (300, 800, None)]),
        ({"unscheduled_is_failure": True}, [(0, 100, 100), (0, 200, 200), (0, 500, None)]),
    ],
)
def test_the_parts_settings_decide_what_ends_a_life(settings, expected):
    history(*REPAIRED, **settings)
    assert (ages(), ledger().notes) == (expected, [])


CASES = {
    "an overhaul with no row shows as a TSO of 0": (
        [
            "2020-01-01,install,A,1,s,0,0,0,",
            "2020-03-01,remove,A,1,s,500,500,,scheduled",
            "2020-04-01,install,A,1,s,500,0,,",
            "2020-09-01,remove,A,1,s,700,200,,failure",
        ],
        [(0, 200, 200), (0, 500, None)],
    ),
    "a repair may reset the TSO unannounced": (
        [
            "2020-01-01,install,A,1,s,,0,,",
            "2020-03-01,remove,A,1,s,,500,,failure",
            "2020-04-01,install,A,1,s,,,,",
            "2020-09-01,remove,A,1,s,,200,,failure",
        ],
        [(0, 200, 200), (0, 500, 500)],
    ),
    "a later TSN shows that a unit entered late": (
        ["2020-01-01,install,A,1,s,,,100,", "2020-03-01,remove,A,1,s,900,,300,failure"],
        [(700, 900, 900)],
    ),
    "use off the record is not time at risk": (
        [
            "2020-01-01,install,A,1,s,0,,0,",
            "2020-03-01,remove,A,1,s,,,100,cannibalised",
            "2021-01-01,install,C,1,s,400,,0,",
            "2021-06-01,remove,C,1,s,,,50,failure",
        ],
        [(0, 100, None), (400, 450, 450)],
    ),
    "a defect with no earlier inspection lies after the entry": (
        [
            "2020-01-01,install,A,1,s,200,,0,",
            "2020-03-01,inspect,A,1,s,,,100,cracked",
            "2020-04-01,remove,A,1,s,,,130,failure",
        ],
        [(200, 200, 300)],
    ),
    "a defect found in the shop after a scheduled removal": (
        [
            "2020-01-01,install,A,1,s,0,,0,",
            "2020-02-01,inspect,A,1,s,,,60,clear",
            "2020-03-01,remove,A,1,s,,,100,scheduled",
            "2020-03-05,inspect,,,s,,,,cracked",
        ],
        [(0, 60, 100)],
    ),
    "a failure on fit, removed and installed on one day": (
        ["2020-01-01,remove,A,1,s,0,,10,failure", "2020-01-01,install,A,1,s,0,,10,"],
        [(0, 0, 0)],
    ),
    "a scrapped unit is a survivor": (
        [
            "2020-01-01,install,A,1,s,0,,0,",
            "2020-03-01,remove,A,1,s,,,100,modification",
            "2020-04-01,scrap,,,s,,,,",
        ],
        [(0, 100, None)],
    ),
    "an event with no meter takes the readings around it": (
        [
            "2020-01-01,reading,A,,,,,1000,",
            "2020-01-11,install,A,1,s,0,,,",
            "2020-01-31,remove,A,1,s,,,,failure",
            "2020-02-10,reading,A,,,,,1080,",
        ],
        [(0, 40, 40)],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_from_events_to_lives(case):
    history(*CASES[case][0])
    assert ages() == CASES[case][1]
    assert not ledger().set_aside


def test_the_rows_age_wins_over_the_meter_and_is_flagged():
    history("2020-01-01,install,A,1,s,0,,0,", "2020-03-01,remove,A,1,s,120,,100,failure")
    assert (ages(), [note.code for note in ledger().notes]) == ([(0, 120, 120)], ["ages_disagree"])


def test_a_restoring_inspection_starts_a_new_life():
    rows = [
        "2020-01-01,install,A,1,s,0,,0,",
        "2020-03-01,inspect,A,1,s,,,100,clear",
        "2020-04-01,remove,A,1,s,,,130,failure",
    ]
    history(*rows, task="restoring_inspection")
    assert ages() == [(0, 30, 30), (0, 100, None)]


def test_a_calendar_part_ages_in_days_but_not_on_the_shelf():
    history(
        "2020-01-01,install,A,1,s,0,,,",
        "2020-01-11,remove,A,1,s,,,,cannibalised",
        "2020-03-01,install,A,1,s,,,,",
        "2020-03-31,reading,A,,,,,77,",
        unit="days",
    )
    assert ages() == [(0, 40, None)]


CONTRADICTIONS = {
    "two_places": (["2020-01-01,install,A,1,s,0,,0,", "2020-02-01,install,C,1,s,,,0,"], {"s"}),
    "position_taken": (
        [
            "2020-01-01,install,A,1,s,0,,0,",
            "2020-02-01,install,A,1,t,0,,50,",
            "2020-03-01,remove,A,1,t,,,90,failure",
            "2020-03-01,install,A,1,u,0,,90,",
        ],
        {"s", "t"},
    ),
    "not_installed": (
        ["2020-01-01,remove,A,1,s,,,90,failure", "2020-02-01,install,A,1,s,0,,100,"],
        {"s"},
    ),
    "age_backwards": (
        ["2020-01-01,install,A,1,s,500,,,", "2020-02-01,remove,A,1,s,300,,,failure"],
        {"s"},
    ),
    "meter_backwards": (
        [
            "2020-01-01,install,A,1,s,0,,500,",
            "2020-01-15,reading,A,,,,,520,",
            "2020-02-01,remove,A,1,s,,,54,failure",
            "2020-02-05,install,A,1,t,0,,545,",
            "2020-03-01,reading,A,,,,,600,",
        ],
        {"s"},
    ),
    "after_scrap": (["2020-01-01,scrap,,,s,,,,", "2020-02-01,install,A,1,s,0,,0,"], {"s"}),
    "no_age": (["2020-01-01,install,A,1,s,0,,,", "2020-02-01,remove,A,1,s,,,,failure"], {"s"}),
}


@pytest.mark.parametrize("code", CONTRADICTIONS)
def test_a_contradiction_sets_aside_only_the_lives_that_it_touches(code):
    rows, touched = CONTRADICTIONS[code]
    history(*rows, *BYSTANDER)
    found = ledger()
    assert code in {note.code for note in found.notes}
    assert {life.serial for life in found.set_aside} == touched
    assert not touched & {life.serial for life in found.usable}
    assert ("ok", 0, 300, 300) in lives()


def test_a_serials_other_lives_outlast_a_contradiction():
    history(
        "2019-01-01,install,A,1,s,0,,0,",
        "2019-06-01,remove,A,1,s,,,200,failure",
        "2020-01-01,install,A,1,s,,,300,",
        "2020-02-01,remove,C,1,s,,,40,failure",
        "2020-03-01,overhaul,,,s,,0,,",
        "2020-04-01,install,A,1,s,,0,400,",
        "2020-06-01,reading,A,,,,,470,",
    )
    assert ages() == [(0, 70, None), (0, 200, 200)]


def test_a_slip_in_the_last_reading_does_not_age_the_survivors():
    history(
        "2020-01-01,install,A,1,s,0,,1000,",
        *(
            f"2020-0{month}-01,reading,A,,,,,{hours},"
            for month, hours in ((2, 1030), (3, 10600), (4, 1090), (5, 1120))
        ),
    )
    assert ages() == [(0, 120, None)]


def test_up_to_a_date_nothing_later_is_known():
    store(SIX_PUMPS)
    assert lives(until=date(2020, 12, 31)) == [
        ("001", 0, 400, 400),
        ("002", 0, 200, None),
        ("003", 600, 600, None),
        ("004", 0, 0, None),
        ("005", 0, 300, 600),
    ]
    assert lives(until=date(2022, 6, 30)) == SIX_PUMP_LIVES


def test_a_period_that_straddles_the_cut_is_a_survivor_there_and_a_late_entry_after_it():
    store("PN,SN,installed,removed,TSI,reason\nP-100,s,2020-01-01,2020-04-10,500,failure")
    assert lives(until=date(2020, 1, 21)) == [("s", 0, 100, None)]
    assert from_ledger(ledger(), date(2020, 1, 21))[0][2:5] == (100, 500, 500)
    assert from_ledger(ledger(), date(2020, 5, 1)) == []
