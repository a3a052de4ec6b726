"""The two ages that a policy or a change sets, so that they can be compared."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from fleet.models import IntervalChange


class HasIntervals(Protocol):
    @property
    def interval(self) -> float | None: ...

    @property
    def first_interval(self) -> float | None: ...


class Ages(NamedTuple):
    """The interval, and the age of the first task, which is the same unless it is set apart."""

    interval: float
    first: float

    @classmethod
    def of(cls, source: HasIntervals) -> Ages:
        assert source.interval
        return cls(source.interval, source.first_interval or source.interval)

    @classmethod
    def stated(cls, values: Mapping[str, Any]) -> Ages:
        """From a stored policy or review."""
        return cls(values["interval"], values.get("first_interval") or values["interval"])

    @classmethod
    def before(cls, change: IntervalChange) -> Ages:
        """What was in force before a change that was not the part's first."""
        assert change.previous
        proposal = getattr(change, "proposal", None)
        if proposal and proposal.study.facts["policy"]["interval"] == change.previous:
            return cls.stated(proposal.study.facts["policy"])
        others = change.part.intervals.filter(applied=True, effective__lte=change.effective)
        earlier = others.exclude(pk=change.pk).order_by("effective", "pk").last()
        return cls(change.previous, (earlier and earlier.first_interval) or change.previous)

    @property
    def first_interval(self) -> float | None:
        """The first age as it is stored: None unless it differs."""
        return None if self.first == self.interval else self.first

    def exceeds(self, other: Ages) -> bool:
        """Whether either task would come later than under the other."""
        return self.interval > other.interval or self.first > other.first

    def capped(self, other: Ages) -> Ages:
        return Ages(min(self.interval, other.interval), min(self.first, other.first))
