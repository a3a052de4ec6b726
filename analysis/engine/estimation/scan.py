"""Maximising by brute force, for where Newton's method fails or may find the wrong peak."""

from collections.abc import Callable

import numpy as np

from ..common import Array

FIRST_POINTS, LATER_POINTS = 41, 11


def scan(heights: Callable[[Array], Array], size: int, rounds: int) -> tuple[Array, Array]:
    """The highest value of each of `size` functions on [0, 1], and where it lies.

    `heights` takes positions shaped (function, point). Each round narrows the grid around its best
    point, so a maximum on the edge is found too. The value is NaN if none could be computed.
    """
    rows = np.arange(size)
    low, high = np.zeros(size), np.ones(size)
    value, position = np.full(size, np.nan), np.full(size, 0.5)
    points = FIRST_POINTS
    for _ in range(rounds):
        grid = np.linspace(low, high, points, axis=1)
        found = heights(grid)
        best = np.where(np.isnan(found), -np.inf, found).argmax(axis=1)
        position = np.where(found[rows, best] < value, position, grid[rows, best])
        value = np.fmax(value, found[rows, best])
        low, high = (
            grid[rows, np.maximum(best - 1, 0)],
            grid[rows, np.minimum(best + 1, points - 1)],
        )
        points = LATER_POINTS
    return value, position
