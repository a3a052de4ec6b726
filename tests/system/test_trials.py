"""Two trials in Chromium, against the real server and workers: one succeeds, and one stops."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.reviews.trials.fleet import history, log, remove, status

from .steps import decide, open_part, press, says, upload

pytestmark = pytest.mark.long

SET_UP = """
from tests.helpers import set_up, store
for number, text in %r.items():
    store(text)
    set_up(number, grade=3, interval=300, monthly_use=25)
"""


@pytest.fixture(scope="module")
def demo(no_records):
    no_records.python(SET_UP % {part: history(part, 3) for part in ("VALVE", "FILTER")})
    return no_records


def start_trial(planner, reviewer, number):
    """Gives the running trial's address, and its serials as the due list exports them."""
    open_part(planner, number)
    press(planner, "Propose a trial")
    says(planner, "Let 21 serials fly to 600 h instead of 300 h", "stops at the first failure")
    planner.get_by_label("Reason").fill("No unit has ever failed.")
    press(planner, "Submit for review")
    says(planner, "nobody approves their own trial")
    address = planner.url
    decide(reviewer, address, "Approve", "Agreed.")
    says(reviewer, "0 of the 21 serials needed have reached 600 h")
    press(reviewer, "Its due list")
    expect(reviewer.get_by_role("row").filter(has_text="600 h")).to_have_count(21)
    export = reviewer.request.get(f"{reviewer.url}&export=csv").text()
    return address, [row["Serial"] for row in csv.DictReader(io.StringIO(export)) if row["Trial"]]


def store(page, rows):
    upload(page, log(*rows))
    press(page, "Accept and store")
    says(page, "Stored")


def test_one_trial_earns_an_extension_and_another_stops(sign_in):
    planner, reviewer = sign_in("planner"), sign_in("reviewer")
    good, valves = start_trial(planner, reviewer, "VALVE")
    bad, (failed, late, *_) = start_trial(planner, reviewer, "FILTER")
    rows = [remove(serial, 600) for serial in valves]
    rows += [remove(failed, 450, "failure", part="FILTER"), status(late, 420, part="FILTER")]
    store(planner, rows)

    planner.goto(bad)
    says(planner, "The trial has stopped", f"{failed} at 450 h", f"overdue at once: {late}.")
    press(planner, "Its due list")
    expect(planner.get_by_role("row").filter(has_text=late)).to_contain_text("Overdue")
    expect(planner.get_by_role("row").filter(has_text="600 h")).to_have_count(0)

    planner.goto(good)
    says(planner, "The trial succeeded. 21 serials reached 600 h")
    press(planner, "Open its proposal")
    press(planner, "Edit and submit")
    planner.get_by_label("Can maintenance support it?").select_option("Yes")
    planner.get_by_label("Can supply support it?").select_option("Yes")
    press(planner, "Submit for review")
    says(planner, "nobody approves their own proposal")
    decide(reviewer, planner.url, "Approve", "The trial proves it.")
    press(reviewer, "The part")
    says(reviewer, "is closed. Its extension is in force.", "approved by reviewer")
