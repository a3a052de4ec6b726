"""The demo's reliability programme: levels, a closed alert, an open one and an issued report."""

from datetime import date, timedelta

from django.utils import timezone

from analysis.forecasts.from_records.months import month_start
from analysis.programme.alerts import casework, level_sets, preparing, watching
from analysis.programme.alerts.models import Alert
from analysis.programme.reports import services as reports

from ..core.models import Job, Notice, User
from .simulated_alerts import CHAFING, LEVELS_START, LIGHT, SENSOR

LIGHTS_CHAPTER = "33"


def run_programme(planner: User, reviewer: User) -> None:
    today = timezone.localdate()
    _approve_levels(planner, reviewer, month_start(today, LEVELS_START))
    watching.check_now()
    alerts = Alert.objects.order_by("pk")
    _cure_the_lights(alerts.get(part__number=LIGHT), planner, reviewer, today)
    for alert in alerts.filter(chapter=LIGHTS_CHAPTER):
        casework.record_finding(alert, planner, f"Simulated: see the alert on {LIGHT}.")
        _close(alert, reviewer, "The part's alert covers it.", today)
    for alert in alerts.filter(closed=None):
        casework.assign(alert, planner, planner)
    task = "Find out why the sensors fail, and write the finding."
    casework.add_action(
        alerts.get(part__number=SENSOR), planner, task, planner, today + timedelta(14)
    )
    report = reports.build_now(month_start(today, -1), planner)
    reports.issue(report, reviewer, report.checksum, "Simulated data.")
    # The people of the demo have already acted on these.
    Notice.objects.update(read=timezone.now(), mail_due=None)


def _approve_levels(planner: User, reviewer: User, starts: date) -> None:
    chosen = level_sets.draft(planner, starts)
    # No worker is running yet, so the job's work is done here.
    Job.objects.filter(pk=chosen.job_id or 0).delete()
    preparing.keep(chosen, preparing.work_out(chosen))
    level_sets.submit(chosen, planner, "The first levels of the simulated fleet.")
    level_sets.decide(chosen, reviewer, True)


def _cure_the_lights(alert: Alert, planner: User, reviewer: User, today: date) -> None:
    finding = "Simulated: a rerouted harness chafed on the gear door and shorted the lamps."
    casework.record_finding(alert, planner, finding)
    done = month_start(today, CHAFING.stop)
    task = "Clip the harness clear of the door on every aircraft."
    action = casework.add_action(alert, planner, task, planner, done + timedelta(14))
    casework.finish_action(action, planner, done)
    _close(alert, reviewer, "The rate has fallen back.", today)


def _close(alert: Alert, reviewer: User, comment: str, today: date) -> None:
    """Close an alert, and date it as if it had been worked on at the time."""
    casework.close(alert, reviewer, comment)
    opened = timezone.now() - (today - month_start(alert.month, 1))
    Alert.objects.filter(pk=alert.pk).update(
        opened=opened, closed=month_start(today, -1) + timedelta(9)
    )
