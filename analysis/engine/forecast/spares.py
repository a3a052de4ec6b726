"""The stock that meets a share of demands straight from the shelf."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common import Array
from .scenario import Spares

MOST_DEMANDS = 2_000_000


@dataclass(frozen=True)
class Stock:
    units: int
    fill_rate: float


def stock_needed(demand: Array, spares: Spares, rng: np.random.Generator) -> Stock:
    """The least stock that gives the fill rate, from simulated monthly demands, one row a run.

    A removed unit comes back after the turnaround unless it is scrapped, and scrapped units are
    not bought again. A demand is met if fewer units are away than the stock holds. The fill rate
    must hold in each year, so that easy early years cannot hide a later shortage.
    """
    months = demand.shape[1]
    demand = demand[: max(1, np.searchsorted(demand.sum(axis=1).cumsum(), MOST_DEMANDS))]
    run, month = np.divmod(np.repeat(np.arange(demand.size), demand.ravel()), months)
    if not run.size:
        return Stock(0, 1.0)
    # Runs are laid end to end, far enough apart that everything is back before the next begins.
    gap = 2 * months + spares.turnaround_months + 2
    time = np.sort(run * gap + month + rng.random(run.size))
    scrapped = rng.random(run.size) < spares.scrap_rate
    back = np.sort(time + np.where(scrapped, months + 1, spares.turnaround_months))
    away = np.arange(run.size) - np.searchsorted(back, time)
    years = [away[month // 12 == year] for year in np.unique(month // 12)]
    units = 1 + max(
        int(np.quantile(year, spares.fill_rate, method="inverted_cdf")) for year in years
    )
    return Stock(units, min(float((year < units).mean()) for year in years))
