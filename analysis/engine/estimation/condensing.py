"""A likelihood over many lives, as nearly the same one in a few hundred terms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common import Array
from .likelihood import Block, Likelihood

BINS = 20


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
    variance = np.maximum(total(off * off) / some, 1e-20)
    lean = total(off * off * off) / some / variance / 2
    half = np.sqrt(variance + lean**2)
    upper = (1 - lean / half) / 2
    nodes = np.hstack([means[0] + lean - half, means[0] + lean + half])
    return replace(
        block, weight=np.hstack([weight * (1 - upper), weight * upper]), columns=(nodes,)
    )


def _bins(x: Array) -> Array:
    """Each value's bin. No bin holds many of the values, or spans much of their range."""
    # Simulated copies are alike, so a few of them place the edges for all.
    quantiles = np.quantile(x[:3], np.linspace(0, 1, BINS))
    edges = np.append(quantiles, np.linspace(x.min(), x.max(), BINS))
    return np.searchsorted(np.sort(edges), x)
