"""The preview, a question and profiles, in Chromium, against the real server and workers."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.helpers import SIX_PUMPS

from .steps import press, says, upload


@pytest.fixture(scope="module")
def demo(no_records):
    return no_records


def accessible(page):
    violations = Axe().run(page).response["violations"]
    assert not [v["id"] for v in violations if v["impact"] in ("serious", "critical")]
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_the_preview_leads_with_the_read_back(sign_in):
    page = sign_in("planner", 768)
    upload(page, SIX_PUMPS)
    expect(page.get_by_role("row", name="P-100 3 4 4,180 h 1,200 h 0")).to_be_visible()
    says(page, "found failed between 300 and 600 h")
    lines, columns = page.get_by_role("img", name="Life-lines"), page.get_by_label("Header row")
    assert lines.bounding_box()["y"] < columns.bounding_box()["y"]
    accessible(page)


def test_a_question_is_answered_and_its_profile_inspected_renamed_and_deleted(sign_in):
    page = sign_in("planner", 768)
    upload(page, SIX_PUMPS.replace(",failure,", ",K7,"), "Depot.csv")
    says(page, "3 failures, 4 survivors, 4,180 h", "1 failure, 6 survivors, 4,180 h")
    accessible(page)
    page.get_by_label('What does "K7" mean').select_option("failure")
    press(page, "Check again")
    says(page, "Read-back: 3 failures")
    press(page, "Accept and store")
    says(page, "saved as the profile “Depot”")

    for name in ("Records", "Import profiles", "Depot"):
        press(page, name)
    expect(page.get_by_role("row", name="reason:k7 failure")).to_be_visible()
    accessible(page)
    press(page, "Rename")
    page.get_by_label("Name", exact=True).fill("Shop")
    press(page, "Rename")
    says(page, "Profile Shop")
    press(page, "Delete")
    page.get_by_label("Reason").fill("The depot has a new system")
    press(page, "Delete")
    says(page, "The profile was deleted")
    page.goto("/audit/")
    says(page, "name: Depot → Shop", "The depot has a new system")
