"""In Chromium: from an import to an alert, its cause, an action, its closure and the report."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from analysis.forecasts.from_records.months import month_start
from analysis.programme.alerts.months import key_of
from relweb.examples.simulated import SimulatedFleet
from relweb.examples.simulated_alerts import LEVELS_START, LIGHT, SENSOR, log_of

from .steps import decide, press, says, upload

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def demo(no_records):
    return no_records


def sensor_log(today):
    fleet = SimulatedFleet([], 36, 3, today)
    list(fleet.rows())
    return "\n".join(line for line in log_of(fleet).splitlines() if LIGHT not in line)


def test_from_an_import_to_the_issued_report(sign_in):
    planner, reviewer, today = sign_in("planner"), sign_in("reviewer"), timezone.localdate()
    upload(planner, sensor_log(today))
    press(planner, "Accept and store")
    says(planner, "Stored")

    for name in ("Monitor", "Levels", "Set levels"):
        press(planner, name)
    planner.get_by_role("textbox", name="First month").fill(
        key_of(month_start(today, LEVELS_START))
    )
    press(planner, "Work out the levels")
    says(planner, "1 alert level from")
    planner.get_by_label("Reason").fill("Our first level.")
    press(planner, "Propose")
    says(planner, "With the reviewers")
    decide(reviewer, planner.url, "Approve", "Agreed.")
    says(reviewer, "Approved by reviewer")

    planner.goto("/alerts/")
    says(planner, "1 alert is open")
    press(planner, SENSOR)
    says(planner, "where its level allowed", "Units from supplier Birch last")
    press(planner, "Write the finding")
    planner.get_by_label("Finding").fill("Birch's sensors fail early.")
    press(planner, "Save")
    press(planner, "Add an action")
    planner.get_by_label("What is to be done").fill("Go back to Alder's sensors.")
    planner.get_by_label("Due date").fill(today.isoformat())
    press(planner, "Save")
    press(planner, "Mark as done")
    press(planner, "Save")
    says(planner, "It is too soon to tell")
    press(planner, "Ask a reviewer to close it")
    says(planner, "The reviewers have been asked")

    reviewer.goto("/")
    press(reviewer, f"Close or return alert 1 on {SENSOR}")
    reviewer.get_by_label("Comment").fill("The cause is dealt with.")
    press(reviewer, "Close the alert")
    says(reviewer, "The alert is closed")

    planner.goto("/reports/new/")
    planner.get_by_label("Month").fill(key_of(month_start(today, -1)))
    press(planner, "Build the report")
    says(planner, "A reviewer can issue it")
    reviewer.goto(planner.url)
    press(reviewer, "Issue")
    press(reviewer, "Issue the report")
    says(reviewer, "Issued by reviewer")
    expect(reviewer.locator('main a[href="/alerts/1/"]').first).to_be_visible()
