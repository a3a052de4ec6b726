from datetime import date

import pytest

from fleet.models import Aircraft, Event, Part, Serial
from tests.helpers import (
    SIX_PUMP_LIVES,
    SIX_PUMPS,
    counts,
    ledger,
    lives,
    log,
    preview,
    store,
    workbook,
)

pytestmark = pytest.mark.django_db

# Serial 01 fails at 400 h; 02 takes its place and has 250 h at the last reading.
STORY = [("01", 0, 400, 400), ("02", 0, 250, None)]
READINGS = "Tail,Date,Total hours\nA1,2020-01-10,1000\nA1,2020-09-21,1400\nA1,2021-03-15,1650"
TELLINGS = {
    "transactions": [
        "PN,SN,AC,POSITION,TRANSACTION_TYPE,TRANSACTION_DATE,REMOVAL_REASON\n"
        "P-100,01,A1,1,INSTALL,1/10/2020,\nP-100,01,A1,1,REMOVE,9/21/2020,UNSCHEDULED\n"
        "P-100,02,A1,1,INSTALL,9/21/2020,",
        READINGS,
    ],
    "Korean": [
        "일자,구분,호기,부품번호,일련번호,기체시간(시간),장탈사유\n2020.01.10,장착,A1,P-100,01,1000,\n"
        "2020.09.21,장탈,A1,P-100,01,1400,고장\n2020.09.21,장착,A1,P-100,02,1400,".encode("cp949"),
        READINGS,
    ],
    "changes": [
        "Date;A/C;P/N;S/N off;S/N on;Airframe hours;Reason\n"
        "10.01.2020;A1;P-100;;01;1.000,0;\n21.09.2020;A1;P-100;01;02;1.400,0;Failed",
        READINGS,
    ],
    "periods by date": [
        "Part,Serial,Aircraft,Installed,Removed,Reason\n"
        "P-100,01,A1,10-Jan-2020,21-Sep-2020,failure\nP-100,02,A1,21-Sep-2020,,",
        READINGS,
    ],
    "periods by age": [
        "PART_NUMBER,SERIAL_NUMBER,INSTALL_DT,REMOVAL_DT,REMOVED_BOOL,TSI,TSN,REASON\n"
        "P-100,01,2020-01-10,2020-09-21,1,400,400,failure\nP-100,02,2020-09-21,2021-03-15,0,250,250,"
    ],
    "periods by meter": [
        "PN,SN,Tail,Install date,Hours at install,Removal date,Hours at removal,Reason\n"
        "P-100,01,A1,2020-01-10,1000,2020-09-21,1400,failure\nP-100,02,A1,2020-09-21,1400,,,",
        READINGS,
    ],
    "removals and present ages": [
        workbook(
            Removals=[
                ["Removal date", "P/N", "S/N", "Maintenance Type", "TSI (Flight Hours) at removal"],
                [date(2020, 9, 21), "P-100", "01", "Unscheduled", 400],
            ],
            Now=[
                ["Part Number", "Serial Number", "Hour ageing Since Installation"],
                ["P-100", "02", 250],
            ],
            Customers=[["Company", "End of contract"], [1, date(2024, 1, 1)]],
        )
    ],
    "undated, in two files": [
        "부품번호,일련번호,작동시간,장탈사유\nP-100,01,400,고장",
        "부품번호,일련번호,작동시간\nP-100,02,250",
    ],
}


@pytest.mark.parametrize("telling", TELLINGS)
@pytest.mark.parametrize("order", [1, -1])
def test_every_layout_gives_the_same_lives_and_adds_nothing_twice(telling, order):
    for content in TELLINGS[telling][::order]:
        store(content)
    assert lives() == STORY
    for content in TELLINGS[telling]:
        assert counts(store(content))[0] == 0
    assert lives() == STORY


def test_the_native_log():
    assert counts(store(SIX_PUMPS)) == (20, 0, 0)
    assert lives() == SIX_PUMP_LIVES
    assert (Part.objects.count(), Serial.objects.count(), Aircraft.objects.count()) == (1, 6, 2)
    assert Event.objects.get(reason="cannibalised").source == "log.csv, row 12"


@pytest.mark.parametrize("order", [1, -1])
def test_a_numeric_cell_matches_its_text_twin_whichever_file_comes_first(order):
    header = ["Removal date", "PN", "SN", "Reason", "TSI", "TSN"]
    files = [
        workbook(Log=[header, [date(2020, 1, 1), "P-100", "007", "scheduled", 100, 100]]),
        workbook(Log=[header, [date(2021, 1, 1), "p-100", 7, "failure", 50, 150]]),
    ]
    for content in files[::order]:
        store(content)
    assert Part.objects.count() == 1
    assert lives(Part.objects.get().number) == [("007", 0, 150, 150)]


def test_text_serials_that_differ_in_their_zeros_stay_apart():
    store(log(*(f"2020-01-10,install,A1,{i},P-100,{'0' * i}7,0,,1000,," for i in range(3))))
    assert Serial.objects.count() == 3


def test_each_part_takes_the_ages_in_its_own_unit():
    Part.objects.create(number="DISC", unit="cycles")
    store(
        "date,PN,SN,reason,TSN (FH),TSN "
        "(FC)\n2020-01-01,DISC,1,failure,900,300\n2020-01-01,PUMP,1,failure,900,300"
    )
    assert (lives("DISC"), lives("PUMP")) == ([("1", 0, 300, 300)], [("1", 0, 900, 900)])
    wrong = preview("date,PN,SN,reason,TSN (hours)\n2021-01-01,DISC,2,failure,900")
    assert "life unit" in wrong.problems[0][2]


def test_a_new_part_takes_the_unit_of_its_only_meter():
    store(SIX_PUMPS.replace("aircraft_hours", "aircraft_sorties"))
    assert (Part.objects.get().unit, lives()) == ("sorties", SIX_PUMP_LIVES)


def test_a_parts_list_gives_units_and_alternate_numbers_to_the_log_beside_it():
    parts = [
        [
            "Part number",
            "Name",
            "ATA",
            "Life unit",
            "QPA",
            "Grade",
            "Interval",
            "Failure cost",
            "Alternate PN",
        ],
        ["P-100", "Pump", 28, "cycles", 2, 1, 300, 9000, "P-100A; P-100B"],
    ]
    store(
        workbook(
            Log=[
                ["date", "PN", "SN", "reason", "TSN"],
                ["2020-01-01", "P-100B", "1", "failure", 70],
            ],
            Parts=parts,
        )
    )
    part = Part.objects.get()
    assert (part.name, part.system, part.unit, part.grade.number, part.interval) == (
        "Pump",
        "28",
        "cycles",
        1,
        300,
    )
    assert lives() == [("1", 0, 70, 70)]
    assert counts(store(workbook(Parts=parts))) == (0, 1, 0)
    longer = preview("PN,Interval\nP-100,600")
    assert "interval is 300" in longer.problems[0][3]


def test_an_installed_unit_with_impossible_figures_stays_a_survivor_and_is_reported():
    upload = store(
        "PN,SN,INSTALL_DT,REMOVAL_DT,REMOVED_BOOL,TSI,reason\n"
        "P-100,1,2020-01-01,2020-09-30,0,-5,\nP-100,2,2020-01-01,2020-01-01,1,0,failure\n"
        "P-100,3,2020-01-01,2020-03-01,1,-5,failure\nP-100,4,2020-05-01,2020-03-01,1,7,failure",
        skip=True,
    )
    assert [p[2] for p in upload.problems] == [
        "Negative time since install",
        "Removal before installation",
    ]
    assert sorted(n["cause"].split()[0] for n in upload.report["notices"]) == ["Negative", "Zero"]
    assert [(life.serial, life.outcome) for life in ledger().lives] == [
        ("1", "Survivor (installed)"),
        ("2", "Failure on fit"),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2999-01-01,install,A1,1,P-100,9,0,,1,,", "future"),
        ("2020-01-01,install,A1,1,P-100,,0,,1,,", "No serial"),
        ("2020-01-01,install,A1,1,,9,0,,1,,", "No part number"),
        (",install,A1,1,P-100,9,0,,1,,", "No date"),
        ("2020-01-01,explode,A1,1,P-100,9,0,,1,,", "Unknown event"),
        ("2020-01-01,remove,A1,1,P-100,9,0,,1,ZZ9,", "Unknown removal reason"),
        ("2020-01-01,remove,A1,1,P-100,9,0,,1,,", "No removal reason"),
        ("2020-01-01,inspect,A1,1,P-100,9,0,,1,scheduled,", "clear or find"),
        ("2020-01-01,install,A1,1,P-100,9,-4,,1,,", "Negative"),
        ("2020-01-01,install,A1,1,P-100,9,10,50,1,,", "above the time since new"),
        ("2020-01-01,reading,A1,,,,,,,,", "no hours"),
    ],
)
def test_a_bad_row_is_rejected_with_its_cause(row, cause):
    upload = preview(f"{SIX_PUMPS}{row}\n")
    assert counts(upload) == (20, 0, 1)
    assert upload.problems[0][1] == 22 and cause in upload.problems[0][2]
    assert not Event.objects.exists()


def test_with_no_reason_column_one_answer_covers_the_removals_and_spares_the_survivors():
    content = (
        "PN,SN,INSTALL_DT,REMOVAL_DT,REMOVED_BOOL,TSI\n"
        "P-100,01,2020-01-10,2020-09-21,1,400\nP-100,02,2020-09-21,2021-03-15,0,250"
    )
    with pytest.raises(AssertionError, match="A question is open"):
        store(content, skip=True)
    store(content, answers={"reason:": "failure"})
    assert lives() == STORY
