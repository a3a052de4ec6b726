"""Working out the levels of a set from the months before it starts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict

from django.db import transaction

from fleet.models import Part
from fleet.terms import Unit
from relweb.core.jobs.running import Attempt

from ...engine.decisions.standing_levels import FEWEST_MONTHS, baseline_of
from ...forecasts.from_records.months import month_start
from ..figures.monthly import Figures
from ..figures.series import Series
from ..figures.store import Progress
from .judging import Levels, engine_level
from .models import Level, LevelSet, Subject
from .months import key_of

# A new level is called higher only if it is so by more than this factor, which rounding is not.
HIGHER = 1.001


def run(attempt: Attempt, level_set: int) -> None:
    chosen = LevelSet.objects.get(pk=level_set)
    levels = work_out(chosen, attempt.progress)
    with attempt.finishing():
        keep(chosen, levels)


def work_out(chosen: LevelSet, progress: Progress | None = None) -> list[Level]:
    """Return an unsaved level for each part and chapter that the set covers."""
    one_part = Part.objects.filter(pk=chosen.part_id) if chosen.part_id else None
    figures, standing = Figures(one_part, progress), Levels()
    levels = []
    for level, series in _subjects(chosen, figures):
        covered = standing.in_force(level.subject, chosen.starts)
        if chosen.scope == LevelSet.Scope.LACKING and covered and not covered.unit_changed:
            continue
        _fill(level, chosen, series)
        if level.baseline and (earlier := standing.by_subject.get(level.subject)):
            _compare(level, earlier[-1], chosen.keep_lower)
        levels.append(level)
    return levels


@transaction.atomic
def keep(chosen: LevelSet, levels: list[Level]) -> None:
    """Store the levels, unless the set was withdrawn while they were worked out."""
    waiting = LevelSet.objects.filter(pk=chosen.pk, state=LevelSet.State.PREPARING)
    if waiting.update(state=LevelSet.State.DRAFT):
        Level.objects.bulk_create(levels, batch_size=200)


def _subjects(chosen: LevelSet, figures: Figures) -> Iterator[tuple[Level, Series]]:
    def wanted(subject: Subject) -> bool:
        only = Subject(chosen.part_id, chosen.chapter)
        return chosen.scope != LevelSet.Scope.ONE or subject == only

    for chapter, parts in figures.chapters.items():
        if chapter and wanted(Subject(None, chapter)):
            members = sorted(part.pk for part in parts)
            level = Level(set=chosen, chapter=chapter, unit=Unit.HOURS.value, members=members)
            yield level, figures.chapter(chapter)
    for part in figures.parts:
        if wanted(Subject(part.pk)):
            yield Level(set=chosen, part=part, unit=part.unit), figures.part(part)


def _fill(level: Level, chosen: LevelSet, series: Series) -> None:
    level.method, level.factor = chosen.method, chosen.factor
    past = series.months(
        month_start(chosen.starts, -chosen.baseline_months), month_start(chosen.starts, -1)
    )
    level.history = [[key_of(t.month), t.unscheduled, t.use] for t in past if t.sound]
    baseline = baseline_of(
        [t.unscheduled for t in past], [t.use if t.sound else math.nan for t in past]
    )
    if baseline is None:
        level.problem = (
            f"Too little history: {len(level.history)} of the {len(past)} months are complete, "
            f"and a level needs {FEWEST_MONTHS}."
        )
        return
    level.baseline, level.rising = asdict(baseline), baseline.rising
    level.rate = float(engine_level(level).rate_at(baseline.usual_use))


def _compare(level: Level, old: Level, keep_lower: bool) -> None:
    """Set a new level beside the old one, in a month of the same use."""
    if old.unit != level.unit or level.rate is None:
        return
    level.old_rate = float(engine_level(old).rate_at(engine_level(level).baseline.usual_use))
    level.higher = level.rate > HIGHER * level.old_rate
    if level.higher and keep_lower:
        level.method, level.factor, level.baseline = old.method, old.factor, old.baseline
        level.history, level.members = old.history, old.members
        level.rate, level.higher, level.kept = level.old_rate, False, True
