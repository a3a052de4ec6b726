"""What about a study could make its numbers mislead, as codes and figures."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..common import Code
from .heaping import Heap
from .selection import Assessment


class Concern(Code):
    FEW_FAILURES = "few_failures"
    NO_SURVIVORS = "no_survivors"
    FAILED_ON_FIT = "failed_on_fit"
    HEAPING = "heaping"
    NO_AGE_TREND = "no_age_trend"
    PLOT_UNSETTLED = "plot_unsettled"
    NO_FIT_ACCEPTED = "no_fit_accepted"
    FIT_REJECTED = "fit_rejected"
    FIT_UNTESTED = "fit_untested"
    BOUNDS_OPEN = "bounds_open"
    NO_WEAR_OUT = "no_wear_out"
    EXTRAPOLATION = "extrapolation"
    NEGATIVE_AGES = "negative_ages"
    TWO_POPULATIONS = "two_populations"
    GROUPS_DIFFER = "groups_differ"


@dataclass(frozen=True)
class Caution:
    """A concern, with whichever of these figures bear on it."""

    concern: Concern
    failures: int = 0
    chance: float = math.nan
    age: float = math.nan
    oldest: float = math.nan
    # Ages at which no unit was watched.
    gap: tuple[float, float] | None = None
    heap: Heap | None = None
    family: Assessment | None = None
