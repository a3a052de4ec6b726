"""Following a trial through new records, to its success or its stop."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils import timezone

from fleet.ledger.types import Fitted, Ledger
from fleet.models import Part
from relweb.core.accounts.roles import Role
from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from ...engine.decisions.trial import Rule, Unit, draw
from ...engine.decisions.verdict import Action
from ...engine.wording.numbers import listed
from ...studies import services as studies
from ...studies.made_better import MADE_BETTER
from ..models import Proposal, Step, Trial, TrialSerial, TrialStep
from ..proposals.steps import record_step
from . import planning, serials, wording
from .steps import record

State = TrialSerial.State


def follow(
    part: Part, ledger: Ledger, rates: list[float | None], result: Mapping[str, Any] | None
) -> None:
    """Bring the part's trial up to its records and its new study's result.

    The caller holds the part's row, and rebuilds the due list in the same transaction.
    """
    trial = part.trials.filter(state__in=Trial.LIVE).first()
    if trial is None:
        return
    review = result["review"] if result else None
    whole = result.get(MADE_BETTER, {}).get("whole") if result else None
    rule, rows = Rule(**trial.rule), list(trial.serials.all())
    change = trial.overtaken(part)
    # In another unit or under another task, the records' ages say nothing of this trial.
    if (part.symbol, part.task) == (trial.unit, trial.task):
        serials.update(trial, rows, ledger)
    counts = Counter(row.state for row in rows)
    if rule.broken(counts[State.FAILED], counts[State.DROPPED]):
        end(trial, part, ledger, None, wording.broken_rule(trial, rows))
    elif change and trial.succeeded:
        extended = part.interval == trial.age
        end(trial, part, ledger, None, wording.EXTENDED if extended else change, closed=True)
    elif change:
        end(trial, part, ledger, None, change)
    elif any(verdict and verdict["misses"] for verdict in (review, whole)):
        end(trial, part, ledger, None, "The interval in force now misses its target.")
    elif review:
        passed = [row.group for row in rows if row.state == State.PASSED]
        earned = rule.met(passed) and review["action"] == Action.EXTEND
        earned = earned and not trial.doubts
        if trial.succeeded:
            if not earned:
                end(trial, part, ledger, None, "The records no longer show that it succeeded.")
        elif earned:
            _succeed(trial, part, len(passed), counts[State.FAILED])
        else:
            rows += _fill_places(
                trial, rule, rows, serials.eligible(part, ledger, rates, trial.age)
            )
            trial.expected = planning.expected_end(trial, rows, ledger, rates)
            trial.save(update_fields=["expected"])


def end(
    trial: Trial, part: Part, ledger: Ledger, user: User | None, why: str, closed: bool = False
) -> None:
    """End a trial, naming the serials that are overdue once back on the part's interval."""
    flown = set(trial.serials.values_list("serial", "life"))
    lives = [fitted.life for fitted in ledger.fitted if fitted.life]
    trial.outcome = why
    trial.overdue = sorted(
        life.serial
        for life in lives
        if (life.serial, life.number) in flown and part.interval and life.lower >= part.interval
    )
    if closed:
        record(trial, Trial.State.CLOSED, TrialStep.Action.CLOSED, user, why)
        if why == wording.EXTENDED:
            return
    else:
        record(trial, Trial.State.STOPPED, TrialStep.Action.STOPPED, user, why)
    text = f"{trial} has stopped. {why} {wording.back_on_interval(trial, most=20)}"
    notify([trial.author, *reviewers(but=trial.author)], text, trial.get_absolute_url())


def _fill_places(
    trial: Trial, rule: Rule, rows: Sequence[TrialSerial], eligible: Mapping[Unit, Fitted]
) -> list[TrialSerial]:
    """Draw serials for the open places, by the rule and the seed that were approved."""
    used = {(row.serial, row.life) for row in rows}
    # Renumbering a life by a correction must not give it a second place.
    begun = {(row.serial, row.began) for row in rows}
    free = {
        unit: fitted
        for unit, fitted in eligible.items()
        if (unit.serial, unit.life) not in used
        and not (fitted.life and (unit.serial, fitted.life.started) in begun)
    }
    held = [serials.unit_of(row) for row in rows if row.state != State.DROPPED]
    drawn = draw(rule, list(free), held, trial.seed)
    added = TrialSerial.objects.bulk_create(serials.enrolled(trial, u, free[u]) for u in drawn)
    if added:
        names = listed([row.serial for row in added], most=50)
        record(trial, trial.state, TrialStep.Action.ENROLLED, None, f"Drawn by lot: {names}.")
    return added


def _succeed(trial: Trial, part: Part, passed: int, failed: int) -> None:
    """Draft the extension for the trial's author, on a full study of the records as they are."""
    trial.succeeded, trial.outcome = timezone.now(), wording.success(trial, passed, failed)
    planner = trial.author if Role.PLANNER in trial.author.roles else None
    trial.proposal = Proposal.objects.create(
        part=part,
        study=studies.study_part(part, planner, part.verdict.choices),
        author=trial.author,
        previous=trial.interval,
        interval=trial.age,
    )
    comment = f"{trial} succeeded. {trial.outcome}"
    record_step(trial.proposal, None, Step.Action.DRAFTED, comment, {}, {"interval": trial.age})
    record(trial, Trial.State.SUCCEEDED, TrialStep.Action.SUCCEEDED, None, trial.outcome)
    text = f"{comment} Its proposal is drafted for you to submit."
    notify([trial.author], text, trial.proposal.get_absolute_url())
