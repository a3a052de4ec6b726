"""Which parts wear out or fail young, allowing for how many were screened."""

from __future__ import annotations

from collections import Counter
from enum import StrEnum

from django.db.models import Count, Q

from ....engine.common import SIGNIFICANCE
from ...models import Verdict
from ...models.verdicts import Hindrance
from ..standing import CURRENT


class Pattern(StrEnum):
    WEARS_OUT = "wears_out"
    FAILS_YOUNG = "fails_young"
    UNCLEAR = "unclear"


class Screen:
    """The fleet's parts, sorted into patterns and hindrances.

    The parts that were tested share one 5% chance of a false claim (Bonferroni). So do those
    `unreviewed`, so that no claim has to be taken back when their reviews finish.
    """

    def __init__(self, unreviewed: int) -> None:
        current = Verdict.objects.filter(CURRENT)
        by_hindrance = current.values_list("hindrance").annotate(Count("pk")).order_by()
        self.counts: Counter[str] = Counter(dict(by_hindrance))
        self.tested = self.counts.pop("", 0)
        self.threshold = SIGNIFICANCE / max(self.tested + unreviewed, 1)
        clear = current.filter(steady_p__lt=self.threshold).values_list("shape", flat=True)
        for shape in clear:
            self.counts[Pattern.WEARS_OUT if shape and shape > 1 else Pattern.FAILS_YOUNG] += 1
        self.counts[Pattern.UNCLEAR] = self.tested - len(clear)

    @property
    def untold(self) -> int:
        """The reviewed parts of which the records show neither pattern."""
        return sum(self.counts[kind] for kind in (Pattern.UNCLEAR, *Hindrance))

    def condition(self, kind: Pattern | Hindrance) -> Q:
        if isinstance(kind, Hindrance):
            return CURRENT & Q(hindrance=kind)
        if kind == Pattern.UNCLEAR:
            return CURRENT & Q(hindrance="") & ~Q(steady_p__lt=self.threshold)
        side = Q(shape__gt=1) if kind == Pattern.WEARS_OUT else Q(shape__lt=1)
        return CURRENT & Q(steady_p__lt=self.threshold) & side

    def of(self, verdict: Verdict) -> Pattern | Hindrance:
        """Return the pattern of a current verdict's part, or what hides it."""
        if verdict.hindrance:
            return Hindrance(verdict.hindrance)
        if verdict.shape is None or verdict.steady_p is None or verdict.steady_p >= self.threshold:
            return Pattern.UNCLEAR
        return Pattern.WEARS_OUT if verdict.shape > 1 else Pattern.FAILS_YOUNG
