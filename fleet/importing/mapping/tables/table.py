"""A life table's mapping while it is being worked out."""

from __future__ import annotations

from collections.abc import Mapping

from ...problems import Question
from ..cell_kinds import Kind
from ..layout import Layout
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE
from .numbers import same_but_for_scale

AGES = ("age", "lower", "upper", "failure_age", "survivor_age", "span")
COUNTS = ("count", "failures", "survivors", "inspected")
TOTALS = ("failed_so_far", "at_risk", "remaining")


class Table:
    """A column is free until it has a field or a doubt. `pins` are the planner's choice."""

    def __init__(self, sample: Sample, layout: Layout, pins: Mapping[SampleColumn, str]) -> None:
        self.sample, self.layout, self.pins = sample, layout, pins
        self.keys = dict(pins)
        self.doubts: dict[SampleColumn, str] = {}
        self.notes: list[str] = []
        self.inferred: dict[str, str] = {}
        self.questions: list[Question] = []

    def holder(self, key: str) -> SampleColumn | None:
        return next(iter(self.columns_of(key)), None)

    def columns_of(self, *keys: str) -> list[SampleColumn]:
        return [column for column in self.sample.columns if self.keys.get(column) in keys]

    def free(self, *kinds: Kind) -> list[SampleColumn]:
        columns = (c for c in self.sample.columns if c not in self.keys and c not in self.doubts)
        return [column for column in columns if column.kind in kinds]

    def unused(self) -> list[SampleColumn]:
        """Return the columns with values that are free or in doubt."""
        return [c for c in self.sample.columns if c.values and c not in self.keys]

    def settle(self, column: SampleColumn, key: str) -> None:
        """Give the column a field, whatever was thought of it before."""
        self.doubts.pop(column, None)
        self.move(column, key)

    def move(self, column: SampleColumn, key: str) -> None:
        if column not in self.pins:
            self.keys[column] = key

    def doubt(self, column: SampleColumn, why: str) -> None:
        if column not in self.pins:
            self.keys.pop(column, None)
            self.doubts.setdefault(column, why)

    def claim(self, column: SampleColumn, key: str) -> None:
        """Give the column a field. If another has it, only the planner can say which is right."""
        rival = self.holder(key)
        if not rival:
            self.keys[column] = key
        elif rival in self.pins or not column.values or same_but_for_scale(column, rival):
            self.keys[column] = IGNORE
        elif not rival.values:
            self.keys[rival], self.keys[column] = IGNORE, key
        else:
            label = self.layout.field(key).label.lower()
            self.doubt(column, f"could be the {label}, as {rival.title} could")
