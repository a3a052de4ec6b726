"""What a study gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from .candidates import Candidate
from .decisions.advice import IntervalAdvice
from .decisions.cost import Replacement
from .decisions.verdict import Review
from .diagnosis.heaping import Heap
from .diagnosis.subsets import GroupTest, Subset
from .diagnosis.trend import Trend
from .estimation.mle import Fit
from .estimation.nonparametric import Steps
from .lives import Lives
from .settings import Settings
from .wording.warnings import Advice


@dataclass(frozen=True)
class Study:
    """`lives` are those fitted. `units` and `failures` also count those with no time in service."""

    settings: Settings
    lives: Lives
    units: int
    failures: int
    candidates: Mapping[str, Candidate]
    selected: str | None
    trend: Trend
    steps: Steps | None = None
    points: Steps | None = None
    replacement: tuple[Replacement, ...] = ()
    review: Review | None = None
    heaps: tuple[Heap, ...] = ()
    modes: tuple[Subset, ...] = ()
    groups: GroupTest | None = None
    warnings: tuple[Advice, ...] = ()
    advice: IntervalAdvice | None = None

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
