"""What people may do to a trial: propose it, decide on it, withdraw it and stop it."""

from __future__ import annotations

import hashlib
import json
import secrets
import zlib
from collections.abc import Collection, Sequence

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from fleet.ledger.store import fitted_use, ledger_of
from fleet.models import Part
from fleet.revisions import RECORDS
from relweb.core import database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import with_ties
from relweb.core.errors import Refused
from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from ...studies.running import rows_of
from ..models import Evidence, Trial, TrialSerial, TrialStep
from ..proposals.evidence import intact
from ..schedule import due
from . import planning, progress, serials, wording
from .steps import record

State, Action = Trial.State, TrialStep.Action
OUTDATED = "The part has changed since this trial was planned. Propose the trial again."
FROZEN = ("reason", "interval", "task", "unit", "target", "age", "rule", "seed", "earlier")


def propose(part: Part, user: User, reason: str) -> Trial:
    """Return a new trial, with its serials drawn and its evidence frozen, for the reviewers."""
    require(user, Role.PLANNER)
    if not reason.strip():
        raise Refused("Give a reason for the trial.")
    part = Part.objects.get(pk=part.pk)
    earlier = list(part.trials.order_by("pk"))
    # A part keeps its first seed, so that proposing again is no new draw.
    trial, rows = planning.plan(part, earlier[0].seed if earlier else secrets.token_hex(16))
    trial.author, trial.reason = user, reason
    with transaction.atomic():
        database.lock(RECORDS)
        now = list(part.trials.order_by("pk"))
        same = [(t.pk, t.state) for t in now] == [(t.pk, t.state) for t in earlier]
        if not (same and Part.objects.filter(pk=part.pk, revision=part.revision).exists()):
            raise Refused(OUTDATED)
        if waiting := part.trials.filter(state=State.SUBMITTED).first():
            if not waiting.outdated:
                raise Refused(f"{waiting} is already waiting for a reviewer.")
            record(waiting, State.WITHDRAWN, Action.WITHDRAWN, user, "It was proposed again.")
        trial.evidence = _freeze(trial, rows)
        record(trial, State.SUBMITTED, Action.SUBMITTED, user, reason)
        TrialSerial.objects.bulk_create(rows)
        notify(reviewers(but=user), f"{trial} waits for a decision.", trial.get_absolute_url())
    return trial


@transaction.atomic
def decide(trial: Trial, user: User, approve: bool, comment: str, checksum: str) -> None:
    """Record a reviewer's decision. `checksum` is that of the evidence which they had read."""
    require(user, Role.REVIEWER)
    trial = _locked(trial, [State.SUBMITTED])
    if trial.author == user:
        raise PermissionDenied("Nobody may decide on their own trial. Ask another reviewer.")
    if not comment.strip():
        raise Refused("Give a comment with the decision.")
    if not (trial.evidence and trial.evidence.checksum == checksum):
        raise Refused("That is not the evidence of this trial. Read it once more.")
    if approve:
        if trial.outdated or trial.overtaken(trial.part):
            raise Refused(OUTDATED)
        terms = _terms(trial, list(trial.serials.all()))
        if not (intact(trial.evidence) and trial.evidence.content["trial"] == terms):
            raise Refused("The stored trial no longer matches its checksum. Tell an admin.")
        trial.started = timezone.now()
        record(trial, State.RUNNING, Action.APPROVED, user, with_ties(comment, user, trial.author))
        ledger = ledger_of(trial.part)
        due.keep(trial.part, ledger, fitted_use(trial.part, ledger))
    else:
        record(trial, State.REJECTED, Action.REJECTED, user, comment)
    text = f"{trial} was {'approved' if approve else 'rejected'} by {user}: {comment}"
    notify([trial.author], text, trial.get_absolute_url())


@transaction.atomic
def stop(trial: Trial, user: User, reason: str) -> None:
    """Stop a trial at once, or withdraw one that has not started."""
    require(user, *Role)
    trial = _locked(trial, [State.SUBMITTED, *Trial.LIVE])
    if not reason.strip():
        raise Refused("Give a reason.")
    if trial.submitted:
        if trial.author != user:
            require(user, Role.ADMIN)
        record(trial, State.WITHDRAWN, Action.WITHDRAWN, user, reason)
        return
    part, ledger = trial.part, ledger_of(trial.part)
    # A failure that no review has seen yet must not be lost by stopping first.
    if (part.symbol, part.task) == (trial.unit, trial.task):
        serials.update(trial, list(trial.serials.all()), ledger)
    progress.end(trial, part, ledger, user, f"{user} stopped it: “{reason}”.")
    due.keep(part, ledger, fitted_use(part, ledger))


def _locked(trial: Trial, states: Collection[str]) -> Trial:
    """Return the trial as it is now, if it is still in one of the states."""
    database.lock(RECORDS)
    # The part's review holds this row while it follows the trial and rebuilds the due list.
    part = Part.objects.select_for_update(no_key=True).get(pk=trial.part_id)
    current = part.trials.get(pk=trial.pk)
    if current.state not in states:
        raise Refused(f"That no longer applies: the trial is {current.state}.")
    return current


def _terms(trial: Trial, rows: Sequence[TrialSerial]) -> dict[str, object]:
    drawn = [[row.serial, row.life, row.group, row.aircraft, row.joined_at] for row in rows]
    return {name: getattr(trial, name) for name in FROZEN} | {"serials": drawn}


def _freeze(trial: Trial, rows: Sequence[TrialSerial]) -> Evidence:
    study = trial.study
    content = {
        "format": 1,
        "part": str(trial.part),
        "author": str(trial.author),
        "trial": _terms(trial, rows),
        "plan": wording.plan(trial),
        "earlier_trials": [sentence for _, sentence in wording.earlier_trials(trial)],
        "study": {name: getattr(study, name) for name in ("pk", "choices", "facts", "result")},
        "lives": rows_of(study),
    }
    text = json.dumps(content, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()
    checksum = hashlib.sha256(text).hexdigest()
    return Evidence.objects.create(checksum=checksum, data=zlib.compress(text))
