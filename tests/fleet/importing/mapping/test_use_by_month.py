"""Utilisation by month. A reading is (aircraft, date, hours, cycles)."""

from calendar import monthrange
from datetime import date, timedelta

import pytest
from django.utils import timezone

from fleet.importing import services
from fleet.importing.files.sheets import read_sheets
from fleet.importing.layouts import LAYOUTS
from fleet.importing.layouts.rows import read
from fleet.importing.mapping.guess import guess
from fleet.models import Event
from tests.helpers import counts, log, preview, store

TOTALS = "{},Aircraft,Total hours,Total cycles\n{},G-ABCD,12000,8000\n{},G-ABCD,12210.5,8100"
AT_MONTH_ENDS = [("G-ABCD", "2024-01-31", 12000, 8000), ("G-ABCD", "2024-02-29", 12210.5, 8100)]
FLOWN = (
    "Month,Aircraft,Hours flown,Cycles flown\n"
    "2024-01,G-ABCD,230,110\n2024-02,G-ABCD,210.5,100\n2024-03,G-ABCD,250,120"
)
DECEMBER = "Date,Aircraft,Aircraft hours,Aircraft cycles\n2023-12-31,G-ABCD,1000,500"


def reading_of(content, **answers):
    (sheet,) = read_sheets(content.encode(), "")
    mapping = guess(sheet, LAYOUTS, answers)
    return read(sheet, 0, mapping, LAYOUTS[mapping.layout]), mapping


def as_tuples(events):
    return [(str(e.aircraft), str(e.date), e.aircraft_hours, e.aircraft_cycles) for e in events]


def readings(content, **answers):
    reading, _ = reading_of(content, **answers)
    assert not reading.questions
    assert not reading.problems
    return as_tuples(reading.records)


def asked(content):
    return list(reading_of(content)[0].questions)


def stored():
    return as_tuples(Event.objects.filter(voided=False).order_by("date"))


@pytest.mark.parametrize(
    "cells",
    [
        ("Month", "2024-01", "2024-02"),
        ("Month", "Jan-24", "Feb-24"),
        ("Period", "01/2024", "2/2024"),
        ("Period", "202401", "202402"),
        ("Date", "January 2024", "February 2024"),
        ("Year,Month", "2024,1", "2024,2"),
        ("Month,Year", "Jan,2024", "February,2024"),
    ],
)
def test_totals_by_month_are_readings_on_the_last_day(cells):
    content = TOTALS.format(*cells)
    assert readings(content) == AT_MONTH_ENDS
    assert "on the last day of its month" in " ".join(reading_of(content)[1].notes)


def test_months_that_a_spreadsheet_made_first_days_are_asked_about():
    content = TOTALS.format("Month", "2024-01-01", "2024-02-01")
    assert asked(content) == ["month_totals"]
    assert readings(content, month_totals="end") == AT_MONTH_ENDS
    days = [day for _, day, _, _ in readings(content, month_totals="start")]
    assert days == ["2024-01-01", "2024-02-01"]


@pytest.mark.parametrize(
    "cells", [("Date", "2024-01-01", "2024-02-01"), ("Month", "2024-01-31", "2024-02-29")]
)
def test_real_dates_stay_plain_readings(cells):
    reading, _ = reading_of(TOTALS.format(*cells))
    assert reading.layout.name == "readings"
    assert [str(record.date) for record in reading.records] == list(cells[1:])


def test_what_could_be_a_day_with_no_year_is_asked_about():
    assert asked(TOTALS.format("Date", "Jan-24", "Feb-24")) == ["column:date"]


def test_totals_at_the_start_give_way_to_those_at_the_end_or_are_asked_about():
    both = "Month,Reg,Opening hours,Hours flown,Closing hours\n2024-01,G-ABCD,11800,200,12000"
    assert readings(both) == [("G-ABCD", "2024-01-31", 12000, None)]
    assert asked("Month,Reg,Opening hours\n2024-01,G-ABCD,11800") == ["month_totals"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{timezone.localdate():%Y-%m},G-ABCD,13000,9000", "The month is not over"),
        ("2024-13,G-ABCD,13000,9000", "Not a month"),
        ("2024.1,G-ABCD,13000,9000", "Not a month"),
        ("March,G-ABCD,13000,9000", "A month has no year"),
        ("2024-02,Fleet,13000,9000", "The row is about the fleet, and not one aircraft"),
    ],
)
def test_a_row_that_gives_no_finished_month_of_one_aircraft_is_bad(row, cause):
    reading, _ = reading_of(TOTALS.format("Month", "2024-01", "2024-02") + "\n" + row)
    assert [(problem.row, problem.cause) for problem in reading.problems] == [(4, cause)]
    assert as_tuples(reading.records) == AT_MONTH_ENDS


@pytest.mark.parametrize(
    "header", ["Hours flown", "Total hours", "Aircraft hours", "FH", "YTD hrs"]
)
@pytest.mark.parametrize(
    "hours", [[230], [180, 200, 220, 240, 260, 280], [230, 210, 250, 190, 240, 220]]
)
@pytest.mark.parametrize("day", ["", "-01", "-last"])
def test_the_hours_of_a_month_never_pass_for_a_meter(header, hours, day):
    rows = [
        f"2024-{month:02}{day},G-ABCD,{flown}".replace("last", str(monthrange(2024, month)[1]))
        for month, flown in enumerate(hours, 1)
    ]
    reading, _ = reading_of("\n".join([f"Month,Aircraft,{header}", *rows]), month_totals="end")
    assert not reading.records
    assert reading.questions or reading.problems


@pytest.mark.parametrize("day", ["2024-01-31", "2024-01-15"])
def test_hours_flown_under_a_date_are_no_meter_either(day):
    reading, _ = reading_of(f"Date,Aircraft,Hours flown\n{day},G-ABCD,130\n{day},G-WXYZ,110")
    assert not reading.records


def test_cycles_that_could_be_one_months_are_asked_about_beside_total_hours():
    content = "Month,Aircraft,Total hours,Total cycles\n2024-06,G-ABCD,12000,110"
    assert asked(content) == ["column:totalcycles"]


def test_hours_that_start_again_each_year_are_asked_about():
    days = [date(2022, 1, 15) + timedelta(30.5 * n) for n in range(24)]
    rows = [f"{day:%Y-%m},G-ABCD,{200 * day.month}" for day in days]
    assert asked("\n".join(["Month,Aircraft,Total hours", *rows])) == ["column:totalhours"]


@pytest.mark.django_db
def test_hours_flown_with_nothing_to_add_them_to_are_refused_with_the_remedy():
    upload = preview(FLOWN)
    assert counts(upload) == (0, 0, 3)
    message = services.summary(upload)["problems"][0]["message"]
    assert "gives the use in each month" in message
    assert "2023-12-31" in message
    assert '"Total hours" and "Total cycles"' in message


@pytest.mark.django_db
def test_hours_flown_are_added_to_the_reading_before_them_and_only_once():
    store(DECEMBER)
    store(FLOWN, profile="Monthly")
    assert counts(store(FLOWN + "\n2024-04,G-ABCD,0,0")) == (1, 3, 0)
    store("Month,Aircraft,Hours flown,Cycles flown\n2024-05,g-abcd,9.5,20")
    assert [reading[1:] for reading in stored()] == [
        ("2023-12-31", 1000, 500),
        ("2024-01-31", 1230, 610),
        ("2024-02-29", 1440.5, 710),
        ("2024-03-31", 1690.5, 830),
        ("2024-04-30", 1690.5, 830),
        ("2024-05-31", 1700, 850),
    ]


@pytest.mark.django_db
@pytest.mark.parametrize(
    "february",
    ["", "2024-02,G-ABCD,x,100", "2024-02,G-ABCD,210,", "2024-02,G-ABCD,9,9\n2024-02,G-ABCD,8,8"],
)
def test_adding_up_stops_at_a_month_that_is_missing_or_in_doubt(february):
    store(DECEMBER)
    store(FLOWN.replace("2024-02,G-ABCD,210.5,100", february), skip=True)
    assert [day for _, day, _, _ in stored()] == ["2023-12-31", "2024-01-31"]


@pytest.mark.django_db
def test_hours_flown_are_not_added_across_a_new_meter():
    store(DECEMBER)
    store(log("2024-02-10,meter replaced,G-ABCD,,,,,,0,,"))
    assert counts(preview(FLOWN)) == (0, 0, 3)


@pytest.mark.django_db
def test_an_open_question_is_not_reported_as_an_empty_file():
    report = preview("Month,Aircraft,Hours\n2024-01,G-ABCD,230").report
    assert report["blocked"].startswith('A question is open: "Hours" could be')
