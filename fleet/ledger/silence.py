"""Noticing that a log of removals has stopped, while readings go on ageing the units."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from .dating import since, typical_daily_use
from .types import Ledger, Life

# The log may have stopped if the time with no removal is longer and less likely than this.
SHORT, UNLIKELY = timedelta(days=14), 0.001


class Silence(NamedTuple):
    """The last day with a removal, and the lives up to that day."""

    start: date
    lives_before: list[Life]


def final_silence(ledger: Ledger) -> Silence | None:
    """Return the end of the records, if the units flew too long in it for none to come off."""
    failed = (life.ended for life in ledger.lives if life.upper is not None)
    days = sorted(filter(None, {*failed, *(removal.date for removal in ledger.removals)}))
    if not days or ledger.undated:
        return None
    # Units that were fitted together come off in waves, with long silences in between.
    usual = max([SHORT, *(later - earlier for earlier, later in pairwise(days))])
    if (ledger.last_date or days[-1]) - days[-1] <= usual:
        return None
    ended = [stint for stint in ledger.stints if stint.end]
    daily_use = typical_daily_use(replace(ledger, stints=ended))
    lives = [_up_to(life, days[-1], daily_use) for life in ledger.lives]
    before, whole = _use(lives), _use(ledger.lives)
    # The chance that days which fall at random over the whole use all miss its end.
    if whole <= before or (before / whole) ** (len(days) - 1) >= UNLIKELY:
        return None
    return Silence(days[-1], lives)


def _up_to(life: Life, day: date, daily_use: float | None) -> Life:
    if life.upper is not None or life.set_aside:
        return life
    try:
        rest = since(life, day, daily_use)
    except ValueError:
        return life
    if rest is None:
        return life
    # Its use may not have been even: a grounded unit gained it all early, at the usual rate.
    at_usual_rate = [
        min(low + (day - first).days * (daily_use or 0.0), high)
        for (first, low), (last, high) in pairwise(life.track)
        if first and last and first < day <= last
    ]
    return replace(life, lower=max([rest.entry, *at_usual_rate]))


def _use(lives: list[Life]) -> float:
    return sum(life.lower - life.entry for life in lives if not life.set_aside)
