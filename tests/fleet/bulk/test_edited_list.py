import io
from datetime import date, time

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.importing import services
from fleet.models import Ladder, Part, WaitingChange
from relweb.core.errors import Refused

from .helpers import confirm, in_service, stored, words

FORMULA = '=HYPERLINK("x")<x-evil>'


def download(user):
    return user.client.get("/parts/to-set-up/list/").getvalue()


def opened(user):
    return openpyxl.load_workbook(io.BytesIO(download(user)))


def cell(book, number, label):
    rows = list(book["Parts"].rows)
    column = [one.value for one in rows[0]].index(label)
    return next(row for row in rows if row[0].value == number)[column]


def send(user, book, address="/parts/to-set-up/list/send/"):
    if isinstance(book, openpyxl.Workbook):
        file = io.BytesIO()
        book.save(file)
        book = file.getvalue()
    return user.client.post(address, {"file": SimpleUploadedFile("Parts.xlsx", book)})


def refusals(page):
    return " ".join(why for why, _ in page.context["refusals"])


def test_the_list_is_filled_in_and_comes_back_unedited_with_no_change(admin):
    in_service("007", name=FORMULA, system="12-10", duty="fuel", monthly_use=100 / 3)
    in_service("1E5", name="#N/A", stock_on_hand=0, calendar_months=24)
    Part.objects.create(number=FORMULA, name="펌프  \x07none", unit="cycles")
    Ladder.objects.create(name=FORMULA, rungs=[1.0])
    book = opened(admin)
    assert cell(book, "007", "Suggested grade").value == "Grade 1: airframe or engine fuel"
    assert cell(book, "007", "Part number").number_format == "@"
    assert cell(book, "1E5", "Interval").value == 600
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    assert len(book["Parts"].data_validations.dataValidation) == 5
    for address in ("/parts/to-set-up/list/send/", "/imports/new/"):
        page = send(admin, download(admin), address)
        assert "Nothing would change" in words(page) and not page.context["notes"]
    cell(book, FORMULA, "Interval").value = "x"
    page = send(admin, book)
    assert "&lt;x-evil" in page.text and "<x-evil" not in page.text


def test_edits_are_previewed_and_saved_in_any_order_of_rows_and_columns(admin):
    in_service("A", limit=900)
    Part.objects.create(number="B")
    book = opened(admin)
    edits = {"What it does": "flight controls", "Grade": "As suggested", "Ladder": "TRAINER"}
    for label, value in (edits | {"Interval": "300", "Stock on hand": 4}).items():
        cell(book, "B", label).value = value
    cell(book, "A", "Grade").value = 1
    cell(book, "A", "Mandatory limit").value = "None"
    book["Parts"].move_range("A2:T2", rows=3)
    book["Parts"].delete_cols(2)
    book["Parts"].insert_rows(1)
    book["Parts"]["Z2"], book["Parts"]["Z4"] = "Remark", "Ask Kim"
    page = send(admin, book)
    assert "Mandatory limit: 900 h → none ! Waits for a reviewer" in words(page)
    assert page.context["notes"] == ['The column "Remark" was not read.']
    confirm(admin, page, reason="The directive is withdrawn")
    assert stored("grade__number", "ladder__name", "interval", "limit", "stock_on_hand") == [
        (1, "Trainer", 600, 900, None),
        (1, "Trainer", 300, None, 4),
    ]
    assert WaitingChange.objects.get().pieces == [{"limit": None}]


def test_a_calendar_limit_may_be_typed_with_its_unit_or_beside_the_interval(admin):
    for number in "ABC":
        in_service(number, calendar_months=24)
    book = opened(admin)
    cell(book, "A", "Interval").value = "300 h or 12 months"
    cell(book, "B", "Interval").value = "300FH/36MO"
    cell(book, "C", "Interval").value = "300 h or 6 months"
    cell(book, "C", "Calendar limit (months)").value = "1 year"
    assert "two different calendar limits" in refusals(send(admin, book))
    cell(book, "C", "Interval").value = 600
    confirm(admin, send(admin, book), reason="A new schedule")
    assert stored("interval", "calendar_months") == [(300, 12), (300, 24), (600, 12)]
    assert WaitingChange.objects.get().pieces == [{"calendar_months": 36}]


def test_an_interval_may_be_typed_with_the_parts_own_unit(admin):
    in_service("A")
    book = opened(admin)
    cell(book, "A", "Interval").value = "300 cycles"
    assert "counts hours, and not cycles" in refusals(send(admin, book))
    cell(book, "A", "Interval").value = "300 h"
    confirm(admin, send(admin, book), reason="A new schedule")
    assert Part.objects.get().interval == 300


def test_a_part_number_that_lost_its_zeros_never_reaches_another_part(admin):
    for number in ("0012", "007", "12"):
        in_service(number)
    book = opened(admin)
    book["Parts"].delete_rows(cell(book, "12", "Interval").row)
    for number in ("0012", "007"):
        cell(book, number, "Interval").value = 300
        cell(book, number, "Part number").value = int(number)
    page = send(admin, book)
    assert 'could be "0012" or "12"' in refusals(page)
    assert "007 (row 3) Interval in force: 600 h → 300 h" in words(page)


def test_a_cell_that_cannot_be_used_refuses_its_row(admin):
    cases = [
        ("Interval", None, "was emptied"),
        ("Interval", "none", "Only an approved proposal"),
        ("Interval", "1,200", "two ways"),
        ("Interval", "300 cycles", "counts hours, and not cycles"),
        ("Interval", date(2024, 3, 1), "Not a number"),
        ("Interval", "300 cycles or 12 months", "counts hours"),
        ("Interval", "12 months", "its own column"),
        ("Interval", "300 h or 90 days", "not in months"),
        ("Interval", "900 h or 12 months", "Only an approved proposal"),
        ("Calendar limit (months)", "300 h or 12 months", "Not a number"),
        ("Interval", -5, "above 0"),
        ("Interval", "=300/2", "no saved result"),
        ("Calendar limit (months)", time(12), "Not a number"),
        ("Calendar limit (months)", 1.5, "whole number"),
        ("Grade", 7, "not one of"),
        ("Task", "none", "not one of"),
        ("Ladder", "Airliner", "no ladder"),
        ("Life unit", "cycles", "only there to help"),
        ("Suggested grade", 1, "only there to help"),
        ("Part number", "NEW", "not in the download"),
        ("Part number", None, "no part number"),
    ]
    for i in range(len(cases)):
        in_service(f"P{i:02}")
    book = opened(admin)
    for i, (label, value, _) in enumerate(cases):
        cell(book, f"P{i:02}", label).value = value
    outcomes = send(admin, book).context["plan"].outcomes
    for row, (outcome, (_, _, cause)) in enumerate(zip(outcomes, cases, strict=True), 2):
        assert cause in outcome.refusal and f"ow {row}" in outcome.wish.label


def test_an_old_download_undoes_no_later_change(admin):
    for number in "ABCD":
        in_service(number, limit=900)
    book = opened(admin)
    Part.objects.filter(number__in="AB").update(interval=150)
    Part.objects.filter(number="C").update(unit="cycles", ladder=None)
    cell(book, "A", "Name").value = "Pump"
    cell(book, "B", "Interval").value = 100
    cell(book, "C", "Mandatory limit").value = 700
    page = send(admin, book)
    assert 'from "600" to "150"' in refusals(page) and '"hours" to "cycles"' in refusals(page)
    assert "3 parts changed in Relweb after" in words(page)
    confirm(admin, page, skip="on")
    assert stored("name", "interval", "limit")[:3] == [
        ("Pump", 150, 900),
        ("", 150, 900),
        ("", 600, 900),
    ]


def test_a_change_between_the_preview_and_saving_is_caught(admin):
    in_service("A")
    book = opened(admin)
    cell(book, "A", "Interval").value = 150
    page = send(admin, book)
    Part.objects.update(interval=300)
    assert "nothing was saved" in words(confirm(admin, page, reason="Any", skip="on"))
    assert stored("interval") == [(300,)]


def test_two_rows_for_one_part_are_refused(admin):
    in_service("A")
    book = opened(admin)
    book["Parts"].append([one.value for one in book["Parts"][2]])
    assert "more than one row" in refusals(send(admin, book))


def test_other_files_are_sent_to_the_right_place(admin):
    in_service("A")
    assert "not a parts list that was downloaded" in words(send(admin, b"Part number\nA\n"))
    assert "damaged" in words(send(admin, download(admin)[:900]))
    gone = admin.client.post("/parts/to-set-up/list/send/", {"digest": "../secret-key"})
    assert "no longer here" in words(gone)
    with pytest.raises(Refused, match="Send a list back"):
        services.dry_run("Parts.xlsx", download(admin))
