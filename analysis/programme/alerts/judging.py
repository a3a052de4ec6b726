"""Setting a month's figures against the level that was in force for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from django.db.models import F, QuerySet

from ...engine.decisions.standing_levels import Baseline, Method, StandingLevel, removals_within
from ..figures import monthly
from ..figures.series import Gap, Series, Tally
from .models import Level, Subject, Watched


class Standing(StrEnum):
    OVER = "over"
    WITHIN = "within"
    # It has removals, but its records are too incomplete to say.
    UNJUDGED = "unjudged"
    # It is not over yet, or it has no removal on record and no rate.
    NO_RATE = "no_rate"
    NO_LEVEL = "no_level"


class Judged(NamedTuple):
    """A month against its level. `rate` is the level per 1,000, and `allowed` is it as a count.

    In a month with incomplete records, both are those of the baseline's busiest month.
    """

    tally: Tally
    standing: Standing
    level: Level | None = None
    rate: float | None = None
    allowed: int | None = None


class Levels:
    """The approved levels of every part and chapter, or of one."""

    def __init__(self, subject: Subject | None = None) -> None:
        rows = approved().select_related("part").defer("history", "members").order_by("first")
        self.by_subject: dict[Subject, list[Level]] = defaultdict(list)
        for level in rows.filter(subject.rows) if subject else rows:
            self.by_subject[level.subject].append(level)

    def in_force(self, subject: Subject, month: date) -> Level | None:
        levels = self.by_subject.get(subject, [])
        return next((one for one in levels if one.span[0] <= month <= one.span[1]), None)

    def judge(self, subject: Subject, tally: Tally) -> Judged:
        """Return one month against the level that was in force for it."""
        level = self.in_force(subject, tally.month)
        return judge(level, tally) if level else Judged(tally, Standing.NO_LEVEL)

    def judge_all(self, subject: Subject, tallies: Iterable[Tally]) -> list[Judged]:
        return [self.judge(subject, tally) for tally in tallies]


def approved() -> QuerySet[Level]:
    """Return the levels that are, were or will be in force."""
    return Level.objects.filter(first__lte=F("last"))


def engine_level(level: Level) -> StandingLevel:
    assert level.baseline
    return StandingLevel(Method(level.method), Baseline(**level.baseline), level.factor)


def judge(level: Level, tally: Tally) -> Judged:
    """Return a month against a level. One with incomplete records is never called within it."""
    open_question = Standing.UNJUDGED if tally.unscheduled else Standing.NO_RATE
    if level.unit_changed:
        return Judged(tally, open_question, level)
    rule = engine_level(level)
    use = tally.use if tally.sound else max(tally.use, rule.baseline.busiest_use)
    rate = float(rule.rate_at(use))
    allowed = int(removals_within(rate, use))
    if tally.unscheduled > allowed:
        standing = Standing.OVER
    elif tally.sound:
        standing = Standing.WITHIN
    else:
        standing = Standing.NO_RATE if Gap.NOT_OVER in tally.gaps else open_question
    return Judged(tally, standing, level, rate, allowed)


def series_of(row: Watched) -> Series:
    """Return the months of one row's part or chapter."""
    return monthly.of_part(row.part) if row.part else monthly.of_chapter(row.chapter)
