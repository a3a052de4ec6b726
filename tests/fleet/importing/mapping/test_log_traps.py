"""Logs that would give wrong lives if they were taken at their word."""

import io

import openpyxl
import pytest
from openpyxl.styles import Font

from fleet.importing import services
from tests.fleet.importing.mapping.test_log_kinds import PERIODS, TWO_FAILURES, asked, removals
from tests.helpers import lives, preview, store, workbook

pytestmark = pytest.mark.django_db

HEADER = ["Removal date", "Part", "Serial", "TSN", "Reason"]
ROWS = [
    ["2021-07-19", "P-100", "V1", 350, "failure"],
    ["2021-11-23", "P-100", "V2", 520, "failure"],
]


def test_french_for_the_install_date_is_not_read_as_the_removal_date():
    header = (
        "Pièce,Série,Avion,Date de pose,Heures avion pose,Date de dépose,Heures avion dépose,Motif"
    )
    store(f"{header}\n{PERIODS}")
    assert lives() == TWO_FAILURES


def test_minutes_become_hours():
    store(removals(("TSN (min)", 350 * 60, 520 * 60)))
    assert lives() == TWO_FAILURES


@pytest.mark.parametrize(
    ("age", "scale", "hours"),
    [
        (("TSN (tenths)", 3500, 5205), "tenths", (350, 520.5)),
        (("TSN (x1000 h)", 0.35, 0.52), "thousands", (350, 520)),
        (("TSN (HH.MM)", "350.30", "520.15"), "clock", (350.5, 520.25)),
        (("TSN (quux)", 350, 520), "plain", (350, 520)),
    ],
)
def test_a_header_that_hints_at_a_scale_is_asked_about(age, scale, hours):
    (key,) = asked(removals(age))
    assert key.startswith("scale:")
    store(removals(age), answers={key: scale})
    assert [life[3] for life in lives()] == list(hours)


@pytest.mark.parametrize(
    ("age", "extra", "key"),
    [
        (("TSN", 21000, 31200), ("UoM", "MIN", "MIN"), "column:uom"),
        (("TSN", 9350, 8520), ("TDR", 350, 520), "column:tdr"),
        (("Hrs rem", 2650, 2480), ("Limit", 3000, 3000), "column:hrsrem"),
        (("TSN", 350, 520), ("Active", 1, 0), "column:active"),
        (("TSN", 350, 99999), ("Remarks", "", ""), "nines"),
        (("TSN", 350, 520), ("Remarks", "", "duplicate entry"), "remark:duplicateentry"),
        (("TSN", 350, 520), ("Description", "seal leak", "robbed for G-ABCD"), "remark:robbed"),
    ],
)
def test_what_could_change_a_life_is_asked(age, extra, key):
    assert key in asked(removals(age, extra))


@pytest.mark.parametrize("reason", ["Leak check", "Failure prevention", "Possible failure"])
def test_a_phrase_is_no_failure_just_because_it_has_the_word(reason):
    content = removals().replace("failure", reason)
    assert [key.split(":")[0] for key in asked(content)] == ["reason"]


@pytest.mark.parametrize(
    ("reason", "failed"), [("Seal worn", True), ("Not failed", False), ("Robbed for G-ABCD", False)]
)
def test_a_phrase_is_read_by_its_words(reason, failed):
    store(removals().replace("failure", reason))
    assert [life[2] == life[3] for life in lives()] == [failed, failed]


def test_any_entry_under_cancelled_on_cancels_its_row():
    store(removals(extra=("Cancelled on", "", "2021-11-24")))
    assert lives() == TWO_FAILURES[:1]


def test_units_whose_serial_is_all_zeros_are_not_one_unit():
    store(removals(("TSN", 520, 350)).replace("V1", "0000").replace("V2", "0000"))
    assert sorted(life[3] for life in lives()) == [350, 520]


@pytest.mark.parametrize("name", ["Example", "Cancelled"])
def test_a_sheet_that_may_hold_no_real_records_is_asked_about(name):
    other = [HEADER, ["2021-12-01", "P-100", "V9", 55, "failure"]]
    assert asked(workbook(**{"Log": [HEADER, *ROWS], name: other})) == ["layout"]


def test_a_sheet_named_for_a_reason_gives_that_reason():
    sheets = {"Unscheduled": ROWS[0], "Scheduled": ROWS[1]}
    store(workbook(**{name: [HEADER[:4], row[:4]] for name, row in sheets.items()}))
    assert [life[2] == life[3] for life in lives()] == [True, False]


def test_a_list_of_operators_beside_a_log_is_no_list_of_readings():
    operators = [["Company", "FH per month", "End of contract"], ["1", 310, "2026-01-31"]]
    operators += [["2", 280, "2025-06-30"], ["3", 295, "2027-03-31"]]
    upload = preview(workbook(**{"Log": [HEADER, *ROWS], "Airlines": operators}))
    assert not services.questions(upload)
    assert upload.report["rows"] == 2


def test_a_row_that_is_struck_through_is_rejected():
    book = openpyxl.Workbook()
    for row in (HEADER, *ROWS):
        book.active.append(row)
    for cell in book.active[3]:
        cell.font = Font(strike=True)
    book.save(saved := io.BytesIO())
    report = preview(saved.getvalue()).report
    assert report["rejected"] == 1
    assert "struck through" in str(report)
