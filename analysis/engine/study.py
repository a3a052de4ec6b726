"""A whole study: fits, selection, cost, review and warnings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from .candidates import CandidateFitter
from .cautions import cautions
from .decisions.cost import AgeReplacement
from .diagnosis.heaping import find_heaps, found_at_inspection
from .diagnosis.selection import select
from .diagnosis.subsets import by_group, by_mode
from .families import COMPOUND, FAMILIES, SIMPLE
from .lives import Lives, label_key
from .results import Study
from .reviewing import reviewed
from .settings import Settings
from .wording.fits import family_name
from .wording.warnings import advice

Progress = Callable[[float, str], None]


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
    """The study of the lives. The same lives and settings always give the same numbers."""
    settings = settings or Settings()
    report = progress or (lambda share, message: None)
    counted = narrowed(lives, settings)
    labelled = counted.informative()
    fitter = CandidateFitter(labelled.merged(), settings)
    chosen = settings.chosen
    alone = chosen and not (settings.compare or settings.policy)
    names = [name for name in FAMILIES if name == chosen or (name in SIMPLE and not alone)]
    if settings.brief and chosen != "weibull3" and "weibull3" in names:
        names.remove("weibull3")

    def step(name: str) -> None:
        report(0.8 * names.index(name) / len(names), f"Fitting the {family_name(name)}")

    candidates = fitter.candidates(names, step)
    if not alone:
        candidates |= fitter.compounds(candidates)
    selected = chosen or select(candidates)
    if chosen and not candidates[chosen].fit:
        selected = None
    study = Study(
        settings,
        labelled,
        counted.units,
        counted.failures,
        candidates,
        selected,
        fitter.trend_test.trend,
    )
    report(0.8, "Reviewing the interval")
    study = reviewed(study, fitter)
    report(0.85, "Checking the records")
    study = _with_detail(study, fitter)
    return replace(
        study, warnings=tuple(advice(caution, settings.unit) for caution in cautions(study))
    )


def _with_detail(study: Study, fitter: CandidateFitter) -> Study:
    settings, fitted = study.settings, study.fit
    if not settings.brief:
        study = replace(study, steps=fitter.steps, points=fitter.points)
    if fitted is None:
        return study
    costs = AgeReplacement(fitted.distribution)
    # Subsets are small, so they get the plain two-parameter form of the family.
    family = FAMILIES[study.selected or "weibull"]
    family = FAMILIES["weibull"] if family.size == 1 or family.name in COMPOUND else family
    return replace(
        study,
        replacement=tuple(costs.best(ratio) for ratio in settings.cost_ratios),
        heaps=find_heaps(fitter.lives, (fitted.basis or fitted).distribution),
        modes=() if settings.brief else by_mode(family, study.lives),
        groups=by_group(family, study.lives),
    )
