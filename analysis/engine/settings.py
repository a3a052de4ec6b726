"""Every choice that a study makes, checked before any work."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from .decisions.policy import Policy
from .estimation.fitting import resolve
from .estimation.mle import Method
from .families.distribution import Distribution
from .uncertainty.bounds import Bounds, Kind

PERCENTS = (1.0, 5.0, 10.0, 50.0, 90.0)


@dataclass(frozen=True)
class Settings:
    """`family` None selects one. `unit` only words the messages."""

    family: str | None = None
    method: str = Method.MLE
    shape: float | None = None
    threshold: float | None = None
    given: Mapping[str, float] | None = None
    mode: str | None = None
    group: str | None = None
    inspection_ages: tuple[float, ...] = ()
    confidence: float = 0.9
    bounds: str = Kind.LIKELIHOOD_RATIO
    ages: tuple[float, ...] = ()
    percents: tuple[float, ...] = PERCENTS
    cost_ratios: tuple[float, ...] = ()
    policy: Policy | None = None
    seed: int = 0
    unit: str = ""
    # Fit the other families too, even though one was chosen.
    compare: bool = field(default=False, kw_only=True)
    # The serials of failures that could not be fitted. An extension must survive them.
    set_aside: tuple[str, ...] = field(default=(), kw_only=True)
    # The log may have stopped before the survivors' ages were taken. Nothing is then extended.
    removals_missing: bool = field(default=False, kw_only=True)
    # Work out only what the review needs.
    brief: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        resolve(self.chosen or "weibull", self.method, self.shape, self.threshold)
        Bounds(self.confidence, self.bounds)
        if self.given is not None:
            if self.family is None:
                raise ValueError("Say which family the given parameters belong to.")
            if self.shape is not None or self.threshold is not None:
                raise ValueError("Put the shape and threshold among the given parameters.")
            Distribution.of(self.family, **self.given)
        if not all(0 <= age < math.inf for age in self.ages):
            raise ValueError("An age must be 0 or above.")
        if not all(0 < value < math.inf for value in (*self.cost_ratios, *self.inspection_ages)):
            raise ValueError("Cost ratios and inspection ages must be above 0.")
        if not all(0 < percent < 100 for percent in self.percents):
            raise ValueError("A percentile must lie between 0 and 100.")
        if self.seed < 0:
            raise ValueError("The seed must be 0 or above.")

    @property
    def chosen(self) -> str | None:
        """The family asked for, outright or by giving its shape or threshold."""
        if self.family:
            return self.family
        if self.threshold is not None:
            return "weibull3"
        return None if self.shape is None else "weibull"

    @property
    def limits(self) -> Bounds:
        return Bounds(self.confidence, self.bounds, self.seed)
