"""The stock that meets a share of demands straight from the shelf."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..common import Array
from .scenario import Spares

MOST_DEMANDS = 2_000_000
ENOUGH_DEMANDS, ENOUGH_RUNS = 100_000, 1000


@dataclass(frozen=True)
class Stock:
    units: int
    fill_rate: float


@dataclass(frozen=True)
class Shelf:
    """`away[m]` holds, for each simulated demand of month m, how many units were then away.

    Besides those, `lost[m]` units have left the stock for good by that month.
    """

    away: tuple[Array, ...]
    target: float
    lost: tuple[int, ...]
    at_once: int = 0

    def losing(self, monthly: Array) -> Shelf:
        """Return the shelf when so many more units leave it for good at each month's start."""
        return replace(self, lost=tuple((self.lost + np.cumsum(monthly)).tolist()))

    @property
    def needed(self) -> int:
        """The least stock that gives the fill rate in every month."""
        return max(self.needed_by_month)

    @property
    def needed_by_month(self) -> list[int]:
        needed = [
            1 + int(np.quantile(away, self.target, method="inverted_cdf")) if away.size else 0
            for away in self.away
        ]
        # These demands are certain, so none of them may be the one that a fill rate lets pass.
        needed[0] = max(needed[0], self.at_once)
        return [units + lost for units, lost in zip(needed, self.lost, strict=True)]

    def fill_rates(self, stock: int) -> list[float | None]:
        """The share of each month's demands that find a spare, or None if it has no demand."""
        return [
            float((away + lost < stock).mean()) if away.size else None
            for away, lost in zip(self.away, self.lost, strict=True)
        ]

    def first_short(self, stock: int) -> int | None:
        """The first month, from 0, in which this stock misses the fill rate."""
        return next((m for m, units in enumerate(self.needed_by_month) if stock < units), None)


def shelf(
    demand: Array,
    spares: Spares,
    rng: np.random.Generator,
    at_once: int = 0,
    lengths: Array | None = None,
) -> Shelf:
    """How a stock would fare month by month, under the rules of `stock_needed`.

    `at_once` more demands come at the very start of every run. `lengths` has each month's length
    in months, where some are part months.
    """
    demand = demand.copy()
    demand[:, 0] += at_once
    # Many demands in a run say little more than a few do, so keep enough runs as well.
    enough = max(ENOUGH_DEMANDS, int(demand[:ENOUGH_RUNS].sum()))
    runs = _first_runs(demand, min(enough, MOST_DEMANDS))
    month, away = _units_away(runs, spares, rng, at_once, lengths)
    by_month = tuple(away[month == m] for m in range(demand.shape[1]))
    return Shelf(by_month, spares.fill_rate, (0,) * len(by_month), at_once)


def stock_needed(demand: Array, spares: Spares, rng: np.random.Generator) -> Stock:
    """The least stock that gives the fill rate, from simulated monthly demands, one row a run.

    A removed unit comes back after the turnaround unless it is scrapped, and scrapped units are
    not bought again. A demand is met if fewer units are away than the stock holds. The fill rate
    must hold in each year, so that easy early years cannot hide a later shortage.
    """
    month, away = _units_away(_first_runs(demand, MOST_DEMANDS), spares, rng)
    if not away.size:
        return Stock(0, 1.0)
    years = [away[month // 12 == year] for year in np.unique(month // 12)]
    units = 1 + max(
        int(np.quantile(year, spares.fill_rate, method="inverted_cdf")) for year in years
    )
    return Stock(units, min(float((year < units).mean()) for year in years))


def _first_runs(demand: Array, most: int) -> Array:
    return demand[: max(1, np.searchsorted(demand.sum(axis=1).cumsum(), most))]


def _units_away(
    demand: Array,
    spares: Spares,
    rng: np.random.Generator,
    at_once: int = 0,
    lengths: Array | None = None,
) -> tuple[Array, Array]:
    """Each demand's month, and the units that are in repair or scrapped when it comes."""
    months = demand.shape[1]
    run, month = np.divmod(np.repeat(np.arange(demand.size), demand.ravel()), months)
    within = rng.random(run.size)
    if at_once:
        within[np.arange(run.size) - np.searchsorted(run, run) < at_once] = 0
    # Runs are laid end to end, far enough apart that everything is back before the next begins.
    gap = 2 * months + spares.turnaround_months + 2
    lengths = np.ones(months) if lengths is None else lengths
    starts = np.cumsum(lengths) - lengths
    time = np.sort(run * gap + starts[month] + within * lengths[month])
    scrapped = rng.random(run.size) < spares.scrap_rate
    back = np.sort(time + np.where(scrapped, months + 1, spares.turnaround_months))
    return month, np.arange(run.size) - np.searchsorted(back, time)
