"""The systems that a trend is asked of, wherever they came from, and the answer as JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from ...engine.recurrence.histories import System
from ...engine.recurrence.mean_count import CONFIDENCE, mean_counts
from ...engine.recurrence.trend import Direction, Trend, trend_of
from ...engine.wording import recurrence as wording

USUAL_AGES = 5
NOTHING_WATCHED = (
    f"{wording.CANNOT_TELL}: the records give no span of use to count removals over. "
    "Import dated installs and removals, with meter readings."
)


@dataclass
class Row:
    """A stored unscheduled removal. `left_out` says why it is not counted, if it is not."""

    system: str
    part_id: int
    part: str
    serial: str
    date: date | None
    age: float | None
    left_out: str = ""


@dataclass
class Subject:
    """`quiet` says that a span with no removals was left out, since the log may not cover it."""

    systems: list[System]
    unit: str = ""
    noun: str = "unscheduled removal"
    age_title: str = "Age"
    notes: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    quiet: bool = False

    @cached_property
    def trend(self) -> Trend | None:
        return trend_of(self.systems) if self.systems else None

    @property
    def direction(self) -> Direction:
        return self.trend.direction if self.trend else Direction.TOO_FEW

    @property
    def sentence(self) -> str:
        if not self.trend:
            return NOTHING_WATCHED
        sentence = wording.headline(self.trend, self.noun, self.unit)
        if self.quiet:
            sentence += " This leaves out a long time with no removal on record: see the notes."
        return sentence

    def as_json(self, at: Mapping[str, float]) -> dict[str, Any]:
        """Return the whole answer. With no ages asked for, the mean count is at a few even ones."""
        trend, notes = self.trend, list(self.notes)
        if left_out := sum(bool(row.left_out) for row in self.rows):
            notes.append(f"Not counted: {left_out:,} of {len(self.rows):,} {self.noun}s on record.")
        result: dict[str, Any] = {
            "sentence": self.sentence,
            "direction": self.direction,
            "unit": self.unit,
            "confidence": CONFIDENCE,
            "systems": len(self.systems),
            "events": sum(system.count for system in self.systems),
            "watched": None,
            "mcf": {key: dict.fromkeys(("value", "se", "lower", "upper")) for key in at},
            "power_law": dict.fromkeys(("shape", "scale", "shape_bounds", "scale_bounds")),
            "laplace": dict.fromkeys(("statistic", "p")),
            "robust": dict.fromkeys(("statistic", "p", "dispersion")),
            "notes": notes,
        }
        if not trend:
            return result
        at = at or _usual_ages(trend)
        counts = mean_counts(trend.histories, at.values())
        result["mcf"] = {key: asdict(count) for key, count in zip(at, counts, strict=True)}
        result["watched"] = {"start": trend.start, "end": trend.end, "gaps": trend.unwatched}
        if trend.power_law:
            result["power_law"] = asdict(trend.power_law)
        if trend.laplace and trend.robust:
            result["laplace"] = asdict(trend.laplace)
            result["robust"] = asdict(trend.robust) | {"dispersion": trend.dispersion}
        notes += wording.cautions(trend, self.noun, self.unit)
        if any(count.value is None for count in counts):
            notes.append("There is no mean count at an age outside those that were watched.")
        return result


def _usual_ages(trend: Trend) -> dict[str, float]:
    step = (trend.end - trend.start) / USUAL_AGES
    rounded = (float(f"{trend.start + step * i:.3g}") for i in range(1, USUAL_AGES))
    ages = [age for age in rounded if trend.start < age < trend.end]
    return {f"{age:.10g}": age for age in [*ages, trend.end]}
