"""Comparing an alert's removal rate before and after each of its actions."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np

from ...engine.decisions.action_effect import LOOKS, Effect, Months, Outcome, effect_of_action
from ...engine.wording.actions import effect_sentences
from ...forecasts.from_records.months import month_start
from ..figures.series import Series, Tally
from .judging import Standing, engine_level, judge
from .models import Action, Alert
from .months import this_month


@dataclass(frozen=True)
class Comparison:
    """The complete months on each side of an action. `effect` is None if a side has none."""

    action: Action
    before: list[Tally]
    after: list[Tally]
    effect: Effect | None
    sentences: list[str]

    @property
    def outcome(self) -> Outcome:
        if self.effect:
            return self.effect.outcome
        return Outcome.TOO_SOON if self.before else Outcome.NOT_SHOWN


def compare_actions(alert: Alert, series: Series) -> list[Comparison]:
    """Return a comparison for each action that is done, the earliest first."""
    done = [(action.done, action) for action in alert.actions.all() if action.done]
    done.sort(key=lambda pair: pair[0])
    return [_compare(alert, action, day, series, len(done) > 1) for day, action in done]


def _compare(alert: Alert, action: Action, done: date, series: Series, shared: bool) -> Comparison:
    # The month in which it was done belongs to neither side, unless it opened the alert.
    last_before = max(alert.month, month_start(done, -1))
    before = [tally for tally in series.months(alert.month, last_before) if tally.sound]
    after = [tally for tally in series.months(month_start(done, 1), this_month()) if tally.sound]
    after = after[:LOOKS]
    if alert.unit_changed:
        return Comparison(action, [], [], None, ["The part's life unit has changed since."])
    if not before:
        text = "It cannot be judged: no month from the alert to the action has complete records."
        return Comparison(action, before, after, None, [text])
    if not after:
        text = "It is too soon to tell: no month since the action has complete records."
        return Comparison(action, before, after, None, [text])
    first = judge(alert.level, before[0])
    picked = first.tally.month == alert.month and first.standing == Standing.OVER
    baseline = engine_level(alert.level).baseline
    effect = effect_of_action(
        baseline, _months(before), _months(after), first.allowed if picked else None
    )
    sentences = effect_sentences(effect, baseline.rate, len(after), alert.per)
    if shared:
        sentences.append("The alert has other actions, and their effects cannot be told apart.")
    return Comparison(action, before, after, effect, sentences)


def _months(tallies: list[Tally]) -> Months:
    return Months(
        np.array([t.unscheduled for t in tallies], float), np.array([t.use for t in tallies])
    )
