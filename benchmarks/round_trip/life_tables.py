"""Simulated life tables, each with the lives that it holds."""

from collections import Counter
from enum import StrEnum, auto
from itertools import zip_longest
from random import Random

from .habits import TICKS, Style, pick
from .tables import Cell, Column, Row, Table, Use
from .truth import Life
from .words import Vocabulary


class Form(StrEnum):
    STATES = auto()
    MODES = auto()
    FAILURES_ONLY = auto()
    PLUS_MARKS = auto()
    TWO_LISTS = auto()
    TWO_COUNTS = auto()
    WINDOWS = auto()
    INSPECTIONS = auto()


class Coding(StrEnum):
    WORDS = auto()
    ONE_IS_FAILED = auto()
    ONE_IS_CENSORED = auto()
    YES_IS_FAILED = auto()
    TWO_IS_FAILED = auto()


FORMS = {
    Form.STATES: 56,
    Form.MODES: 5,
    Form.FAILURES_ONLY: 6,
    Form.PLUS_MARKS: 5,
    Form.TWO_LISTS: 7,
    Form.TWO_COUNTS: 7,
    Form.WINDOWS: 10,
    Form.INSPECTIONS: 4,
}
CODINGS = {
    Coding.WORDS: 60,
    Coding.ONE_IS_FAILED: 18,
    Coding.ONE_IS_CENSORED: 10,
    Coding.YES_IS_FAILED: 9,
    Coding.TWO_IS_FAILED: 3,
}


class LifeTableWriter:
    def __init__(self, rng: Random, style: Style, words: Vocabulary) -> None:
        self.rng, self.words, self.ticks = rng, words, TICKS[style.precision]
        self.form, self.coding = pick(rng, FORMS), pick(rng, CODINGS)
        self.age = Column(f"age {style.unit}")
        self.scale, self.shape = rng.uniform(400, 4000), rng.uniform(1, 4)
        self.lives: Counter[Life] = Counter()

    def table(self) -> Table:
        """Return the table, having put its lives in `lives`."""
        match self.form:
            case Form.TWO_LISTS:
                rows = self._two_lists()
            case Form.TWO_COUNTS | Form.INSPECTIONS:
                rows = self._counts()
            case Form.WINDOWS:
                rows = self._windows()
            case _:
                rows = self._one_a_row()
        columns = list(rows[0])
        if self.form != Form.WINDOWS and self.rng.random() < 0.3:
            self.rng.shuffle(columns)
        return Table("Data", columns, rows)

    def _ages(self) -> list[tuple[int, bool]]:
        """Return ages in ticks, each with whether it is a failure. There are some of both."""
        rng, ages = self.rng, []
        for number in range(rng.randint(10, 60)):
            life = rng.weibullvariate(self.scale, self.shape)
            watched = rng.uniform(0.2, 2) * self.scale
            failed = number < 3 or (number > 4 and life < watched)
            ages.append((round((5 + min(life, watched)) * self.ticks), failed))
        rng.shuffle(ages)
        return sorted(ages) if rng.random() < 0.5 else ages

    def _add(self, lower: int, upper: int | None, count: int = 1, entry: int = 0) -> None:
        if count:
            self.lives[Life("", "", entry, lower, upper).rounded(self.ticks)] += count

    def _one_a_row(self) -> list[Row]:
        rng, rows = self.rng, []
        stated = self.form == Form.STATES
        counted, late = stated and rng.random() < 0.3, stated and rng.random() < 0.18
        named, moded = not counted and rng.random() < 0.35, stated and rng.random() < 0.15
        serial_form, first = rng.choice(["P{}", "SN-{}", "{}"]), rng.randint(1000, 8000)
        for number, (age, broke) in enumerate(self._ages()):
            failed = broke or self.form == Form.FAILURES_ONLY
            count = rng.choice([1, 1, 2, 3] if failed else [1, 2, 5, 12, 20]) if counted else 1
            entry = round(age * rng.uniform(0.1, 0.8)) if late and rng.random() < 0.6 else 0
            row: Row = {}
            if named:
                row[Column("serial")] = serial_form.format(first + 3 * number)
            if late:
                row[Column("entry")] = Use(entry)
            row[self.age] = Use(age, "+" if self.form == Form.PLUS_MARKS and not failed else "")
            if stated:
                row |= self._state(failed)
            if counted:
                row[Column("count")] = count
            if moded or self.form == Form.MODES:
                sound = rng.choice(["", "N/A"]) if moded else self.words.code("fitted")
                row[Column("mode")] = self.words.any_code("symptom") if failed else sound
            rows.append(row)
            self._add(age, age if failed else None, count, entry)
        return rows

    def _state(self, failed: bool) -> Row:
        match self.coding:
            case Coding.WORDS:
                return {Column("state"): self.words.code("failed" if failed else "survived")}
            case Coding.ONE_IS_FAILED:
                return {Column("failed"): int(failed)}
            case Coding.ONE_IS_CENSORED:
                return {Column("censored"): int(not failed)}
            case Coding.YES_IS_FAILED:
                return {Column("failed"): self.words.code("yes" if failed else "no")}
            case Coding.TWO_IS_FAILED:
                return {Column("state"): 2 if failed else 1}

    def _two_lists(self) -> list[Row]:
        ages = self._ages()
        for age, failed in ages:
            self._add(age, age if failed else None)
        failures: list[Cell] = [Use(age) for age, failed in ages if failed]
        survivors: list[Cell] = [Use(age) for age, failed in ages if not failed]
        return [
            {Column("failure ages"): failure, Column("survivor ages"): survivor}
            for failure, survivor in zip_longest(failures, survivors, fillvalue="")
        ]

    def _grid(self) -> list[int]:
        step = self.rng.choice([100, 150, 250, 500]) * self.ticks
        return [step * i for i in range(1, self.rng.randint(6, 13))]

    def _counts(self) -> list[Row]:
        rows: list[Row] = []
        for number, age in enumerate(self._grid()):
            failures, survivors = self.rng.randint(number // 2, number + 2), self.rng.randint(0, 30)
            self._add(age, None, survivors)
            if self.form == Form.INSPECTIONS:
                self._add(age, None)
                self._add(0, age, failures)
                counts = {"inspected": failures + survivors + 1, "failures": failures}
            else:
                self._add(age, age, failures)
                counts = {"failures": failures, "survivors": survivors}
            rows.append({self.age: Use(age)} | {Column(key): n for key, n in counts.items()})
        return rows

    def _windows(self) -> list[Row]:
        grid, open_end = self._grid(), self.rng.choice(["", "", "*", "inf"])
        rows: list[Row] = []
        for lower, upper in zip([0, *grid], [*grid, None], strict=True):
            count = self.rng.randint(1, 15) if upper else self.rng.randint(10, 80)
            self._add(lower, upper, count)
            rows.append(
                {
                    Column("lower"): "*" if lower == 0 and open_end == "*" else Use(lower),
                    Column("upper"): Use(upper) if upper else open_end,
                    Column("count"): count,
                }
            )
        return rows
