"""A life distribution with known parameters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import Array
from . import Family, family_named

SHIFTABLE = ("weibull", "weibull3", "gamma", "loglogistic")


@dataclass(frozen=True, eq=False)
class Distribution:
    """Build one with `Distribution.of("weibull", shape=2, scale=700)`, or take it from a fit."""

    family: Family
    theta: Array
    threshold: float | None = None

    @classmethod
    def of(cls, name: str, /, **params: float) -> Distribution:
        family = family_named(name)
        threshold = params.pop("threshold", None) if name in SHIFTABLE else None
        if set(params) != set(family.parameters) or (name == "weibull3" and threshold is None):
            wanted = list(family.parameters)
            if name == "weibull3":
                wanted.append("threshold")
            raise ValueError(f"The {name} distribution takes {', '.join(wanted)}.")
        for key, value in {**params, "threshold": threshold or 0.0}.items():
            may_be_zero = key in ("a", "b", "threshold")
            allowed = key == "mu" or value > 0 or (may_be_zero and value == 0)
            if not (np.isfinite(value) and allowed):
                raise ValueError(f"{key} must be {'at least' if may_be_zero else 'above'} 0.")
        if params.get("share", 0) >= 1:
            raise ValueError("share must be below 1.")
        if name == "linear_exponential" and not any(params.values()):
            raise ValueError("a and b cannot both be 0.")
        return cls(*family.from_params(params), threshold)

    @property
    def origin(self) -> float:
        return self.threshold or 0.0

    @property
    def params(self) -> dict[str, float]:
        extra = {} if self.threshold is None else {"threshold": self.threshold}
        with np.errstate(all="ignore"):
            return self.family.params(self.theta) | extra

    @property
    @np.errstate(all="ignore")
    def mean(self) -> float:
        return float(self.family.moments(self.params)[0]) + self.origin

    @property
    @np.errstate(all="ignore")
    def sd(self) -> float:
        return float(self.family.moments(self.params)[1])

    @np.errstate(all="ignore")
    def axis(self, age: ArrayLike) -> Array:
        return self.family.axis(np.maximum(np.asarray(age, float) - self.origin, 0))

    @np.errstate(all="ignore")
    def cumhaz(self, age: ArrayLike) -> Array:
        return self.family.cumhaz(self.theta, self.axis(age))

    @np.errstate(all="ignore")
    def age_at(self, cumhaz: ArrayLike) -> Array:
        """The age at which the cumulative hazard is reached."""
        x = self.family.invert(self.theta, np.asarray(cumhaz, float))
        return self.family.age(x) + self.origin

    def reliability(self, age: ArrayLike) -> Array:
        return np.exp(-self.cumhaz(age))

    def cdf(self, age: ArrayLike) -> Array:
        return -np.expm1(-self.cumhaz(age))

    @np.errstate(all="ignore")
    def quantile(self, fraction: ArrayLike) -> Array:
        """The age by which a fraction has failed: B10 is `quantile(0.1)`."""
        return self.age_at(-np.log1p(-np.asarray(fraction, float)))

    @np.errstate(all="ignore")
    def logpdf(self, age: ArrayLike) -> Array:
        since = np.asarray(age, float) - self.origin
        value = self.family.logpdf_jet(self.theta, self.axis(age))[0]
        return np.where(since > 0, value - self.family.log_stretch(since), -np.inf)

    def pdf(self, age: ArrayLike) -> Array:
        return np.exp(self.logpdf(age))

    @np.errstate(all="ignore")
    def hazard(self, age: ArrayLike) -> Array:
        return np.exp(self.logpdf(age) + self.cumhaz(age))

    @property
    def log_paper(self) -> bool:
        """Whether the age axis of this distribution's probability paper is logarithmic."""
        return self.family.log_ages and self.family.name != "exponential"

    @np.errstate(all="ignore")
    def on_paper(self, age: ArrayLike) -> Array:
        """Where an age lies on the paper. `on_paper(quantile(F))` is the probability axis."""
        since = np.asarray(age, float) - self.origin
        return np.log(since) if self.log_paper else since
