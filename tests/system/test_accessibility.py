"""axe-core on the pages as each role sees them, at laptop and tablet width."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .steps import press, propose, says

PAGES = {
    "planner": "/ /parts/1/ /parts/1/monitoring/ /studies/ /studies/1/ /studies/5/lives/ "
    "/studies/new/ "
    "/imports/past/ /import-profiles/ "
    "/imports/new/ /imports/1/ /events/ /events/1/ /events/new/remove/ /serials/1/ "
    "/aircraft/1/ /quality/ "
    "/due/ /control-points/ /forecasts/1/ /forecasts/new/ /search/?q=SIM /profile/ /terms/",
    "reviewer": "/proposals/ /proposals/1/ /audit/ /alerts/1/ /level-sets/1/",
    "admin": "/parts/1/edit/ /grades/ /accounts/ /accounts/new/ /jobs/ /control-points/import/",
}


@pytest.mark.parametrize(("role", "width"), [("planner", 768), ("reviewer", 1366), ("admin", 1366)])
def test_no_serious_violation_and_no_sideways_scroll(sign_in, role, width):
    if role == "reviewer":
        propose(sign_in("planner"), "SIM-101", 300)
    page, axe, found = sign_in(role, width), Axe(), []
    for path in PAGES[role].split():
        assert page.goto(path).ok
        expect(page.get_by_role("progressbar")).to_have_count(0)
        page.evaluate(
            "document.querySelectorAll('details').forEach(section => section.open = true)"
        )
        expect(page.locator(".plot:not(.js-plotly-plot)")).to_have_count(0)
        for violation in axe.run(page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found.append((path, violation["id"], violation["nodes"][0]["html"][:150]))
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append((path, "scrolls sideways"))
    assert not found


def test_the_keyboard_reaches_a_verdict(sign_in):
    page = sign_in("reviewer")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate(
            "!!document.activeElement.querySelector('td > a > .badge') && "
            "document.activeElement.href"
        ):
            break
    page.keyboard.press("Enter")
    says(page, "shorten to 150 h")


def test_the_api_page_is_served_locally(sign_in):
    page = sign_in("reviewer")
    press(page, "reviewer")
    press(page, "API")
    expect(page.get_by_text("/api/v1/verdicts").first).to_be_visible()
