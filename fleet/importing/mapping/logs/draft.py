"""A log's mapping while it is being worked out."""

from __future__ import annotations

from collections.abc import Sequence

from ...problems import Question
from ..cell_kinds import Kind
from ..layout import LayoutName
from ..sample import Sample, SampleColumn
from .roles import NOTHING, Holds, Role, Side


class Draft:
    """A column is free until it has a role or a doubt. `pinned` ones are the planner's choice."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.layout = ""
        self.roles: dict[SampleColumn, Role] = {}
        self.pinned: set[SampleColumn] = set()
        # Why each of these columns is asked about.
        self.doubts: dict[SampleColumn, str] = {}
        self.questions: list[Question] = []
        self.notes: list[str] = []
        # What the history showed some codes to mean, keyed as answers are.
        self.codes: dict[str, str] = {}
        # The aircraft of every row, where no column gives it.
        self.aircraft = ""
        # The sample's rows that are not cancelled.
        self.rows: Sequence[int] = range(sample.size)

    @property
    def is_periods(self) -> bool:
        return self.layout == LayoutName.PERIODS

    @property
    def is_changes(self) -> bool:
        return self.layout == LayoutName.CHANGES

    def all(self, *holds: Holds) -> list[SampleColumn]:
        """Return the columns that hold any of these, from left to right."""
        found = [column for column, role in self.roles.items() if role.holds in holds]
        return sorted(found, key=lambda column: column.index)

    def one(self, holds: Holds, side: Side | None = None) -> SampleColumn | None:
        """Return the column that holds this for a side, or else for either side."""
        columns = self.all(holds)
        for wanted in (side, Side.ANY):
            for column in columns:
                if wanted is None or self.roles[column].side == wanted:
                    return column
        return None

    def free(self, *kinds: Kind) -> list[SampleColumn]:
        """Return the free columns of these kinds."""
        return [
            column
            for column in self.sample.columns
            if column not in self.roles and column not in self.doubts and column.kind in kinds
        ]

    def assign(self, column: SampleColumn, role: Role) -> None:
        self.roles[column] = role

    def infer(self, column: SampleColumn, role: Role, what: str) -> None:
        """Give a column a role on the evidence of its cells, and say so."""
        self.roles[column] = role
        self.notes.append(f"From its cells, {column.title} was taken as {what}.")

    def set_side(self, column: SampleColumn, side: Side) -> None:
        self.roles[column] = self.roles[column]._replace(side=side)

    def release(self, column: SampleColumn) -> None:
        if column not in self.pinned:
            self.roles.pop(column, None)

    def ignore(self, column: SampleColumn) -> None:
        if column not in self.pinned:
            self.roles[column] = NOTHING

    def doubt(self, column: SampleColumn, why: str) -> None:
        """Ask what a column holds. `why` ends a sentence that begins with its title."""
        if column not in self.pinned:
            self.roles.pop(column, None)
            self.doubts.setdefault(column, why)

    def names(self, holds: Holds, side: Side | None = None) -> list[str]:
        """Return each row's name of that kind, which is "" where there is no such column."""
        column = self.one(holds, side)
        return column.names if column else [""] * self.sample.size

    def owners(self, holds: Holds) -> list[str] | None:
        """Return whose meter each row would show, or None if the sheet does not say."""
        if holds == Holds.ENGINE_METER:
            column = self.one(Holds.ENGINE)
        else:
            column = self.one(Holds.MSN) or self.one(Holds.AIRCRAFT)
            if not column and self.aircraft:
                return [self.aircraft] * self.sample.size
        return column.names if column else None
