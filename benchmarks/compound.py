"""The compound models on simulated lives: how often they are selected, and whether bounds hold."""

import argparse
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from analysis.engine import Bounds, Distribution, Fit, Lives, NoEstimate, Settings, analyze, fit
from analysis.engine.candidates import COMPOUND_FAILURES, COMPOUND_LEAD, CandidateFitter
from analysis.engine.common import Array
from analysis.engine.diagnosis.goodness import fit_test
from analysis.engine.diagnosis.screening import SUSPECT_MISFIT, worst_stretch
from analysis.engine.families import COMPOUND, SIMPLE
from analysis.engine.uncertainty.bootstrap import CensoringScheme

from .common import print_machine, print_table

TRUTHS = {
    "weibull_mixture": {
        "share": 0.12,
        "shape_1": 1.3,
        "scale_1": 100,
        "shape_2": 4,
        "scale_2": 1200,
    },
    "weibull_competing": {"shape_1": 1, "scale_1": 8000, "shape_2": 6, "scale_2": 1200},
    "weibull_limited": {"share": 0.3, "shape": 1.3, "scale": 170},
}
WATCHES = ("complete", "survivors", "late entry", "windows")
AGES = np.array([50.0, 300.0, 900.0])


def sample(truth: Distribution, units: int, watch: str, rng: np.random.Generator) -> Lives:
    """Simulated lives, watched in one of the ways of `WATCHES`."""
    entry = rng.uniform(0, 600, units) * (rng.random(units) < 0.5) * (watch == "late entry")
    age = truth.age_at(truth.cumhaz(entry) + rng.exponential(size=units))
    stop = entry + (1e9 if watch == "complete" else rng.uniform(100, 2500, units))
    if watch != "windows":
        return Lives.from_ages(np.minimum(age, stop), age <= stop, entry=entry)
    upper, stop = np.ceil(age / 100) * 100, stop // 100 * 100
    return Lives.of(np.minimum(upper - 100, stop), np.where(age <= stop, upper, np.inf)).merged()


def fits(lives: Lives, names: list[str]) -> list[Fit]:
    found = []
    for name in names:
        with suppress(NoEstimate):
            found.append(fit(lives, name))
    return sorted(found, key=lambda fitted: fitted.aicc)


def screened(lives: Lives) -> tuple[bool, bool]:
    """Whether the screen's scan passes the lives on, and whether a compound model would lead."""
    best = fits(lives, [name for name in SIMPLE if name != "weibull3"])[0]
    leads = any(rival.aicc <= best.aicc - COMPOUND_LEAD for rival in fits(lives, list(COMPOUND)))
    return worst_stretch(best) >= SUSPECT_MISFIT, leads


def plain_weibulls(watch: str, samples: int, rng: np.random.Generator) -> Iterator[Lives]:
    while samples:
        truth = Distribution.of("weibull", shape=rng.choice([0.7, 1, 2, 4]), scale=1000)
        lives = sample(truth, rng.choice([30, 60, 150, 500]), watch, rng)
        if lives.failures >= COMPOUND_FAILURES:
            samples -= 1
            yield lives


def selection(samples: int, rng: np.random.Generator) -> None:
    def row(watch: str) -> list[object]:
        start = time.process_time()
        studies = [analyze(x, Settings(brief=True)) for x in plain_weibulls(watch, samples, rng)]
        each = (time.process_time() - start) / samples
        return [watch, samples, sum(s.selected in COMPOUND for s in studies), f"{each:.2f}"]

    print_table(
        ["Plain Weibull", "Studies", "Compound selected", "Seconds each"], map(row, WATCHES)
    )


def cost(samples: int, rng: np.random.Generator) -> None:
    def seconds(lives: Lives) -> Array:
        fitter, times = CandidateFitter(lives.merged(), Settings(brief=True)), [time.process_time()]
        simple = fitter.candidates([name for name in SIMPLE if name != "weibull3"], lambda _: None)
        times.append(time.process_time())
        fitter.compounds(simple)
        return np.diff([*times, time.process_time()])

    def row(watch: str) -> list[object]:
        simple, more = 1000 * np.array([seconds(x) for x in plain_weibulls(watch, samples, rng)]).T
        return [watch, f"{simple.mean():.0f}", f"{np.median(more):.1f}", f"{more.mean():.1f}"]

    print_table(["Plain Weibull", "Simple, ms", "Added: median", "Added: mean"], map(row, WATCHES))


def screen(samples: int, rng: np.random.Generator) -> None:
    def row(name: str, many: list[Lives]) -> list[object]:
        passed, leads = np.array([screened(lives) for lives in many]).T
        return [name, len(many), passed.sum(), leads.sum(), (leads & ~passed).sum()]

    rows = [row(f"weibull, {w}", list(plain_weibulls(w, samples, rng))) for w in WATCHES]
    for name, params in TRUTHS.items():
        truth = Distribution.of(name, **params)
        many = [sample(truth, 150, WATCHES[1 + i % 3], rng) for i in range(samples)]
        rows.append(row(name, many))
    print_table(["Truth", "Samples", "Pass the scan", "Lead by 10", "Lead, and missed"], rows)


def coverage(samples: int, rng: np.random.Generator) -> None:
    def row(name: str) -> list[object]:
        truth = Distribution.of(name, **TRUTHS[name])
        many = (sample(truth, 150, WATCHES[1 + i % 3], rng) for i in range(samples))
        fitted = [one for lives in many for one in fits(lives, [name])]
        cells, true = [], truth.reliability(AGES)
        for kind in ("corrected", "lr"):
            bands = [Bounds(kind=kind).reliability(one, AGES) for one in fitted]
            cells.append(np.mean([band.lower <= true for band in bands]))
            cells.append(np.mean([band.upper >= true for band in bands]))
        tests = [fit_test(one, CensoringScheme(one.lives), 0) for one in fitted]
        cells.append(np.mean([test.ks_p < 0.05 for test in tests]))
        return [name, f"{len(fitted)} of {samples}", *(f"{cell:.1%}" for cell in cells)]

    header = ["Truth", "Fitted", "Lower holds", "Upper holds", "Plain lower", "Plain upper"]
    print_table([*header, "Rejected"], map(row, TRUTHS))


def main() -> None:
    measures = {"selection": selection, "cost": cost, "screen": screen, "coverage": coverage}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--samples", type=int, default=80, help="for each row")
    options = parser.parse_args()
    print_machine()
    measures[options.measure](options.samples, np.random.default_rng(0))


if __name__ == "__main__":
    main()
