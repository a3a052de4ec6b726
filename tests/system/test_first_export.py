"""In Chromium: from an empty installation and one export to verdicts, a report and spares.

The export is a public one if it lies beside the checkout, and else a simulated one of its shape.
"""

import csv
import io
import random
import re
from collections import Counter
from datetime import date, timedelta

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests import ROOT

from .installation import Installation
from .steps import press, says, upload

pytestmark = pytest.mark.long

PUBLIC_EXPORT = ROOT.parent / "shared" / "public" / "removals.csv"
HEADER = (
    "OPERATOR_CD,AIRCRAFT_CD,FLEET_CD,CHAPTER_CD,PART_NUMBER,SERIAL_NUMBER,INSTALL_DT,REMOVAL_DT,"
    "REMOVED_BOOL,TIME_SINCE_INSTALL_CYCLES,TIME_SINCE_NEW_CYCLES"
)
CUT_OFF = date(2019, 7, 14)
CYCLES_A_DAY = 4
# Reading ten thousand rows on a busy machine takes longer than a page.
LONG = 180_000


def simulated_export():
    """Return one installed period a row, with no reason column and one impossible row."""
    chance, rows = random.Random(7), [HEADER]
    parts = {"SIM-TYRE": 32, "SIM-BRAKE": 32, "SIM-STRUT": 32, "SIM-RADIO": 23}
    for number, chapter in parts.items():
        for tail in range(401, 409):
            fitted = date(2017, 1, 1) + timedelta(chance.randrange(60))
            while fitted < CUT_OFF:
                removed = min(fitted + timedelta(1 + int(chance.weibullvariate(250, 2))), CUT_OFF)
                cycles = (removed - fitted).days * CYCLES_A_DAY
                days = ",".join(f"{d.month}/{d.day}/{d.year}" for d in (fitted, removed))
                unit = f"SIM,{tail},737,{chapter},{number},S{len(rows):04}"
                rows.append(f"{unit},{days},{int(removed < CUT_OFF)},{cycles},{cycles}")
                fitted = removed
    return "\n".join([*rows, "SIM,401,737,23,SIM-RADIO,S9999,5/20/2018,1/15/2018,1,10,10"])


@pytest.fixture
def site(tmp_path):
    installation = Installation(tmp_path).migrated()
    try:
        yield installation.serve()
    finally:
        installation.stop()
    assert "Traceback" not in installation.log.read_text()


@pytest.fixture
def page(browser, site):
    faults = []
    context = browser.new_context(base_url=site.address, viewport={"width": 1024, "height": 900})
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    yield context.new_page()
    context.close()
    assert not faults


def eventually_says(page, text):
    expect(page.locator("main")).to_contain_text(text, timeout=LONG)


def accessible(page):
    violations = Axe().run(page).response["violations"]
    assert not [v["id"] for v in violations if v["impact"] in ("serious", "critical")]
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")


def create_the_first_admin(page, site):
    page.goto(re.search(r"/setup/\S+", site.log.read_text())[0])
    page.get_by_label("Username").fill("kim")
    page.get_by_label("Password", exact=True).fill("correct horse")
    page.get_by_label("Password confirmation").fill("correct horse")
    press(page, "Create")
    says(page, "There are no parts yet")


def import_the_export(page, export):
    upload(page, export, "removals.csv")
    eventually_says(page, "it needs 1 answer")
    page.get_by_label("No column gives the reason").select_option("failure")
    press(page, "Check again")
    eventually_says(page, f"of {len(export.splitlines()) - 1:,} rows will be stored")
    page.get_by_label("Go on without the bad rows").check()
    press(page, "Accept and store")
    eventually_says(page, "Set the new parts up")


def select_the_two_worst_of_the_landing_gear(page):
    """Return their part numbers, having tried each way to select by keyboard."""
    press(page, "Set the new parts up")
    page.get_by_label("Chapter").select_option(label="32 Landing gear")
    with page.expect_navigation():
        press(page, "Filter")
    count, rows = page.locator("#selected-count"), page.locator("tbody tr")
    everything = page.get_by_label("that match")
    matching = len(everything.get_attribute("data-ids").split(","))
    everything.press("Space")
    expect(count).to_contain_text(f"{matching} selected")
    rows.first.get_by_role("checkbox").press("Space")
    expect(count).to_contain_text(f"{matching - 1} selected")
    page.get_by_label("Select all on this page").press("Space")
    expect(everything).to_be_checked()
    everything.press("Space")
    expect(count).to_have_text("0 selected")
    for row in (rows.nth(0), rows.nth(1)):
        row.get_by_role("checkbox").press("Space")
    numbers = [rows.nth(i).get_by_role("link").first.inner_text() for i in (0, 1)]
    accessible(page)
    page.keyboard.press("Enter")
    return numbers


def set_them_up(page):
    says(page, "Set up 2 parts")
    page.get_by_label("What they do").select_option("Some other effect on safety or mission")
    page.get_by_label("Grade", exact=True).select_option("As suggested")
    page.get_by_label("Interval (cycles)").fill("1000")
    page.get_by_label("Calendar limit").fill("24")
    page.get_by_label("Aircraft or engine type").fill("737")
    page.get_by_label("Rungs").fill("100, 250, 500, 1000, 2000")
    accessible(page)
    press(page, "Preview")
    says(page, "2 parts will change", "none → Grade 2", "none → 1,000 cycles")
    accessible(page)
    press(page, "Save")
    says(page, "Saved 2 parts")


def count_the_stock_in_excel(page, number):
    page.goto(f"/parts/?q={number}")
    page.get_by_label(f"Select {number}").check()
    with page.expect_download() as download:
        press(page, "Download them to edit")
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    headers, cells = book["Parts"].rows
    row = {header.value: cell for header, cell in zip(headers, cells, strict=True)}
    assert (row["Part number"].value, row["Interval"].value) == (number, 1000)
    row["Stock on hand"].value, row["Turnaround (days)"].value = 0, 45
    edited = io.BytesIO()
    book.save(edited)
    press(page, "Send a list back")
    page.get_by_label("The edited parts list").set_input_files(
        {"name": "Parts.xlsx", "mimeType": "application/zip", "buffer": edited.getvalue()}
    )
    press(page, "Preview")
    says(page, "1 part will change", "Stock on hand: none → 0")
    press(page, "Save")
    says(page, "Saved 1 part")


def reload_until(page, address, pattern):
    """Some lists do not refresh themselves while the reviews run."""
    for _ in range(LONG // 2000):
        page.goto(address)
        if re.search(pattern, page.locator("main").inner_text()):
            return
        page.wait_for_timeout(2000)
    raise AssertionError(page.locator("main").inner_text())


def test_from_an_export_to_verdicts_a_report_and_spares(site, page):
    export = PUBLIC_EXPORT.read_text() if PUBLIC_EXPORT.exists() else simulated_export()
    create_the_first_admin(page, site)
    import_the_export(page, export)
    numbers = select_the_two_worst_of_the_landing_gear(page)
    rows = list(csv.DictReader(io.StringIO(export)))
    removals = Counter(
        row["PART_NUMBER"]
        for row in rows
        if (row["CHAPTER_CD"], row["REMOVED_BOOL"]) == ("32", "1")
    )
    assert removals.most_common(1)[0][0] in numbers
    set_them_up(page)
    count_the_stock_in_excel(page, numbers[0])

    # In both files, far more of these units fail by 1,000 cycles than the 2.3% of grade 2.
    for number in numbers:
        reload_until(page, "/?verdict=misses", number)
    press(page, numbers[0])
    says(page, "0.9773 target", "24 months")

    press(page, "Monitor")
    press(page, "Build a report")
    # The form offers the month of the last removal, since these records ended years ago.
    expect(page.get_by_label("Month")).to_have_value(re.compile("2019-0[67]"))
    page.get_by_label("Month").fill("2019-06")
    press(page, "Build the report")
    eventually_says(page, "Fleet use and removals")
    june = sum(
        row["REMOVED_BOOL"] == "1" and re.match(r"6/\d+/2019", row["REMOVAL_DT"]) is not None
        for row in rows
    )
    counted = re.search(r"(\d+) unscheduled removals", page.locator(".sentence").inner_text())
    # The bad rows are missing, which are under a fifth of the month's in either file.
    assert 0.8 * june <= int(counted[1]) <= june

    # With none on hand, the shortfall is the whole of the stock needed.
    reload_until(page, f"/spares/?q={numbers[0]}", r"\s([1-9]\d*)\s+0\s+\1\s")
    says(page, "Stock needed", "Records ended")
