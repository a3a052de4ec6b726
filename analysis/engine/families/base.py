"""What the fitters need from a family of distributions.

A family works on a standardised age `x` and on working parameters `theta` chosen so that Newton's
method behaves. `theta[i]` broadcasts against `x`, which lets one call serve a batch of fits.

A *jet* is a value with its derivatives in `theta`: `(f, f0, f00)` for one parameter and
`(f, f0, f1, f00, f01, f11)` for two. The compound families have more, and give first
derivatives only.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ..common import Array
from ..lives import Lives

Jet = Sequence[Array]


@dataclass(frozen=True)
class Family(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]
    size: ClassVar[int] = 2
    log_ages: ClassVar[bool] = True
    # Whether the family can pile all its mass on one age, where no maximum exists.
    collapses: ClassVar[bool] = True
    # Whether the maximum is always interior, as the small-sample correction of bounds assumes.
    regular: ClassVar[bool] = True

    centre: float = 0.0
    spread: float = 1.0

    @property
    def jet_size(self) -> int:
        return 3 * self.size

    def scaled_to(self, lives: Lives) -> Self:
        """The same family, with `x` of order 1 for these lives whatever their unit."""
        return replace(self, centre=float(np.log(np.average(lives.midpoints, weights=lives.count))))

    def axis(self, age: Array) -> Array:
        return ((np.log(age) if self.log_ages else age) - self.centre) / self.spread

    def age(self, x: Array) -> Array:
        value = self.centre + self.spread * x
        return np.exp(value) if self.log_ages else value

    def log_stretch(self, age: Array) -> Array:
        """log(d age / dx), which turns a density in `x` into one in age."""
        return np.log(self.spread * (age if self.log_ages else np.ones_like(age)))

    def link(self, cumhaz: Array) -> Array:
        """The scale on which an estimated reliability is nearest to normal."""
        return np.log(cumhaz)

    def unlink(self, z: Array) -> Array:
        return np.exp(z)

    def cumhaz(self, theta: Array, x: Array) -> Array:
        """The cumulative hazard H = -log R."""
        return self.cumhaz_jet(theta, x)[0]

    @abstractmethod
    def cumhaz_jet(self, theta: Array, x: Array) -> Jet: ...

    @abstractmethod
    def logpdf_jet(self, theta: Array, x: Array) -> Jet:
        """The log density of `x`."""

    @abstractmethod
    def invert(self, theta: Array, cumhaz: Array) -> Array:
        """The `x` at which the cumulative hazard is reached."""

    @abstractmethod
    def pin(self, x: Array, cumhaz: Array, nuisance: Array) -> Array:
        """The `theta` whose curve passes through a point, given the freedom that remains."""

    @abstractmethod
    def nuisance(self, theta: Array, x: Array) -> Array:
        """Where `pin` should start looking, for a curve near `theta`."""

    def nuisance_at(self, theta: Array, position: Array) -> Array:
        """The nuisance value at a position from 0 to 1 along the whole of its range.

        By default it is a slope, which runs from next to nothing to far above that of `theta`.
        """
        return theta[-1] * np.exp(np.interp(position, [0, 0.15, 0.9, 1], [-25, -6, 4, 12]))

    @abstractmethod
    def starts(self, lives: Lives) -> Array:
        """Starting points, one a column, the most promising first."""

    @abstractmethod
    def params(self, theta: Array) -> dict[str, float]: ...

    @abstractmethod
    def from_params(self, params: Mapping[str, float]) -> tuple[Family, Array]: ...

    @abstractmethod
    def moments(self, params: Mapping[str, float]) -> tuple[float, float]:
        """The mean and standard deviation; infinite where they do not exist."""
