"""The interval changes and trials that a month's report shows, and how they are doing."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Q

from fleet.models import IntervalChange

from ...engine.decisions.alert_levels import rate_change
from ...engine.wording.numbers import counted
from ...forecasts.from_records.months import month_end, month_start
from ...reviews.models import Trial
from ...reviews.trials import wording as trial_wording
from ...reviews.verdicts.wording import effect_of_change
from ..figures.monthly import Figures
from ..figures.series import Tally
from .lines import YEAR


def changes(figures: Figures, month: date) -> list[dict[str, Any]]:
    """Return the changes of the 12 months, each with the whole months before and after it."""
    applied = IntervalChange.objects.filter(applied=True, previous__isnull=False)
    recent = applied.filter(effective__range=(month_start(month, 1 - YEAR), month_end(month)))
    found = []
    for change in recent.select_related("part").order_by("-effective", "-pk"):
        part, day = change.part, change.effective
        others = list(applied.filter(part=part).values_list("effective", flat=True))
        earlier = [month_start(other, 1) for other in others if other < day]
        later = [month_start(other, -1) for other in others if other > day]
        series = figures.part(part)
        before = series.months(max([month_start(day, -YEAR), *earlier]), month_start(day, -1))
        after = series.months(month_start(day, int(day.day > 1)), min([month, *later]))
        sentence = _effect(
            change, *([one for one in side if one.sound] for side in (before, after))
        )
        found.append({"part": part.number, "effective": day.isoformat(), "sentence": sentence})
    return found


def _effect(change: IntervalChange, before: Sequence[Tally], after: Sequence[Tally]) -> str:
    if not (before and after):
        return effect_of_change(change, None, change.part.symbol)
    early, late = (sum(one.unscheduled for one in side) for side in (before, after))
    rates = rate_change(early, sum(one.use for one in before), late, sum(one.use for one in after))
    return (
        f"{effect_of_change(change, rates, change.part.symbol)} It rests on "
        f"{counted(early, 'unscheduled removal')} in {counted(len(before), 'month')} before, and "
        f"{late:,} in {counted(len(after), 'month')} after."
    )


def trials(month: date) -> list[dict[str, Any]]:
    """Return the trials that ran in the 12 months, as they stand now."""
    ran = Q(state__in=Trial.LIVE) | Q(steps__time__date__gte=month_start(month, 1 - YEAR))
    started = Trial.objects.filter(ran, started__date__lte=month_end(month)).distinct()
    return [
        {
            "id": trial.pk,
            "title": str(trial),
            "state": trial.state,
            "sentence": trial_wording.headline(trial, list(trial.serials.all())),
        }
        for trial in started.select_related("part").order_by("-pk")
    ]
