"""A likelihood over many lives, as nearly the same one in far fewer terms."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..common import Array
from ..lives import Lives
from .likelihood import Block, Likelihood

BINS = 20
# Lives are condensed from this many rows, in runs fine enough to stand in for them in a bound.
MANY_ROWS, FINE_RUNS = 4_000, 100
# How far condensed lives may move a log-likelihood and still stand in for the real ones.
FAITHFUL = 1e-3

_known: WeakKeyDictionary[Lives, Lives] = WeakKeyDictionary()


def condensed_lives(lives: Lives) -> Lives:
    """Return far fewer rows with all but the same likelihood in any family, or else `lives`.

    Their counts are not whole. Late entries and windows stay as they are. Whoever takes an estimate
    or a bound from them must check them against the real lives.
    """
    if len(lives) < MANY_ROWS:
        return lives
    if lives not in _known:
        plain = (lives.entry == 0) & ~lives.windowed
        if plain.sum() < len(lives) / 2:
            return lives
        rest = lives.where(~plain)
        failures, failed = _fewer_ages(lives, plain & lives.failed)
        survivors, survived = _fewer_ages(lives, plain & ~lives.failed)
        fewer = Lives.of(
            np.concatenate([failures, survivors, rest.lower]),
            np.concatenate([failures, survivors + np.inf, rest.upper]),
            entry=np.concatenate([0 * failures, 0 * survivors, rest.entry]),
        )
        _known[lives] = replace(fewer, count=np.concatenate([failed, survived, rest.count]))
    return _known[lives]


def runs(ages: Array, fineness: int) -> Array:
    """Return where each run of sorted ages starts. No run is long, or spans much of their range.

    Runs shorten to single ages at both ends, where a threshold or a tail bends a curve most.
    """
    from_ends = np.geomspace(1, ages.size, fineness).astype(int)
    evenly = np.linspace(0, ages.size, fineness).astype(int)
    by_age = np.searchsorted(ages, np.geomspace(ages[0], ages[-1], 2 * fineness))
    starts = np.unique(np.concatenate([from_ends, ages.size - from_ends, evenly, by_age]))
    return starts[starts < ages.size]


def _fewer_ages(lives: Lives, rows: Array) -> tuple[Array, Array]:
    """Return ages and counts that keep the first three moments of log age in each run of rows."""
    ages, count = lives.lower[rows], lives.count[rows]
    if ages.size < MANY_ROWS / 4:
        return ages, count
    order = np.argsort(ages, kind="stable")
    ages, count = ages[order], count[order]
    starts, x = runs(ages, FINE_RUNS), np.log(ages)
    weight = np.add.reduceat(count, starts)
    mean = np.add.reduceat(count * x, starts) / weight
    off = x - np.repeat(mean, np.diff(starts, append=x.size))
    square = count * off * off
    variance, third = (np.add.reduceat(power, starts) / weight for power in (square, square * off))
    nodes, weight = _two_points(weight, mean, variance, third)
    return np.exp(nodes).clip(ages[0], ages[-1]), weight


def condensed(likelihood: Likelihood) -> Likelihood:
    """Nearly the same likelihood in a few hundred terms, however many lives there are."""
    return replace(likelihood, blocks=tuple(map(_condensed, likelihood.blocks)))


def _condensed(block: Block) -> Block:
    """The block with each narrow bin of ages as two points that keep its first three moments.

    Windows have two ages, so each cell of a finer grid becomes one window, its mean.
    """
    rows, width = block.weight.shape
    windows = len(block.columns) == 2
    if width <= (20 if windows else 4) * BINS:
        return block
    x = block.columns[0]
    cell = _bins(x)
    if windows:
        cell = cell * 1000 + np.round(4 * np.log(x - block.columns[1]).clip(-50, 50)).astype(int)
        cell = np.unique(cell, return_inverse=True)[1].reshape(x.shape)
    kinds = cell.max() + 1
    cell = cell + kinds * np.arange(rows)[:, None]

    def total(values: Array | float) -> Array:
        sums = np.bincount(cell.ravel(), (block.weight * values).ravel(), rows * kinds)
        return sums.reshape(rows, -1)

    weight = total(1.0)
    some = np.maximum(weight, 1e-300)
    # An empty bin repeats a real life, so that its terms are finite.
    means = [np.where(weight > 0, total(ages) / some, ages[:, :1]) for ages in block.columns]
    if windows:
        return replace(block, weight=weight, columns=tuple(means))
    off = x - means[0].ravel()[cell]
    square = off * off
    nodes, weight = _two_points(weight, means[0], total(square) / some, total(square * off) / some)
    return replace(block, weight=weight, columns=(nodes,))


def _two_points(weight: Array, mean: Array, variance: Array, third: Array) -> tuple[Array, Array]:
    """Return two points for each bin, and their weights, that have its central moments."""
    variance = np.maximum(variance, 1e-20)
    lean = third / variance / 2
    half = np.sqrt(variance + lean**2)
    upper = (1 - lean / half) / 2
    nodes = np.hstack([mean + lean - half, mean + lean + half])
    return nodes, np.hstack([weight * (1 - upper), weight * upper])


def _bins(x: Array) -> Array:
    """Each value's bin. No bin holds many of the values, or spans much of their range."""
    # Simulated copies are alike, so a few of them place the edges for all.
    quantiles = np.quantile(x[:3], np.linspace(0, 1, BINS))
    edges = np.append(quantiles, np.linspace(x.min(), x.max(), BINS))
    return np.searchsorted(np.sort(edges), x)
