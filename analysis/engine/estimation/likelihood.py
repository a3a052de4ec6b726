"""The log-likelihood of any mix of lives, with derivatives, for a batch of parameters or samples.

A life adds log f(t) if it failed at t, -H(lower) if it outlived `lower`, log(1 - exp(-gain)) if it
then failed in a window over which H rose by `gain`, and +H(entry) if it entered late.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..common import Array
from ..families import Family
from ..families.base import Jet
from ..families.distribution import Distribution
from ..lives import Lives

# Work on at most this many lives times parameter sets at once, which stays in the CPU's cache.
CHUNK = 30_000


@dataclass(frozen=True, eq=False)
class Block:
    """The lives that share one kind of term: a row a sample, padded with zero weights."""

    kind: str
    weight: Array
    columns: tuple[Array, ...]
    index: Array

    def terms(self, family: Family, theta: Array, columns: list[Array]) -> Jet:
        if self.kind == "exact":
            return family.logpdf_jet(theta, columns[0])
        jet = family.cumhaz_jet(theta, columns[0])
        if self.kind == "window":
            before = family.cumhaz_jet(theta, columns[1])
            jet = [late - early for late, early in zip(jet, before, strict=True)]
        return _failed_within(jet, family.size) if self.kind in ("window", "left") else jet

    @property
    def sign(self) -> float:
        return -1.0 if self.kind == "survived" else 1.0


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Log-likelihoods on a family's axis; they differ from those in age by `stretch`."""

    family: Family
    blocks: tuple[Block, ...]
    stretch: Array

    @classmethod
    def of(cls, family: Family, lives: Lives) -> Likelihood:
        columns = (lives.entry, lives.lower, lives.upper, lives.count)
        return cls.of_batch(family, *(column[None] for column in columns))

    @classmethod
    def of_batch(
        cls, family: Family, entry: Array, lower: Array, upper: Array, count: Array
    ) -> Likelihood:
        exact = upper == lower
        window = ~exact & (upper < np.inf)
        started = lower > 0
        blocks, stretch = [], np.zeros(len(lower))
        for kind, mask, ages in (
            ("exact", exact, (lower,)),
            ("survived", ~exact & started, (lower,)),
            ("entered", entry > 0, (entry,)),
            ("left", window & ~started, (upper,)),
            ("window", window & started, (upper, lower)),
        ):
            if mask.any():
                index, weight, picked = _gather(mask, count, ages)
                if len(picked) == 1 and len(weight) > 1 and kind != "exact":
                    weight, picked = _pooled(weight, picked[0])
                blocks.append(Block(kind, weight, tuple(map(family.axis, picked)), index))
                if kind == "exact":
                    stretch = np.vecdot(family.log_stretch(picked[0]), weight)
        return cls(family, tuple(blocks), stretch)

    def __call__(self, theta: Array, rows: Array) -> Array:
        """The jet for each column of `theta`; `rows` says which sample each belongs to."""
        total = np.zeros((self.family.jet_size, theta.shape[1]))
        for block in self.blocks:
            for some, span in _tiles(theta.shape[1], block.weight.shape[1]):
                samples = rows[some] if len(block.weight) > 1 else slice(None)
                columns = [column[samples, span] for column in block.columns]
                jet = block.terms(self.family, theta[:, some, None], columns)
                weight = block.weight[samples, span]
                total[:, some] += block.sign * np.array([np.vecdot(f, weight) for f in jet])
        return total

    def by_life(self, theta: Array, size: int) -> Array:
        """Each life's own log-likelihood and score, shaped (1 + parameters, columns, lives)."""
        parts = np.zeros((1 + len(theta), theta.shape[1], size))
        for block in self.blocks:
            jet = block.terms(self.family, theta[:, :, None], list(block.columns))
            parts[:, :, block.index[0]] += block.sign * np.array(jet[: len(parts)])
        return parts


@np.errstate(all="ignore")
def loglik(distribution: Distribution, lives: Lives) -> float:
    lives = lives.informative()
    if (lives.upper <= distribution.origin).any():
        return -np.inf
    likelihood = Likelihood.of(distribution.family, lives.shifted(distribution.origin))
    value = likelihood(distribution.theta[:, None], np.zeros(1, int))[0] - likelihood.stretch
    return float(value[0])


def _failed_within(gain: Jet, size: int) -> Jet:
    """The jet of log(1 - exp(-gain))."""
    odds = 1 / np.expm1(gain[0])
    # Where failure is certain the derivatives vanish, though those of the gain may overflow.
    first_and_second = [np.where(odds == 0, 0.0, part) for part in gain[1:]]
    first, second = first_and_second[:size], first_and_second[size:]
    scores = [odds * part for part in first]
    pairs = [(0, 0), (0, 1), (1, 1)][: len(second)]
    curvature = [
        odds * bend - scores[i] * (first[j] + scores[j])
        for bend, (i, j) in zip(second, pairs, strict=True)
    ]
    return [np.log(-np.expm1(-gain[0])), *scores, *curvature]


def _gather(mask: Array, count: Array, ages: tuple[Array, ...]) -> tuple[Array, Array, list[Array]]:
    if len(mask) == 1:
        index = np.flatnonzero(mask[0])
        return index[None], count[:, index], [age[:, index] for age in ages]
    sizes = mask.sum(axis=1)
    used = np.arange(sizes.max()) < sizes[:, None]
    found = np.flatnonzero(mask)
    # Padding repeats a real life, so that its terms are finite before the zero weight meets them.
    index = np.empty(used.shape, int)
    index[:] = found[np.minimum(sizes.cumsum() - sizes, found.size - 1)][:, None]
    index[used] = found
    return index, count.ravel()[index] * used, [age.ravel()[index] for age in ages]


def _pooled(weight: Array, ages: Array) -> tuple[Array, list[Array]]:
    """Simulated copies repeat the same few survivors' ages, so each needs working out only once."""
    if 2 * np.unique(ages[0]).size > ages.shape[1]:
        return weight, [ages]
    distinct, which = np.unique(ages, return_inverse=True)
    if distinct.size >= ages.shape[1]:
        return weight, [ages]
    cells = which.reshape(ages.shape) + distinct.size * np.arange(len(ages))[:, None]
    pooled = np.bincount(cells.ravel(), weight.ravel(), len(ages) * distinct.size)
    return pooled.reshape(len(ages), -1), [np.tile(distinct, (len(ages), 1))]


def _tiles(rows: int, width: int) -> Iterator[tuple[slice, slice]]:
    height = max(1, CHUNK // width)
    for top in range(0, rows, height):
        for left in range(0, width, CHUNK):
            yield slice(top, top + height), slice(left, left + CHUNK)
