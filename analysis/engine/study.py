"""A whole study: fits, selection, cost, review and warnings."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from .candidates import Candidate, CandidateFitter, plausible, select
from .common import MIN_FAILURES
from .decisions.cost import AgeReplacement, Replacement
from .decisions.review import Review, review
from .diagnosis.heaping import Heap, find_heaps, found_at_inspection
from .diagnosis.subsets import GroupTest, Subset, by_group, by_mode
from .estimation.mle import Fit
from .estimation.nonparametric import Steps
from .families import FAMILIES
from .lives import Lives, label_key
from .settings import Settings
from .wording.review import family_name
from .wording.warnings import Advice, advise

Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Study:
    """`lives` are those fitted. `units` and `failures` also count those with no time in service."""

    settings: Settings
    lives: Lives
    units: int
    failures: int
    candidates: Mapping[str, Candidate]
    selected: str | None
    trend: str
    steps: Steps | None = None
    points: Steps | None = None
    replacement: tuple[Replacement, ...] = ()
    review: Review | None = None
    heaps: tuple[Heap, ...] = ()
    modes: tuple[Subset, ...] = ()
    groups: GroupTest | None = None
    warnings: tuple[Advice, ...] = ()

    @property
    def best(self) -> Candidate | None:
        """The selected family's outcome; with Weibayes it may hold bounds and no fit."""
        name = self.selected or self.settings.chosen
        return self.candidates[name] if name else None

    @property
    def fit(self) -> Fit | None:
        return self.best.fit if self.best else None

    @property
    def failed_on_fit(self) -> int:
        return self.failures - self.lives.failures


def narrowed(lives: Lives, settings: Settings) -> Lives:
    """The lives that the settings ask about. Raises ValueError for an unknown mode or group."""
    for kind, wanted in (("group", settings.group), ("mode", settings.mode)):
        if wanted is None:
            continue
        known = lives.groups if kind == "group" else lives.modes
        matches = [name for name in known if name == wanted] or [
            name for name in known if label_key(name) == label_key(wanted)
        ]
        if len(matches) != 1:
            names = ", ".join(name for name in known[:20] if name) or "none"
            raise ValueError(f"These lives have no {kind} {wanted!r}. They have: {names}.")
        name = matches[0]
        lives = lives.where(lives.group == name) if kind == "group" else lives.for_mode(name)
    return found_at_inspection(lives, settings.inspection_ages)


def analyze(
    lives: Lives, settings: Settings | None = None, progress: Progress | None = None
) -> Study:
    """Study the lives. The same lives and settings always give the same numbers."""
    settings = settings or Settings()
    report = progress or (lambda share, message: None)
    counted = narrowed(lives, settings)
    labelled = counted.informative()
    bench = CandidateFitter(labelled.merged(), settings)
    chosen = settings.chosen
    names = [chosen] if chosen and not (settings.compare or settings.policy) else list(FAMILIES)
    if settings.brief and chosen != "weibull3" and "weibull3" in names:
        names.remove("weibull3")

    def step(name: str) -> None:
        report(0.8 * names.index(name) / len(names), f"Fitting the {family_name(name)}")

    candidates = bench.candidates(names, step)
    selected = (chosen if candidates[chosen].fit else None) if chosen else select(candidates)
    study = Study(
        settings, labelled, counted.units, counted.failures, candidates, selected, bench.trend[0]
    )
    if settings.policy:
        report(0.8, "Reviewing the interval")
        verdict = review(
            settings.policy,
            bench.lives,
            study.fit,
            _witnesses(study, bench),
            shape=settings.shape,
            seed=settings.seed,
        )
        study = replace(study, review=verdict)
    report(0.85, "Checking the records")
    study = _with_detail(study, bench)
    return replace(study, warnings=tuple(advise(study)))


def _witnesses(study: Study, bench: CandidateFitter) -> dict[str, Fit]:
    """The fits that must all agree to an extension."""
    settings, best = study.settings, study.best
    if settings.shape is not None and study.lives.failures < MIN_FAILURES:
        return {best.name: best.fit} if best and best.fit and not best.rejected else {}
    candidates = dict(study.candidates)
    assumed = (settings.shape, settings.threshold, settings.given) != (None, None, None)
    if assumed and settings.chosen:
        # An assumed parameter must not silence the same family fitted freely.
        candidates[settings.chosen] = bench.candidate(settings.chosen, as_chosen=False)
    return plausible(candidates)


def _with_detail(study: Study, bench: CandidateFitter) -> Study:
    settings, fitted = study.settings, study.fit
    if not settings.brief:
        study = replace(study, steps=bench.steps, points=bench.points)
    if fitted is None:
        return study
    costs = AgeReplacement(fitted.distribution)
    # Subsets are small, so they get the plain two-parameter form of the family.
    family = FAMILIES[study.selected or "weibull"]
    family = FAMILIES["weibull"] if family.size == 1 else family
    return replace(
        study,
        replacement=tuple(costs.best(ratio) for ratio in settings.cost_ratios),
        heaps=find_heaps(bench.lives, (fitted.basis or fitted).distribution),
        modes=() if settings.brief else by_mode(family, study.lives),
        groups=by_group(family, study.lives),
    )
