"""Fitting speed beside SurPyval, reliability, lifelines and SciPy, with the answers compared.

python -m benchmarks.fitting
"""

import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import lifelines
import numpy as np
import surpyval
from reliability import Fitters
from scipy import stats

from analysis.engine import Lives, fit
from analysis.engine.uncertainty.bootstrap import CensoringScheme, refit

from .common import best_time, print_machine, print_table
from .fleets import Fleet

Pair = tuple[float, float]
QUIET = {"show_probability_plot": False, "print_results": False}
# A peer's time for the bootstrap is its mean over this many of the copies, times all of them.
COPIES, PEER_COPIES = 2000, 40


def ours(lives: Lives, family: str) -> Pair:
    """From plain arrays, as the peers start, and with the covariance."""
    fitted = fit(Lives.of(lives.lower, lives.upper, entry=lives.entry), family)
    assert fitted.covariance is not None
    first, second = fitted.params.values()
    return first, second


def with_surpyval(lives: Lives, family: str) -> Pair:
    model = surpyval.Weibull if family == "weibull" else surpyval.LogNormal
    if lives.windowed.any():
        limits = np.column_stack([lives.lower, lives.last_seen])
        params = model.fit(
            x=limits, c=np.where(lives.failed, 2 * lives.windowed, 1), tl=lives.entry
        ).params
    else:
        params = model.fit(x=lives.lower, c=(~lives.failed).astype(int)).params
    return (params[1], params[0]) if family == "weibull" else (params[0], params[1])


def with_reliability(lives: Lives, family: str) -> Pair:
    data = {"failures": lives.lower[lives.failed], "right_censored": lives.lower[~lives.failed]}
    if family == "weibull":
        weibull = Fitters.Fit_Weibull_2P(**data, **QUIET)
        return weibull.beta, weibull.alpha
    lognormal = Fitters.Fit_Lognormal_2P(**data, **QUIET)
    return lognormal.mu, lognormal.sigma


def with_lifelines(lives: Lives, family: str) -> Pair:
    model = lifelines.WeibullFitter() if family == "weibull" else lifelines.LogNormalFitter()
    if lives.windowed.any():
        model.fit_interval_censoring(lives.lower, lives.upper, entry=lives.entry)
    else:
        model.fit(lives.lower, lives.failed)
    return (model.rho_, model.lambda_) if family == "weibull" else (model.mu_, model.sigma_)


def with_scipy(lives: Lives, family: str) -> Pair:
    data = stats.CensoredData.right_censored(lives.lower, ~lives.failed)
    shape, _, scale = (stats.weibull_min if family == "weibull" else stats.lognorm).fit(
        data, floc=0
    )
    return (shape, scale) if family == "weibull" else (np.log(scale), shape)


PEERS = {
    "SurPyval": with_surpyval,
    "reliability": with_reliability,
    "lifelines": with_lifelines,
    "SciPy": with_scipy,
}
LATE_ENTRY = ("SurPyval", "lifelines")


def sample(size: int, family: str = "weibull", awkward: bool = False) -> Lives:
    lives = Fleet(family, size // 2, 0.5, awkward).draw(np.random.default_rng(size))
    if not awkward:
        return lives
    lower = lives.entry + (lives.lower - lives.entry) // 100 * 100 + 1e-3
    return Lives.of(
        np.where(lives.failed, lower, lives.lower),
        np.where(lives.failed, lower + 100, np.inf),
        entry=lives.entry,
    )


def compared(
    name: str,
    target: int,
    mine: float,
    answer: object,
    peers: dict[str, Callable[[], object]],
    scale: float = 1,
) -> list[str]:
    times = {peer: scale * best_time(work) for peer, work in peers.items()}
    gap = max(np.abs(np.divide(work(), answer) - 1).max() for work in peers.values())
    assert gap < 2e-3, f"The answers differ by {gap:.1e}"
    cells = [f"{1000 * times[peer]:,.1f}" if peer in times else "-" for peer in PEERS]
    return [
        name,
        f"{1000 * mine:,.3f}",
        *cells,
        f"{min(times.values()) / mine:,.0f}",
        str(target),
        f"{gap:.0e}",
    ]


def speeds() -> Iterator[list[str]]:
    for name, target, family, lives in (
        ("Weibull, 50 lives", 30, "weibull", sample(50)),
        ("Weibull, 1,000 lives", 30, "weibull", sample(1000)),
        ("Weibull, 100,000 lives", 10, "weibull", sample(100_000)),
        ("Lognormal, 1,000 lives", 10, "lognormal", sample(1000, "lognormal")),
        (
            "Weibull, intervals and late entry, 1,000 lives",
            10,
            "weibull",
            sample(1000, awkward=True),
        ),
    ):
        peers = {
            p: partial(work, lives, family)
            for p, work in PEERS.items()
            if p in LATE_ENTRY or not lives.entry.any()
        }
        yield compared(
            name, target, best_time(partial(ours, lives, family)), ours(lives, family), peers
        )

    lives = sample(50)
    truth = fit(lives).distribution
    copies = CensoringScheme(lives).draw(truth, COPIES, np.random.default_rng(0))
    some = [Lives.of(copies.lower[i], copies.upper[i]) for i in range(PEER_COPIES)]
    answers = [
        tuple(truth.family.params(theta).values())
        for theta in refit(truth, copies).theta.T[:PEER_COPIES]
    ]
    looped = {
        p: partial(lambda work: [work(copy, "weibull") for copy in some], work)
        for p, work in PEERS.items()
    }
    mine = best_time(lambda: refit(truth, copies))
    yield compared(
        "2,000 bootstrap refits, 50 lives", 100, mine, answers, looped, COPIES / PEER_COPIES
    )


def growth() -> Iterator[list[str]]:
    for name, family, awkward in (
        ("Weibull", "weibull", False),
        ("Lognormal", "lognormal", False),
        ("Weibull, intervals and late entry", "weibull", True),
    ):
        small, large = (sample(size, family, awkward) for size in (100_000, 1_000_000))
        times = [best_time(partial(ours, lives, family)) for lives in (small, large)]
        tracemalloc.start()
        ours(large, family)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield [name, f"{times[1]:.2f}", f"{times[1] / times[0]:.1f}", f"{peak / 2**20:.0f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_machine()
    print_table(
        ["Work (ms)", "Relweb", *PEERS, "Times faster", "Target", "Largest difference"], speeds()
    )
    print()
    print_table(["A million lives", "Seconds", "Against 100,000", "Peak MB"], growth())
