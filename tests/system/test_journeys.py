"""The product's journeys, in Chromium, against the real server and workers."""

import hashlib

import pytest
from playwright.sync_api import expect

from tests.helpers import EXAMPLES, log

from .steps import decide, open_part, press, propose, says, upload

pytestmark = pytest.mark.long

MARKUP = "<img src=x onerror=alert(1)><a href='//example.invalid'>x</a></script>"


def test_from_an_uploaded_log_to_an_approved_interval(sign_in):
    planner = sign_in("planner")
    sample = (EXAMPLES / "simulated-log.csv").read_text()
    rows = len(sample.splitlines()) - 1
    upload(planner, f"{sample}2020-02-30,install,SAMPLE-01,3,SIM-200,77,0,,1,,,\n")
    says(planner, f"{rows} of {rows + 1} rows will be stored", "Not a date", f"Row {rows + 2}")
    planner.get_by_label("Go on without the bad rows").check()
    press(planner, "Accept and store")
    says(planner, f"Stored {rows} of {rows + 1} rows")

    press(planner, "SIM-200")
    says(planner, f"{sample.count(',failure,')} failures and", "Survivor (installed)")
    expect(planner.get_by_role("link", name="Open the study")).to_be_visible()
    press(planner, "Open the study")
    expect(planner.get_by_role("progressbar")).to_be_visible()
    planner.evaluate("window.neverReloaded = true")
    expect(planner.locator(".js-plotly-plot")).to_have_count(5)
    assert planner.evaluate("window.neverReloaded")
    says(planner, "shorten to 300 h", "Probability plot", "K-S band", "Target 0.9773", "Minimum at")
    expect(planner.locator("[data-title*=loud], [aria-label*=loud]")).to_have_count(0)

    address = propose(planner, "SIM-200", 300)
    says(planner, "installed units would be overdue at once", "Run to failure")
    reviewer = sign_in("reviewer")
    says(reviewer, "Decide on Proposal")
    decide(reviewer, address, "Approve", "The records support it.")
    says(reviewer, "Approved by reviewer")
    press(reviewer, "The part")
    says(
        reviewer,
        "Keep the interval at 300 h",
        "proposed by planner and approved by reviewer",
        "the evidence of proposal",
    )


def test_a_new_grade_target_and_rung_change_the_verdict(sign_in):
    admin = sign_in("admin")
    open_part(admin, "SIM-200")
    press(admin, "Edit the part")
    admin.get_by_label("What it does").select_option("Flight controls")
    says(admin, "Suggested: grade 1")
    admin.get_by_label("Grade", exact=True).select_option(label="Grade 1: R at least 0.9987")
    press(admin, "Save")
    says(admin, "misses the 0.9987 target")
    press(admin, "Settings")
    press(admin, "Grade 1")
    admin.get_by_label("Reliability target").fill("0.9999")
    admin.get_by_label("Reason").fill("New rule")
    press(admin, "Save")
    press(admin, "Simulated trainer")
    admin.get_by_label("Rungs").fill("25, 150, 300, 600, 900, 1200")
    press(admin, "Save")
    open_part(admin, "SIM-200")
    says(admin, "shorten to 25 h", "0.9999 target")
    admin.goto("/grades/1/")
    admin.get_by_label("Reliability target").fill("0.9987")
    admin.get_by_label("Reason").fill("Back again")
    press(admin, "Save")
    reviewer = sign_in("reviewer")
    reviewer.get_by_role("link", name="Decide on Change").click()
    press(reviewer, "Approve")
    says(reviewer, "It is in force")


def test_the_f5_pump_with_the_weibull_chosen(sign_in):
    page = sign_in("planner")
    open_part(page, "F5-MFP")
    press(page, "Open the study")
    page.get_by_text("Change the family").click()
    page.get_by_label("Family", exact=True).select_option(label="Weibull")
    press(page, "Study again")
    says(
        page,
        "shape 1.443, scale 1,116 h",
        "R(300) 0.860",
        "shorten to 150 h",
        "Even 150 h (R 0.946) misses the 0.9987 target",
    )
    page.get_by_text("B-lives, mean life").click()
    page.get_by_label("Age by which this % fail").fill("63.212")
    press(page, "Work it out")
    says(page, "B63.212 is 1,116 h")


def test_a_pasted_table_is_studied_and_its_heap_refitted(sign_in):
    page = sign_in("planner")
    press(page, "Study a life table")
    page.get_by_label("Or paste cells").fill(
        (EXAMPLES / "j79-gearbox.csv").read_text().replace(",", "\t")
    )
    press(page, "Study")
    says(page, "19 of 67 failures lie at 515 to 524 sorties")
    press(page, "Refit as intervals")
    says(page, "Failures just before 525 are taken as found at an inspection")


def test_a_returned_proposal_is_resubmitted_and_an_outdated_one_refreshed(sign_in, tmp_path):
    planner, reviewer = sign_in("planner"), sign_in("reviewer")
    address = propose(planner, "SIM-101", 300)
    decide(reviewer, address, "Return to its author", "Has supply agreed?")
    planner.reload()
    says(planner, "The reviewer asks: Has supply agreed?")
    press(planner, "Edit and submit")
    planner.get_by_label("Note on support").fill(MARKUP)
    press(planner, "Submit for review")

    reviewer.goto(address)
    upload(planner, log("2020-01-01,install,NEW-1,1,SIM-101,fresh,0,,10,,"))
    press(planner, "Accept and store")
    says(planner, "Stored 1 of 1")
    reviewer.get_by_label("Comment").fill("Good")
    press(reviewer, "Approve")
    says(reviewer, "must refresh")
    expect(reviewer.get_by_role("button", name="Approve")).to_have_count(0)

    planner.goto(address)
    press(planner, "Refresh")
    press(planner, "Edit and submit")
    press(planner, "Submit for review")
    decide(reviewer, address, "Approve", "Good")
    says(reviewer, "Approved by reviewer", MARKUP)

    with reviewer.expect_download() as download:
        press(reviewer, "Download it")
    download.value.save_as(tmp_path / "evidence.html")
    reviewer.goto((tmp_path / "evidence.html").as_uri())
    expect(reviewer.locator(".js-plotly-plot")).to_have_count(6)
    says(
        reviewer,
        MARKUP,
        hashlib.sha256(reviewer.locator("#evidence").text_content().encode()).hexdigest(),
    )


def test_an_admin_cannot_approve_their_own_proposal(sign_in):
    admin = sign_in("admin")
    address = propose(admin, "SIM-103", 900)
    says(admin, "nobody approves their own")
    expect(admin.get_by_role("button", name="Approve")).to_have_count(0)
    form = {
        "csrfmiddlewaretoken": admin.locator("[name=csrfmiddlewaretoken]").first.input_value(),
        "checksum": admin.locator("a[href*=checksum]")
        .first.get_attribute("href")
        .partition("=")[2],
        "decision": "approve",
        "comment": "Mine",
    }
    response = admin.request.post(address, form=form)
    assert (response.status, "their own" in response.text()) == (403, True)


def test_markup_stays_text_in_charts(sign_in):
    page = sign_in("planner")
    press(page, "Study a life table")
    rows = [f'{100 + 7 * i},"{MARKUP * (i % 2)}wear",<b>{i % 3}</b>' for i in range(40)]
    page.get_by_label("Or paste cells").fill("\n".join(["hours,mode,group", *rows]))
    press(page, "Study")
    for section in ("Failure modes", "Groups compared"):
        page.locator("summary", has_text=section).click()
    expect(page.locator(".legendtext", has_text="<b>1</b>")).to_be_visible()
    expect(page.locator(".xtick", has_text="<img src=x")).to_be_visible()
    expect(page.locator(".main-svg a, main img")).to_have_count(0)


def test_from_a_part_to_its_forecast_and_the_fleets_spares(sign_in):
    page = sign_in("planner")
    open_part(page, "SIM-102")
    press(page, "Forecast")
    says(page, "failures in the next 6 months", "in the next 12 months", "Made this way at")
    for name in ("Failures on record", "Baseline", "What happened"):
        expect(page.locator(".legendtext", has_text=name)).to_be_visible()
    year = page.evaluate("new Date().getFullYear()")
    expect(page.locator(".xtick", has_text=str(year - 1)).first).to_be_visible()
    says(page, "A fill rate of")
    press(page, "Spares for the whole fleet")
    expect(page.get_by_role("heading", level=1)).to_have_text("Spares")
    expect(page.get_by_role("row").filter(has_text="SIM-102")).to_be_visible()


def test_a_forecast_from_a_study_a_back_test_and_a_copied_scenario(sign_in):
    page = sign_in("planner")
    open_part(page, "SIM-102")
    press(page, "Open the study")
    press(page, "Forecast")
    says(page, "failures in the next 6 months", "Made this way at", "Replace at 600 h (now)")
    press(page, "The study")
    press(page, "Back-test")
    page.get_by_label("Fit on the records up to").fill(
        page.evaluate("new Date(Date.now() - 715 * 864e5).toISOString().slice(0, 10)")
    )
    press(page, "Run")
    says(page, "failures happened in", "What happened")

    press(page, "Plan")
    press(page, "Forecasts")
    press(page, "YF26 engine shutdowns")
    press(page, "Copy and change")
    page.get_by_label("Failures", exact=True).fill("10.6")
    press(page, "Add a mode")
    page.get_by_label("Name").last.fill("seal")
    page.get_by_label("Parameters").last.fill("shape=2, scale=-1")
    press(page, "Save and run")
    says(page, "scale must be above 0")
    page.locator("[name=modes-5-parameters]").fill("shape=2, scale=900")
    press(page, "Save and run")
    says(page, "0.0368", "seal")


def test_the_api_page_is_served_locally(sign_in):
    page = sign_in("reviewer")
    press(page, "reviewer")
    press(page, "API")
    expect(page.get_by_text("/api/v1/verdicts").first).to_be_visible()
