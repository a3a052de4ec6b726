"""Which level of which factor, if any, has another life than the rest.

The chance of naming something by mistake is shared equally between the factors, and within a
factor between its levels (Bonferroni). A level must pass two tests at its share. The log-rank test
holds whatever the distribution, and the Weibull's allows for failures found only at inspections.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, ndtri

from ...common import SIGNIFICANCE, Array, Unfittable
from ...estimation.regression import Surface
from ...lives import Lives
from .factor import Factor
from .log_rank import RiskSets, Tally, tally_within
from .regression import Term, informative, regress

# The promise is 5%. The rest is kept for what is approximate in the tests.
FALSE_ALARMS = 0.04
CONFIDENCE = 0.9
POWER = 0.8
MOST_FINDINGS = 3
# Ratios are fitted for this many levels of a factor, the most unusual first.
MOST_RATIOS = 6
# With this many failures on both sides, the standard error gives the bounds as well as a profile.
MANY_FAILURES = 100
# Another factor goes together with a level if it predicts this share of who is in the level.
TOGETHER = 0.8
# There are too few failures if even this ratio of failure rates could be missed everywhere.
GROSS_RATIO = 10.0
# Blanks in no more than this share of the units, and of the failures, can do little harm.
FEW_BLANKS = 0.02


@dataclass(frozen=True, eq=False)
class Contrast:
    """One level against the other known levels of its factor."""

    factor: Factor
    code: int
    tally: Tally
    failures: int
    # How many tests its p-value is multiplied by.
    tries: int
    # The Weibull's log ratio of lives, if it was fitted, and its likelihood-ratio p-value.
    term: Term | None = None
    weibull_p: float = 1.0

    @property
    def level(self) -> str:
        return self.factor.level(self.code)

    @property
    def members(self) -> Array:
        members: Array = self.factor.values == self.code
        return members

    @property
    def shorter(self) -> bool:
        return self.tally.observed > self.tally.expected

    @property
    def p(self) -> float:
        """Return the p-value, corrected for all that was tried."""
        return min(1.0, self.tries * max(self.tally.p, self.weibull_p))


@dataclass(frozen=True)
class Finding:
    contrast: Contrast
    # The factors that could as well be the cause.
    rivals: tuple[str, ...]


@dataclass(frozen=True)
class Screen:
    failures: int
    # Every level of the factors that could be compared, in the factors' order.
    contrasts: tuple[Contrast, ...]
    findings: tuple[Finding, ...]
    # The factors that have no two levels in service at the age of any failure.
    not_compared: tuple[str, ...]
    # For each factor, the ratio of lives nearest 1 that its best-covered level would show four
    # times in five. A factor with too few failures has none.
    detectable: dict[str, float]


def screen(
    lives: Lives, factors: Sequence[Factor], background: Sequence[Factor] = (), ratios: bool = True
) -> Screen:
    """Return the screen of factors of names.

    A `background` factor is never named, but may be a finding's rival. Without `ratios`, only the
    levels that could be named are fitted, and they get no bounds from a profile.
    """
    used = informative(lives)
    lives = lives.where(used)
    factors, background = ([one.where(used) for one in some] for some in (factors, background))
    by_factor = {factor.name: _contrasts(lives, factor) for factor in factors}
    compared = {name: found for name, found in by_factor.items() if found}
    contrasts: list[Contrast] = []
    for found in compared.values():
        for rank, contrast in enumerate(found):
            contrast = replace(contrast, tries=contrast.tries * len(compared))
            if rank < MOST_RATIOS and (ratios or contrast.tries * contrast.tally.p <= FALSE_ALARMS):
                contrast = _with_ratio(lives, contrast, ratios)
            contrasts.append(contrast)
    return Screen(
        lives.failures,
        tuple(contrasts),
        _findings(lives, contrasts, [*factors, *background]),
        tuple(name for name in by_factor if name not in compared),
        _detectable(lives, contrasts),
    )


def follows_outcome(lives: Lives, known: Array) -> bool:
    """Return whether the lives that have a value fail at another rate than those with none."""
    units, failures = lives.count[~known].sum(), lives.count[~known & lives.failed].sum()
    if units <= FEW_BLANKS * lives.units and failures <= FEW_BLANKS * lives.failures:
        return False
    used = informative(lives)
    return RiskSets(lives.where(used)).tally(known[used]).p < 2 * SIGNIFICANCE


def _contrasts(lives: Lives, factor: Factor) -> list[Contrast]:
    """Return a factor's levels, the most unusual first, or none if nothing can be compared."""
    known, codes = lives.where(factor.known), factor.values[factor.known]
    present = np.unique(codes).tolist()
    risk_sets, failures = RiskSets(known), np.bincount(codes, known.count * known.failed)
    # Of two levels, each against the other is the same test.
    tries = 1 if len(present) == 2 else len(present)
    found = [
        Contrast(factor, code, risk_sets.tally(codes == code), int(failures[code]), tries)
        for code in present
    ]
    if not any(contrast.tally.failures for contrast in found):
        return []
    if len(found) == 2:
        return sorted(found, key=lambda contrast: not contrast.shorter)
    return sorted(found, key=lambda contrast: contrast.tally.p)


def _with_ratio(lives: Lives, contrast: Contrast, profile: bool) -> Contrast:
    known = lives.where(contrast.factor.known)
    inside = Factor("inside", contrast.members[contrast.factor.known].astype(float))
    few = min(contrast.failures, known.failures - contrast.failures) < MANY_FAILURES
    try:
        fit = regress(known, [inside], CONFIDENCE, profile and few)
        pooled = _pooled(known)
    except Unfittable:
        return contrast
    term = fit.terms[0]
    if term.coefficient is None:
        agrees = (term.upper if contrast.shorter else term.lower) is not None
    else:
        agrees = (term.coefficient < 0) == contrast.shorter
    p = float(chdtrc(1, max(0.0, 2 * (fit.loglik - pooled[0])))) if agrees else 1.0
    return replace(contrast, term=term, weibull_p=p)


def _pooled(lives: Lives) -> tuple[float, float]:
    """Return the log-likelihood and the shape of one Weibull for all."""
    peak = Surface(lives, np.ones((len(lives), 1))).peak()
    return peak.loglik, peak.shape


def _findings(
    lives: Lives, contrasts: list[Contrast], factors: list[Factor]
) -> tuple[Finding, ...]:
    """Return the strongest level, and then each that still stands out within those before it."""
    passed = [contrast for contrast in contrasts if contrast.p <= FALSE_ALARMS]
    # Of two levels, the shorter-lived comes first and speaks for both.
    passed.sort(key=lambda contrast: float(f"{contrast.tries * contrast.tally.p:.6g}"))
    findings: list[Finding] = []
    strata = np.zeros(len(lives), int)
    for contrast in passed:
        within = _within(lives, contrast, strata)
        same_way = (within.observed > within.expected) == contrast.shorter
        if len(findings) < MOST_FINDINGS and same_way and contrast.tries * within.p <= FALSE_ALARMS:
            findings.append(Finding(contrast, _rivals(lives, contrast, passed, factors)))
            strata = 2 * strata + contrast.members
    return tuple(findings)


def _within(lives: Lives, contrast: Contrast, strata: Array) -> Tally:
    return tally_within(lives, contrast.members, contrast.factor.known, strata)


def _rivals(
    lives: Lives, found: Contrast, passed: list[Contrast], factors: list[Factor]
) -> tuple[str, ...]:
    """Return the factors that go together with a level, or within which it no longer shows."""
    rivals = []
    for factor in factors:
        if factor is found.factor:
            continue
        share = _predicted_share(lives, found, factor)
        suspects = [other.members for other in passed if other.factor is factor]
        if share > TOGETHER / 4:
            suspects.append(factor.values)
        if share >= TOGETHER or any(_within(lives, found, s).p > SIGNIFICANCE for s in suspects):
            rivals.append(factor.name)
    return tuple(rivals)


def _predicted_share(lives: Lives, found: Contrast, factor: Factor) -> float:
    """Return how well a factor's levels predict membership of a level: the adjusted R squared."""
    rows = found.factor.known
    _, codes = np.unique(factor.values[rows], return_inverse=True)
    count, inside = lives.count[rows], found.members[rows]
    sizes, members = np.bincount(codes, count), np.bincount(codes, count * inside)
    units = sizes.sum()
    if units <= sizes.size:
        return 0.0
    within = (members * (1 - members / sizes)).sum() / (units - sizes.size)
    overall = members.sum() * (1 - members.sum() / units) / (units - 1)
    return float(1 - within / overall)


def _detectable(lives: Lives, contrasts: list[Contrast]) -> dict[str, float]:
    """Return each factor's detectable ratio of lives, by Schoenfeld's formula for the log-rank."""
    try:
        _, shape = _pooled(lives)
    except Unfittable:
        return {}
    ratios: dict[str, float] = {}
    for contrast in contrasts:
        needed = ndtri(1 - FALSE_ALARMS / contrast.tries / 2) + ndtri(POWER)
        spread = np.sqrt(contrast.tally.variance)
        if needed < spread * np.log(GROSS_RATIO):
            ratio, name = float(np.exp(-needed / spread / shape)), contrast.factor.name
            ratios[name] = max(ratio, ratios.get(name, 0.0))
    return ratios
