"""The work on an alert: its owner, its finding, its actions and its closure."""

from __future__ import annotations

from datetime import date

from django.db import transaction
from django.utils import timezone

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import with_ties
from relweb.core.errors import Refused
from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from . import flags
from .models import LOCK, Action, Alert
from .months import name_of

WORKERS = (Role.PLANNER, Role.REVIEWER, Role.ADMIN)


@transaction.atomic
def assign(alert: Alert, user: User, owner: User) -> None:
    _hold(alert, user)
    _check_owner(owner)
    if owner != alert.owner:
        _set_owner(alert, user, owner)


@transaction.atomic
def record_finding(alert: Alert, user: User, finding: str) -> None:
    """Set what was found. The writer becomes the owner of an alert that has none."""
    _hold(alert, user)
    if not finding.strip():
        raise Refused("Say what was found.")
    if finding.strip() == alert.finding:
        return
    if not alert.owner:
        _set_owner(alert, user, user)
    before = {"finding": alert.finding}
    alert.finding, alert.finding_by, alert.ready = finding.strip(), user, None
    alert.save()
    audit.record(user, "Recorded a finding", alert, before=before, after={"finding": alert.finding})


@transaction.atomic
def add_action(alert: Alert, user: User, text: str, owner: User, due: date) -> Action:
    _hold(alert, user)
    _check_owner(owner)
    if not text.strip():
        raise Refused("Say what is to be done.")
    if due < alert.month:
        raise Refused(f"The action cannot be due before the alert's month, {name_of(alert.month)}.")
    action = alert.actions.create(text=text.strip(), owner=owner, due=due)
    alert.ready = None
    alert.save()
    facts = {"action": action.text, "owner": str(owner), "due": due}
    audit.record(user, "Added an action", alert, after=facts)
    if owner != user:
        text = f"{user} gave you an action on {alert}, due on {due}: {action.text}"
        notify([owner], text, alert.get_absolute_url())
    return action


@transaction.atomic
def finish_action(action: Action, user: User, done: date, note: str = "") -> None:
    _hold_action(action, user)
    if not action.alert.month <= done <= timezone.localdate():
        raise Refused(f"The date must be from {action.alert.month} to today.")
    action.done, action.note = done, note.strip()
    action.save()
    facts = {"action": action.text, "done": done}
    audit.record(user, "Finished an action", action.alert, after=facts, reason=note)
    _tell_owner(action.alert, user, f"{user} finished an action of {action.alert}.")


@transaction.atomic
def drop_action(action: Action, user: User, reason: str) -> None:
    _hold_action(action, user)
    if not reason.strip():
        raise Refused("Say why the action is not needed.")
    action.dropped, action.note = timezone.localdate(), reason.strip()
    action.save()
    facts = {"action": action.text}
    audit.record(user, "Dropped an action", action.alert, after=facts, reason=reason)
    _tell_owner(action.alert, user, f"{user} dropped an action of {action.alert}.")


@transaction.atomic
def ask_to_close(alert: Alert, user: User) -> None:
    _hold(alert, user)
    if obstacle := obstacle_to_closing(alert):
        raise Refused(obstacle)
    if not alert.ready:
        alert.ready = timezone.now()
        alert.save()
        audit.record(user, "Asked to close an alert", alert)
        notify(reviewers(but=user), f"{user} asks you to close {alert}.", alert.get_absolute_url())


@transaction.atomic
def close(alert: Alert, user: User, comment: str, seen: str | None = None) -> None:
    """Close an alert. `seen` is the alert's `checksum` when the reviewer read it."""
    require(user, Role.REVIEWER)
    _hold(alert, user)
    if obstacle := obstacle_to_closing(alert):
        raise Refused(obstacle)
    if seen is not None and seen != alert.checksum:
        raise Refused("The alert has changed since you opened it. Read it again.")
    if not comment.strip():
        raise Refused("Say why the alert can be closed.")
    if user == alert.finding_by:
        if reviewers(but=user).exists():
            raise Refused("You wrote the finding, so another reviewer must close the alert.")
        comment += "\nNoted by Relweb: the only reviewer also wrote the finding."
    elif alert.finding_by:
        comment = with_ties(comment, user, alert.finding_by)
    alert.closed, alert.closed_by, alert.comment = timezone.localdate(), user, comment.strip()
    alert.save()
    flags.keep_verdicts_in_step()
    audit.record(user, "Closed an alert", alert, reason=comment)
    _tell_owner(alert, user, f"{user} closed {alert}.")


@transaction.atomic
def send_back(alert: Alert, user: User, reason: str) -> None:
    """Return an alert to its owner for more work, whether it is closed or waits to be."""
    require(user, Role.REVIEWER)
    database.lock(LOCK)
    alert.refresh_from_db()
    if not (alert.closed or alert.ready):
        raise Refused("The alert is already with its owner.")
    if not reason.strip():
        raise Refused("Say what more is needed.")
    if alert.closed and Alert.objects.filter(alert.subject.rows, closed=None).exists():
        raise Refused(f"{alert.name} has another open alert. Carry on the work there.")
    action = "Reopened an alert" if alert.closed else "Returned an alert"
    alert.closed, alert.closed_by, alert.ready, alert.comment = None, None, None, reason.strip()
    alert.save()
    flags.keep_verdicts_in_step()
    audit.record(user, action, alert, reason=reason)
    _tell_owner(alert, user, f"{user} sent {alert} back to you: {alert.comment}")


def obstacle_to_closing(alert: Alert) -> str:
    if not alert.finding:
        return "The alert needs a finding before it can be closed."
    if alert.actions.filter(done=None, dropped=None).exists():
        return "Each action must be done or dropped before the alert can be closed."
    return ""


def _hold(alert: Alert, user: User) -> None:
    require(user, *WORKERS)
    database.lock(LOCK)
    alert.refresh_from_db()
    if alert.closed:
        raise Refused("The alert is closed. A reviewer can reopen it.")


def _hold_action(action: Action, user: User) -> None:
    _hold(action.alert, user)
    action.refresh_from_db()
    if action.ended:
        raise Refused("That action has already been done or dropped.")


def _check_owner(owner: User) -> None:
    if not (owner.is_active and owner.roles):
        raise Refused(f"{owner} cannot own work: the account is not active, or only reads.")


def _set_owner(alert: Alert, user: User, owner: User) -> None:
    before = {"owner": str(alert.owner or "")}
    alert.owner = owner
    alert.save()
    audit.record(user, "Assigned an alert", alert, before=before, after={"owner": str(owner)})
    _tell_owner(alert, user, f"{user} made you the owner of {alert}.")


def _tell_owner(alert: Alert, user: User, text: str) -> None:
    if alert.owner != user:
        notify([alert.owner], text, alert.get_absolute_url())
