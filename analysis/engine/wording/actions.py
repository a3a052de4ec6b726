"""Whether an action on an alert worked, in sentences."""

import math

from ..decisions.action_effect import Effect, Outcome
from .numbers import counted, figure

CONCLUSIONS = {
    Outcome.WORKED: "It worked: the rate fell by more than chance explains.",
    Outcome.DID_NOT_WORK: "It did not work: the rate has not fallen by as much as a quarter.",
    Outcome.TOO_SOON: "It is too soon to tell.",
    Outcome.NOT_SHOWN: "After a year, the records cannot show whether it worked.",
}


def effect_sentences(effect: Effect, usual: float, months_after: int, per: str) -> list[str]:
    """Return the conclusion, and then the figures. `per` is as "per 1,000 unit h"."""
    lower, upper = figure(effect.lower, 2), figure(effect.upper, 2)
    bounds = f"{lower} to {upper}" if math.isfinite(effect.upper) else f"at least {lower}"
    before, recorded = figure(effect.before, 3), figure(effect.recorded_before, 3)
    sentences = [
        CONCLUSIONS[effect.outcome],
        f"In {counted(months_after, 'month')} since, the rate was {figure(effect.after, 3)} {per}, "
        f"against {before} before: {figure(effect.ratio, 2)} times as high ({bounds}).",
    ]
    if effect.recorded_before > 1.05 * effect.before:
        sentences.append(
            f"The rate on record before was {recorded}, but an alert picks a bad month, "
            "and some of that was chance."
        )
    return [*sentences, f"When the level was set, the rate was {figure(usual, 3)}."]
