"""From a part's verdict to a trial: whether one can help, its size, and when it would end."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from fleet.ledger.store import DAYS_A_MONTH, fitted_use, ledger_of
from fleet.ledger.types import Fitted, Ledger
from fleet.models import Part
from fleet.terms import Place
from relweb.core.errors import Refused

from ...engine.decisions import trial as engine
from ...engine.decisions.case import NEARLY
from ...engine.decisions.policy import Task
from ...engine.decisions.verdict import Action
from ...studies.models import Study
from ...studies.rows import Row, failures_set_aside, from_ledger, to_lives
from ..models import Trial, TrialSerial, Verdict
from ..proposals.unearned import unearned_by_trial
from ..schedule.calendar_use import calendar_note
from . import serials

# A trial may need at most this many serials for each that can take part now.
MOST_ROUNDS = 10
MOST_DAYS = 36_500


def study_for_trial(part: Part) -> Study:
    """Return the study behind the part's verdict. Raises Refused unless a trial can help."""
    verdict = Verdict.objects.filter(part=part).select_related("study", "part").first()
    if not (verdict and verdict.current and verdict.study and verdict.revision == part.revision):
        raise Refused("The part has no current verdict. Wait for its review.")
    review = (verdict.study.result or {}).get("review")
    if not review:
        raise Refused("A trial needs a part with a grade, interval and ladder.")
    if part.task == Task.INSPECTION:
        raise Refused(
            "Relweb runs no trial of an inspection that does not restore the part. That interval "
            "must be proven at every age, which one longer stretch for each serial does not do."
        )
    if part.trials.filter(state__in=Trial.LIVE).exists():
        raise Refused("The part already has a trial under way.")
    if not (_lacks_only_evidence(review) or _extends_on_a_stopped_trial(part, review)):
        raise Refused(
            "A trial needs an interval that meets its target, and a next rung that lacks only "
            f"evidence. The verdict is: {verdict.study.headline}"
        )
    return verdict.study


def on_part_page(part: Part) -> dict[str, Any]:
    """Return the part's trials, whether one can be proposed, and any warning about its verdict."""
    try:
        possible = bool(study_for_trial(part))
    except Refused:
        possible = False
    trials = list(part.trials.order_by("pk"))
    shown = [trial for trial in trials if trial.started or trial.submitted]
    waiting = any(trial.submitted and not trial.outdated for trial in shown)
    extends = Verdict.objects.filter(part=part, action=Action.EXTEND, revision=part.revision)
    verdict = extends.select_related("study").first() if shown else None
    return {
        "shown": shown,
        "possible": possible and not waiting,
        "warnings": unearned_by_trial(verdict.study) if verdict and verdict.study else [],
    }


def _lacks_only_evidence(review: Mapping[str, Any]) -> bool:
    keeps = review["action"] == Action.KEEP and not review["misses"]
    return bool(keeps and review["evidence"] and review["evidence"]["age"] == review["next_rung"])


def _extends_on_a_stopped_trial(part: Part, review: Mapping[str, Any]) -> bool:
    stopped = part.trials.filter(state=Trial.State.STOPPED, interval=part.interval or 0)
    return review["action"] == Action.EXTEND and stopped.exists()


def plan(part: Part, seed: str) -> tuple[Trial, list[TrialSerial]]:
    """Return a trial of the part and its first serials, all unsaved."""
    study = study_for_trial(part)
    assert study.result and part.interval and part.grade
    age, ledger = study.result["review"]["next_rung"], ledger_of(part)
    rates = fitted_use(part, ledger)
    free = serials.eligible(part, ledger, rates, age)
    if part.limit and not part.limit_kind:
        raise Refused(
            "No trial passes a mandatory limit, and it is not known whether this part's limit "
            "counts from new. An admin must first set the kind of limit."
        )
    if part.life_limit and not any(serials.has_the_life(part, f, age) for f in ledger.fitted):
        raise Refused(
            f"No installed serial is known to reach {age:,.10g} {part.symbol} before its life "
            "limit, and no trial passes that limit. The due list shows each one's time since new."
        )
    if part.calendar_months and not free:
        raise Refused(
            f"No installed serial is known to reach {age:,.10g} {part.symbol} before its calendar "
            f"limit, and no trial passes that limit. {calendar_note(part, age)}"
        )
    # Exclusions are not applied, so that none makes a trial smaller.
    rows = from_ledger(ledger) + _failures_gone(part, ledger)
    earlier = part.trials.exclude(started=None).count()
    lives, aside = to_lives(rows).informative(), len(failures_set_aside(rows))
    rule = engine.plan(lives, list(free), age, part.grade.target, earlier, aside)
    if rule is None:
        raise Refused(
            "With the failures on record, no trial of any size could prove the next rung."
        )
    _check_supply(rule, list(free))
    drawn = engine.draw(rule, list(free), [], seed)
    trial = Trial(
        part=part,
        study=study,
        interval=part.interval,
        task=part.task,
        unit=part.symbol,
        target=part.grade.target,
        age=age,
        rule=asdict(rule),
        seed=seed,
        earlier=earlier,
        installed=len(free),
    )
    rows_drawn = [serials.enrolled(trial, unit, free[unit]) for unit in drawn]
    trial.expected = expected_end(trial, rows_drawn, ledger, rates)
    return trial, rows_drawn


def _failures_gone(part: Part, ledger: Ledger) -> list[Row]:
    """Return the failures of earlier trials that the records no longer show."""
    lives = serials.lives_by_serial(ledger)
    failed = TrialSerial.objects.filter(
        trial__part=part, trial__unit=part.symbol, state=TrialSerial.State.FAILED
    )
    return [
        Row("", row.serial, 0.0, row.age, row.age, 1, "", row.group)
        for row in failed
        if not serials.failure_of(row, lives.get(row.serial, []), math.inf)
    ]


def _check_supply(rule: engine.Rule, free: Sequence[engine.Unit]) -> None:
    wanted = [("", rule.places, len(free))]
    for name, count in rule.by_group.items():
        own = sum(engine.same_group(unit.group, name) for unit in free)
        wanted.append((f" in the group “{name}”", count + rule.allowed, own))
    for where, places, installed in wanted:
        if places > MOST_ROUNDS * installed:
            raise Refused(
                f"The trial needs {places:,} serials{where}, and {installed:,} can take part now, "
                f"so {places - installed:,} are lacking. That is too many to wait for."
            )


def expected_end(
    trial: Trial, rows: Sequence[TrialSerial], ledger: Ledger, rates: Sequence[float | None]
) -> date | None:
    """Return when enough serials should have passed, if the rates of use are known.

    An open place, or one that a drop-out leaves, takes a new unit's whole flight to the age.
    """
    rule = engine.Rule(**trial.rule)
    flying = {(row.serial, row.life) for row in rows if row.state == TrialSerial.State.FLYING}
    passed = sum(row.state == TrialSerial.State.PASSED for row in rows)
    left = max(rule.places - rule.allowed - passed, 0) / (1 - _share_dropping_out(trial, ledger))
    days: list[float] = []
    for fitted, rate in zip(ledger.fitted, rates, strict=True):
        if rate and fitted.life:
            drawn = (fitted.life.serial, fitted.life.number) in flying
            drawn = drawn and serials.in_time(trial.part, fitted, rate, trial.age)
            days += _days_of_passes(trial, fitted, rate, drawn)
    if not 0 < math.ceil(left) <= len(days):
        return None
    day, today = sorted(days)[math.ceil(left) - 1], timezone.localdate()
    ahead = max(day - today.toordinal(), 0)
    return today + timedelta(days=math.ceil(ahead)) if ahead < MOST_DAYS else None


def _days_of_passes(trial: Trial, fitted: Fitted, rate: float, drawn: bool) -> list[float]:
    """Return the days on which one position could give a pass, as ordinals."""
    assert fitted.life
    # However old its last reading is, it passes the interval only from today on.
    now = timezone.localdate().toordinal()
    to_go = max((trial.age if drawn else trial.interval) - fitted.life.lower, 0)
    off = max(fitted.as_of.toordinal() + to_go / rate, now)
    if drawn:
        beyond = max(trial.age - max(fitted.life.lower, trial.interval), 0)
        off = max(off, now + beyond / rate)
    # Where the calendar limit comes first, no later unit in this position reaches the age.
    reach = rate * DAYS_A_MONTH * (trial.part.calendar_months or math.inf)
    turns = range(0 if drawn else 1, 3 * MOST_ROUNDS if reach >= trial.age else 1)
    return [off + turn * trial.age / rate for turn in turns]


def _share_dropping_out(trial: Trial, ledger: Ledger) -> float:
    """Return the share of lives that have ended unfailed before the interval, up to a half."""
    ended = [x for x in ledger.usable if x.upper is None and x.ending != Place.INSTALLED]
    early = sum(0 < life.lower < NEARLY * trial.interval for life in ended)
    return min(early / max(len(ended), 1), 0.5)
