"""Drafting, proposing and deciding on a set of alert levels."""

from __future__ import annotations

import math
from datetime import date

from django.db import transaction
from django.db.models import Count, Q
from django.utils import timezone

from fleet.models import Part
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import with_ties
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.models import Job, User
from relweb.core.notices.services import notify, reviewers

from ...engine.decisions.standing_levels import FEWEST_MONTHS, USUAL_FACTORS, Method
from ...forecasts.from_records.months import month_start
from .jobs import JobKind
from .judging import Levels
from .models import LOCK, METHODS, Level, LevelSet
from .months import key_of, name_of, this_month

State = LevelSet.State
MONTHS_IN_FORCE = 12
USUAL_BASELINE, LONGEST_BASELINE = 24, 60
MOST_MONTHS_AHEAD = 3
EARLIEST = date(1960, 1, 1)
FACTOR_RANGES = {Method.MULTIPLE: (1, 3), Method.SIGMA: (1, 4)}


@transaction.atomic
def draft(
    user: User,
    starts: date,
    *,
    method: str = Method.PREDICTIVE,
    factor: float | None = None,
    baseline_months: int = USUAL_BASELINE,
    keep_lower: bool = False,
    only_lacking: bool = False,
    part: Part | None = None,
    chapter: str = "",
) -> LevelSet:
    """Return a new set, with a job queued to work out its levels.

    It covers one `part` or one `chapter` if either is given, and otherwise all of both.
    """
    require(user, Role.PLANNER)
    starts = starts.replace(day=1)
    _check_months(starts, baseline_months)
    scope = LevelSet.Scope.LACKING if only_lacking else LevelSet.Scope.ALL
    if part and chapter:
        raise Refused("Give a part or a chapter, not both.")
    if chapter and chapter not in {one.chapter for one in Part.objects.only("system")}:
        raise Refused(f"No part is in chapter {chapter}.")
    chosen = LevelSet.objects.create(
        author=user,
        scope=LevelSet.Scope.ONE if part or chapter else scope,
        part=part,
        chapter=chapter,
        method=method,
        factor=_factor(method, factor),
        starts=starts,
        baseline_months=baseline_months,
        keep_lower=keep_lower,
    )
    title, link = "Working out the alert levels", chosen.get_absolute_url()
    chosen.job = queueing.draft(JobKind.LEVELS, title, link, user=user, level_set=chosen.pk)
    queueing.submit(chosen.job)
    chosen.save(update_fields=["job"])
    return chosen


@transaction.atomic
def submit(chosen: LevelSet, user: User, reason: str = "") -> None:
    require(user, Role.PLANNER)
    _hold(chosen, State.DRAFT)
    if user != chosen.author:
        raise Refused(f"Only {chosen.author} can propose this set.")
    counts = counts_of(chosen)
    if not counts["levels"]:
        raise Refused("The set has no level to propose.")
    if (counts["higher"] or counts["rising"]) and not reason.strip():
        raise Refused("Say why the levels that are higher, or whose past is rising, are right.")
    _refuse_if_overtaken(chosen)
    chosen.state, chosen.reason = State.SUBMITTED, reason.strip()
    chosen.save()
    audit.record(user, "Proposed alert levels", chosen, after=_facts(chosen), reason=reason)
    notify(
        reviewers(but=user), f"{user} asks you to decide on {chosen}.", chosen.get_absolute_url()
    )


@transaction.atomic
def decide(chosen: LevelSet, user: User, approve: bool, comment: str = "") -> None:
    require(user, Role.REVIEWER)
    _hold(chosen, State.SUBMITTED)
    if user == chosen.author:
        raise Refused("You proposed these levels, so another reviewer must decide on them.")
    if approve:
        _refuse_if_overtaken(chosen)
        _put_in_force(chosen)
        comment = with_ties(comment, user, chosen.author)
    elif not comment.strip():
        raise Refused("Say why the levels are rejected.")
    chosen.state = State.APPROVED if approve else State.REJECTED
    chosen.decided_by, chosen.decided, chosen.comment = user, timezone.now(), comment.strip()
    chosen.save()
    action = f"{chosen.get_state_display()} alert levels"
    audit.record(user, action, chosen, after=_facts(chosen), reason=comment)
    notify([chosen.author], f"{user} {chosen.state} {chosen}.", chosen.get_absolute_url())


@transaction.atomic
def withdraw(chosen: LevelSet, user: User) -> None:
    require(user, Role.PLANNER, Role.ADMIN)
    _hold(chosen, *LevelSet.OPEN)
    if user != chosen.author and Role.ADMIN not in user.roles:
        raise Refused(f"Only {chosen.author} or an admin can withdraw this set.")
    queueing.cancel(Job.objects.filter(pk=chosen.job_id or 0))
    chosen.state = State.WITHDRAWN
    chosen.save()
    audit.record(user, "Withdrew alert levels", chosen)


def counts_of(chosen: LevelSet) -> dict[str, int]:
    return chosen.levels.aggregate(
        levels=Count("pk", filter=Q(problem="")),
        lacking=Count("pk", filter=~Q(problem="")),
        **{name: Count("pk", filter=Q(**{name: True})) for name in ("higher", "rising", "kept")},
    )


def _check_months(starts: date, baseline_months: int) -> None:
    latest = month_start(this_month(), MOST_MONTHS_AHEAD)
    if not EARLIEST <= starts <= latest:
        raise Refused(f"The first month must be from {name_of(EARLIEST)} to {name_of(latest)}.")
    if not FEWEST_MONTHS <= baseline_months <= LONGEST_BASELINE:
        raise Refused(f"The baseline must be from {FEWEST_MONTHS} to {LONGEST_BASELINE} months.")


def _factor(method: str, factor: float | None) -> float | None:
    if method not in METHODS:
        raise Refused(f"The method must be one of: {', '.join(METHODS)}.")
    if factor is None:
        return USUAL_FACTORS.get(Method(method))
    if Method(method) not in FACTOR_RANGES:
        raise Refused(f"“{METHODS[method]}” takes no factor. Leave it blank.")
    low, high = FACTOR_RANGES[Method(method)]
    if not (math.isfinite(factor) and low <= factor <= high):
        raise Refused(f"For this method the factor must be from {low} to {high}.")
    return factor


def _hold(chosen: LevelSet, *states: str) -> None:
    database.lock(LOCK)
    chosen.refresh_from_db()
    if chosen.state not in states:
        raise Refused(f"That cannot be done now: the set is {chosen.get_state_display().lower()}.")


def _refuse_if_overtaken(chosen: LevelSet) -> None:
    """The preview compared each level with the old one, so the old ones must still stand."""
    later = Level.objects.filter(
        set__state=State.APPROVED, set__decided__gt=chosen.created, problem=""
    )
    mine = set(chosen.levels.filter(problem="").values_list("part", "chapter"))
    if mine & set(later.values_list("part", "chapter")):
        raise Refused(
            "Some of these levels have been replaced since this set was worked out. "
            "Withdraw it, and work out a new one."
        )


def _put_in_force(chosen: LevelSet) -> None:
    """Give each level its months. A month that has begun under one level keeps that level."""
    standing, now = Levels(), this_month()
    new, changed = list(chosen.levels.filter(problem="").defer("history", "members")), []
    for level in new:
        first, last = chosen.starts, month_start(chosen.starts, MONTHS_IN_FORCE - 1)
        others = standing.by_subject.get(level.subject, [])
        for old in others:
            old_first, old_last = old.span
            if old_first <= min(last, now) and old_last >= first:
                first = max(first, month_start(min(old_last, now), 1))
        for old in others:
            old_first, old_last = old.span
            if old_first > first:
                last = min(last, month_start(old_first, -1))
                level.renewed = True
            elif first <= last:
                old.last, old.renewed = min(old_last, month_start(first, -1)), True
                changed.append(old)
        level.first, level.last = first, last
    if not any(level.span[0] <= level.span[1] for level in new):
        raise Refused("Each of these months already has a level. Start the set later.")
    Level.objects.bulk_update([*new, *changed], ["first", "last", "renewed"], 200)


def _facts(chosen: LevelSet) -> dict[str, object]:
    counts = counts_of(chosen)
    return {
        "method": chosen.get_method_display(),
        "factor": chosen.factor,
        "first month": key_of(chosen.starts),
        "baseline months": chosen.baseline_months,
        "levels": counts["levels"],
        "higher than before": counts["higher"],
        "rising baselines": counts["rising"],
    }
