"""Names that the whole engine shares."""

from enum import StrEnum
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

MIN_FAILURES = 15
SIGNIFICANCE = 0.05


class Code(StrEnum):
    """An enum that compares, prints and goes into JSON as the plain word that it stands for."""

    def __repr__(self) -> str:
        return repr(self.value)


class Obstacle(Code):
    """Why the lives give a family no estimate."""

    NO_FAILURES = "no_failures"
    NONE_SOUND = "none_sound"
    ONE_AGE = "one_age"
    NO_TREND = "no_trend"
    NO_MAXIMUM = "no_maximum"
    TOO_FEW_POINTS = "too_few_points"
    UNANCHORED = "unanchored"
    UNSETTLED_PLOT = "unsettled_plot"
    NO_BEST_LINE = "no_best_line"
    NO_PEAK = "no_peak"
    NO_STRAIGHTEST = "no_straightest"
    THRESHOLD_TOO_LATE = "threshold_too_late"
    TOO_FEW_AGES = "too_few_ages"
    NO_SECOND_PART = "no_second_part"
    SPIKE = "spike"
    BOUNDS_ONLY = "bounds_only"
    BROKE_DOWN = "broke_down"


class Unfittable(Exception):
    """The lives do not determine the distribution. `ages` are those that the reason quotes."""

    def __init__(self, obstacle: Obstacle, ages: tuple[float, ...] = ()) -> None:
        super().__init__(obstacle, ages)
        self.obstacle, self.ages = obstacle, ages
