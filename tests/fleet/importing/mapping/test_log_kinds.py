"""Logs as operators write them. A life is (serial, entry, age, age if it failed)."""

import io
from datetime import date, timedelta

import openpyxl
import pytest

from fleet.importing import services
from fleet.models import Event, Profile
from tests.helpers import lives, preview, store, workbook

pytestmark = pytest.mark.django_db

# Two new valves fail, at 2,350 - 2,000 and at 5,620 - 5,100 hours.
TWO_FAILURES = [("V1", 0, 350, 350), ("V2", 0, 520, 520)]
PERIODS = (
    "P-100,V1,G-ABCD,2021-02-01,2000,2021-07-19,2350,failure\n"
    "P-100,V2,G-WXYZ,2021-03-15,5100,2021-11-23,5620,failure"
)
REMOVALS = (
    "Date,Part,Serial,Aircraft,{},Reason,{}\n"
    "2021-07-19,P-100,V1,G-ABCD,{},failure,{}\n2021-11-23,P-100,V2,G-WXYZ,{},failure,{}"
)


def removals(age=("TSN", 350, 520), extra=("Remarks", "", "")):
    """Return the two removals, each column given as its header and its two cells."""
    return REMOVALS.format(*(cell for row in zip(age, extra, strict=True) for cell in row))


def asked(content):
    return [question["key"] for question in services.questions(preview(content))]


@pytest.mark.parametrize(
    "header",
    [
        pytest.param("P/N,S/N,A/C,Inst dt,TAH inst,Rmvl dt,TAH rmvl,Rsn", id="abbreviations"),
        pytest.param(
            ",,,Installed,,Removed,,\n"
            "Part,Serial,Tail,Date,Aircraft hours,Date,Aircraft hours,Reason",
            id="two rows",
        ),
        pytest.param(
            "Part,Serial,Tail,Install date,Aircraft hours,Removal date,Aircraft hours,Reason",
            id="one header twice",
        ),
        pytest.param(
            "Pièce,N° série,Avion,Date pose,Heures avion pose,"
            "Date dépose,Heures avion dépose,Motif",
            id="French",
        ),
    ],
)
def test_meters_at_install_and_removal_are_found_under_any_header(header):
    store(f"{header}\n{PERIODS}")
    assert lives() == TWO_FAILURES


def test_a_merged_header_covers_the_columns_under_it():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Part", "Serial", "Tail", "Installed", None, "Removed", None, "Reason"])
    book.active.append([None, None, None, "Date", "Aircraft hours", "Date", "Aircraft hours"])
    for line in PERIODS.splitlines():
        book.active.append(line.split(","))
    for span in ("A1:A2", "B1:B2", "C1:C2", "D1:E1", "F1:G1", "H1:H2"):
        book.active.merge_cells(span)
    book.save(file)
    store(file.getvalue())
    assert lives() == TWO_FAILURES


def test_cycles_beside_hours_are_not_taken_for_hours():
    store(removals(extra=("CSN", 140, 260)))
    assert lives() == TWO_FAILURES


def test_a_life_counts_from_overhaul_where_there_was_one():
    store(removals(age=("TSO", 350, 520), extra=("TSN", 4350, 6020)))
    assert lives() == TWO_FAILURES


def test_julian_dates_are_dates():
    content = removals().replace("2021-07-19", "21200").replace("2021-11-23", "21327")
    store(content.replace("Date", "Julian date"))
    assert sorted(str(event.date) for event in Event.objects.all()) == ["2021-07-19", "2021-11-23"]


def test_the_shops_finding_outranks_the_reason():
    store(removals(extra=("Shop finding", "NFF", "Confirmed")))
    assert lives() == [("V1", 0, 350, None), TWO_FAILURES[1]]


def test_a_removal_for_overhaul_is_no_failure():
    store(removals().replace("failure", "overhaul", 1))
    assert lives() == [("V1", 0, 350, None), TWO_FAILURES[1]]


def test_words_in_place_of_a_removal_date_can_say_still_fitted():
    store(
        "Part,Serial,Installed,Removed,TSN,Reason\n"
        "P-100,V1,2021-02-01,2021-07-19,350,failure\nP-100,V2,2021-07-19,On wing,520,"
    )
    assert lives() == [TWO_FAILURES[0], ("V2", 0, 520, None)]


def test_new_is_an_age_of_nothing():
    store(
        "Part,Serial,Installed,Removed,TSN on,TSN off,Reason\n"
        "P-100,V1,2021-02-01,2021-07-19,NEW,350,failure\n"
        "P-100,V2,2021-07-19,2021-11-23,200,520,failure"
    )
    assert lives() == [TWO_FAILURES[0], ("V2", 200, 520, 520)]


def test_a_void_row_is_left_out():
    store(removals(extra=("Record status", "VOID", "Valid")))
    assert lives() == TWO_FAILURES[1:]


def test_a_part_and_an_aircraft_written_once_hold_for_the_rows_below():
    store(
        "Part,Aircraft,Serial,Date,TSN,Reason\nP-100,G-ABCD,V1,2021-07-19,350,failure\n"
        ",,V2,2021-11-23,520,failure\n,,V3,2022-04-14,610,failure"
    )
    assert lives() == [*TWO_FAILURES, ("V3", 0, 610, 610)]


def test_a_sheet_named_after_an_aircraft_is_about_that_aircraft():
    header = [
        "Part",
        "Serial",
        "Install date",
        "Aircraft hours on",
        "Removal date",
        "Aircraft hours off",
        "Reason",
    ]
    rows = [line.split(",") for line in PERIODS.splitlines()]
    store(workbook(**{tail: [header, [part, serial, *rest]] for part, serial, tail, *rest in rows}))
    assert lives() == TWO_FAILURES


def test_an_age_under_an_unknown_header_is_asked_about():
    content = removals(age=("Zorb", 350, 520))
    assert "column:zorb" in asked(content)
    store(content, answers={"column:zorb": "tsn"})
    assert lives() == TWO_FAILURES


def test_a_meter_that_names_no_unit_is_asked_about():
    # One valve follows another on an aircraft that flies 3 hours a day.
    stays = [41, 97, 23, 152, 66, 208, 119]
    rows, day, meter = [], date(2021, 1, 13), 2003
    for n, days in enumerate(stays):
        end = day + timedelta(days)
        rows.append(f"P-100,V{n},G-ABCD,{day},{meter},{end},{meter + 3 * days},failure")
        day, meter = end, meter + 3 * days
    content = "\n".join(["Part,Serial,Tail,Installed,Zorb,Removed,Quux,Reason", *rows])
    assert asked(content) == ["unit:quux"]
    store(content, answers={"unit:quux": "hours"})
    assert lives() == [(f"V{n}", 0, 3 * days, 3 * days) for n, days in enumerate(stays)]


def test_dates_on_which_nothing_says_what_happened_are_asked_about():
    content = removals().replace(",Reason", "").replace(",failure", "")
    assert "layout" in asked(content)
    store(content, answers={"layout": "present_ages"})
    assert lives() == [("V1", 0, 350, None), ("V2", 0, 520, None)]


def test_a_lone_blank_part_is_asked_about():
    content = removals().replace("P-100,V2", ",V2")
    assert "blank:part" in asked(content)
    store(content, answers={"blank:part": "above"})
    assert lives() == TWO_FAILURES


def test_removals_with_no_time_since_overhaul_are_asked_about():
    content = removals(extra=("TSO", 0, 0))
    assert asked(content) == ["zero:tso"]
    store(content, answers={"zero:tso": "never"})
    assert lives() == TWO_FAILURES


@pytest.mark.parametrize(
    ("answer", "expected"), [("void", TWO_FAILURES[1:]), ("ignore", TWO_FAILURES)]
)
def test_a_remark_that_may_cancel_its_row_is_asked_about(answer, expected):
    content = removals(extra=("Remarks", "warranty void", ""))
    assert asked(content) == ["remark:void"]
    store(content, answers={"remark:void": answer})
    assert lives() == expected


def test_a_profile_from_the_first_release_still_reads_its_file_without_a_question():
    columns = {"date": "date", "part": "part", "serial": "serial", "aircraft": "aircraft"}
    columns |= {"zorb": "tsn", "reason": "reason", "quux": ""}
    entry = {"layout": "removals", "columns": columns, "answers": {"reason:k7": "failure"}}
    Profile.objects.create(name="Depot", sheets=[entry])
    content = removals(age=("Zorb", 350, 520), extra=("Quux", 77, 912))
    upload = store(content.replace("failure", "K7"))
    assert upload.mapping[0]["profile"] == "Depot"
    assert lives() == TWO_FAILURES
