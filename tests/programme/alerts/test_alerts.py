import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from analysis.programme.alerts import casework, reminders, waiting
from analysis.programme.alerts.effects import compare_actions
from analysis.programme.alerts.judging import series_of
from analysis.programme.alerts.models import Alert, Level
from analysis.programme.alerts.months import key_of
from analysis.programme.alerts.summary import alerts_of_month
from fleet.importing import services as imports
from fleet.models import Part
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from relweb.examples.simulated import as_csv
from tests.helpers import store, work
from tests.programme.alerts.fleet import approve, month, removals, row, valve, watch

pytestmark = pytest.mark.django_db


def late(counts):
    upload = store(as_csv(removals(counts, first_day=10)))
    watch()
    return upload


def settle(alert, planner, reviewer, done):
    casework.record_finding(alert, planner, "A chafed wire")
    action = casework.add_action(alert, planner, "Clip the wire", planner, month(done))
    casework.finish_action(action, planner, month(done))
    casework.close(alert, reviewer, "Agreed")


def test_late_records_open_one_alert_and_undoing_them_leaves_it_on_record(planner, reviewer):
    valve({})
    approve(planner, reviewer)
    assert not Alert.objects.exists()
    upload = late({-6: 12, -5: 12})
    alert = Alert.objects.get()
    assert (alert.month, alert.removals, len(alert.months)) == (month(-6), 14, 2)
    assert planner.notices.filter(text__contains="was over its alert level").count() == 1
    imports.start_undo(upload, planner, "Wrong file")
    work(review=False)
    watch()
    alert = Alert.objects.get()
    assert (alert.closed, alert.corrected) == (None, alert.months)
    assert "no longer put" in planner.client.get(alert.get_absolute_url()).text


def test_a_closed_episode_takes_its_late_months_and_a_relapse_opens_another(planner, reviewer):
    valve({-7: 14})
    approve(planner, reviewer)
    settle(Alert.objects.get(), planner, reviewer, done=-5)
    late({-6: 12})
    assert Alert.objects.get().months == [key_of(month(-7)), key_of(month(-6))]
    late({-2: 12})
    assert Alert.objects.get(closed=None).month == month(-2)
    assert Alert.objects.count() == 2


def test_removals_without_readings_are_never_passed_as_fine(planner, reviewer):
    valve({-2: 2, -1: 14}, read_until=-3)
    # A second aircraft carries the part too, and its readings stop.
    other = [row(month(-3), "install", "VALVE", "2"), row(month(-2), "reading")]
    store(as_csv([[*cells[:2], "W2", *cells[3:]] for cells in other]))
    approve(planner, reviewer)
    assert Level.objects.get().unjudged == [key_of(month(-2))]
    assert "cannot be judged" in planner.client.get("/").text
    assert (Alert.objects.get().month, Alert.objects.get().use) == (month(-1), None)


def test_a_new_life_unit_stops_the_level_and_says_so(planner, reviewer):
    part = valve({})
    approve(planner, reviewer)
    Part.objects.update(unit="days", revision=part.revision + 1)
    watch()
    assert len(Level.objects.get().unjudged) == 8 and not Alert.objects.exists()


def test_closing_needs_a_finding_finished_actions_and_a_second_person(admin, planner, reviewer):
    valve({-3: 14})
    approve(planner, reviewer)
    alert = Alert.objects.get()
    with pytest.raises(Refused, match="needs a finding"):
        casework.close(alert, reviewer, "Fine")
    casework.record_finding(alert, admin, "A chafed wire")
    action = casework.add_action(alert, admin, "Clip the wire", planner, month(-2))
    with pytest.raises(Refused, match="done or dropped"):
        casework.ask_to_close(alert, admin)
    for _ in range(2):
        reminders.remind()
    assert planner.notices.filter(text__contains="was due on").count() == 1
    assert waiting.waiting_for(planner)[0][0].startswith("Overdue since")
    for day in (month(-4), month(1)):
        with pytest.raises(Refused, match="must be from"):
            casework.finish_action(action, planner, day)
    seen = alert.checksum
    casework.finish_action(action, planner, month(-1))
    with pytest.raises(PermissionDenied):
        casework.close(alert, planner, "Fine")
    with pytest.raises(Refused, match="another reviewer"):
        casework.close(alert, admin, "Fine")
    with pytest.raises(Refused, match="has changed"):
        casework.close(alert, reviewer, "Fine", seen)
    casework.close(alert, reviewer, "Fine", alert.checksum)
    with pytest.raises(Refused, match="is closed"):
        casework.record_finding(alert, admin, "Another story")

    def lists(offset):
        found = alerts_of_month(month(offset))
        return [len(rows) for rows in (found.opened, found.open, found.closed, found.overdue)]

    assert [lists(offset) for offset in range(-4, 1)] == [
        *([0, 0, 0, 0], [1, 1, 0, 0], [0, 1, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0])
    ]


@pytest.mark.parametrize(
    ("counts", "outcome"),
    [({-8: 20, -7: 20}, "worked"), ({-8: 8}, "too_soon")],
    ids=["a real rise", "one bad month"],
)
def test_an_action_gets_no_credit_for_the_end_of_one_bad_month(planner, reviewer, counts, outcome):
    valve(counts)
    approve(planner, reviewer)
    alert = Alert.objects.get()
    settle(alert, planner, reviewer, done=max(counts) + 1)
    (found,) = compare_actions(alert, series_of(alert))
    assert [tally.month for tally in found.before] == [month(offset) for offset in counts]
    assert (found.after[0].month, found.outcome) == (month(max(counts) + 2), outcome)


def test_the_api_reads_levels_and_works_on_alerts(planner, reviewer):
    valve({-6: 20})
    approve(planner, reviewer)
    client = Client(headers={"Authorization": f"Bearer {issue_token(planner, 'test')}"})

    def post(path, **body):
        return client.post(f"/api/v1/{path}", body, content_type="application/json")

    (level,) = client.get("/api/v1/levels", {"part": "valve", "on": month(0)}).json()["items"]
    (alert,) = client.get("/api/v1/alerts", {"open": True}).json()["items"]
    assert (level["baseline"]["removals"], alert["level"]) == (24, level["id"])
    here = f"alerts/{alert['id']}"
    assert post(f"{here}/finding", finding="Wire").json()["owner"] == "planner"
    assert post(f"{here}/actions", text="Clip", owner="nobody", due=month(0)).status_code == 422
    action = post(f"{here}/actions", text="Clip", owner="planner", due=month(0)).json()
    assert post(f"actions/{action['id']}/done", done=month(-5)).json()["done"] == str(month(-5))
    assert client.get(f"/api/v1/{here}/effects").json()[0]["outcome"] == "worked"


def test_an_alert_says_that_no_fault_found_removals_are_not_screened(planner, reviewer):
    valve({-6: 14})
    approve(planner, reviewer)
    page = Alert.objects.get().get_absolute_url()
    assert "No fault was found in 14 of this alert" in planner.client.get(page).text
    Part.objects.update(unscheduled_is_failure=True)
    assert "compares failures only" not in planner.client.get(page).text
