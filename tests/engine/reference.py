"""An independent likelihood, written on scipy.stats, and random lives of every kind."""

import numpy as np
from hypothesis import strategies
from scipy import optimize, stats

from analysis.engine import Lives, NoEstimate, fit

FAMILIES = [
    "exponential",
    "weibull",
    "lognormal",
    "normal",
    "gamma",
    "loglogistic",
    "linear_exponential",
]
KINDS = ["exact", "censored", "late", "windows", "one_shot", "mixed"]
seeds = strategies.integers(0, 10**6)
kinds = strategies.sampled_from(KINDS)
families = strategies.sampled_from(FAMILIES)


class LinearExponential:
    def __init__(self, a, b):
        self.a, self.b = a, b

    def logsf(self, t):
        return -self.a * t - self.b * t**2 / 2

    def logpdf(self, t):
        return np.log(self.a + self.b * t) + self.logsf(t)


def frozen(name, p):
    match name:
        case "exponential":
            return stats.expon(scale=p["scale"])
        case "weibull" | "weibull3":
            return stats.weibull_min(p["shape"], p.get("threshold", 0), p["scale"])
        case "lognormal":
            return stats.lognorm(p["sigma"], scale=np.exp(p["mu"]))
        case "normal":
            return stats.norm(p["mu"], p["sigma"])
        case "gamma":
            return stats.gamma(p["shape"], scale=p["scale"])
        case "loglogistic":
            return stats.fisk(p["shape"], scale=p["scale"])
    return LinearExponential(**p)


@np.errstate(all="ignore")
def loglik(name, params, lives):
    curve = frozen(name, params)
    entry, lower = (np.where(age > 0, curve.logsf(age), 0) for age in (lives.entry, lives.lower))
    window = lower + np.log(-np.expm1(curve.logsf(lives.last_seen) - lower))
    terms = np.select([lives.exact, lives.failed], [curve.logpdf(lives.lower), window], lower)
    return float(np.nan_to_num(lives.count @ (terms - entry), nan=-np.inf, posinf=-np.inf))


@np.errstate(all="ignore")
def climb(name, start, lives):
    """The highest likelihood that Nelder-Mead finds from a start."""

    def params(x):
        return {
            k: v * (1 + d) if k == "mu" else v * np.exp(d)
            for (k, v), d in zip(start.items(), x, strict=True)
        }

    result = optimize.minimize(
        lambda x: -loglik(name, params(x), lives),
        np.zeros(len(start)),
        method="Nelder-Mead",
        options={
            "initial_simplex": np.vstack([np.zeros(len(start)), 0.3 * np.eye(len(start))]),
            "maxfev": 200,
        },
    )
    return -result.fun


def random_lives(seed, kind, size=30):
    rng = np.random.default_rng(seed)
    shape = rng.choice([0.7, 1.2, 2.5, 5])
    entry = rng.uniform(0, 700, size) * (rng.random(size) < 0.6) * (kind in ("late", "mixed"))
    age = 1000 * ((entry / 1000) ** shape + rng.exponential(1, size)) ** (1 / shape)
    stop = entry + rng.uniform(100, 2500, size) + (1e12 if kind == "exact" else 0)
    lower, upper = np.minimum(age, stop), np.where(age <= stop, age, np.inf)
    if kind == "one_shot":
        return Lives.of(np.where(age <= stop, 0, stop), np.where(age <= stop, stop, np.inf))
    found = (age <= stop) & (rng.random(size) < {"windows": 1, "mixed": 0.5}.get(kind, 0))
    lower = np.where(found, np.maximum(age // 200 * 200, entry), lower)
    return Lives.of(lower, np.where(found, age // 200 * 200 + 200, upper), entry=entry)


def fit_or_none(lives, name, **options):
    try:
        return fit(lives, name, **options)
    except NoEstimate:
        return None
