"""A life table's sample to its mapping. A column left over that could change a life is asked."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import mean, median

from ..cell_kinds import Kind
from ..codes import STATES
from ..header_words import Tag
from ..layout import Layout
from ..sample import Sample, SampleColumn
from ..sheet_map import IGNORE, SheetMap, column_question
from ..vocabulary import squeezed
from .claims import Says, is_aside, numeric_field, said_by, speaks_of_age

AGES = ("age", "lower", "upper", "failure_age", "survivor_age")
COUNTS = ("count", "failures", "survivors", "inspected")
WINDOW_STATES = {"left", "interval", "leftcensored", "intervalcensored", "right", "rightcensored"}
ONE_STATE_WORDS = {"cens", "censor", "censoring", "censored", "event", "status", "state", "failure"}


def map_life_table(
    sample: Sample, layout: Layout, pins: Mapping[SampleColumn, str], insist: bool
) -> SheetMap | None:
    """Return the mapping. Unless the caller insists, None if no header speaks of an age."""
    table = _Table(sample, layout, pins)
    table.claim_numbers()
    table.claim_words()
    if not (insist or table.columns_of(*AGES) or table.holder("state")):
        return None
    table.settle_outcome_numbers()
    table.settle_lists()
    table.find_age()
    table.settle_limits()
    table.find_state()
    table.find_count()
    table.question_leftovers()
    if not (insist or table.columns_of(*AGES)):
        return None
    columns = [table.keys.get(column, IGNORE).replace(IGNORE, "") for column in sample.columns]
    mapping = SheetMap(layout.name, sample.header_row, columns, notes=table.notes)
    mapping.ask(*(column_question(column, why, layout) for column, why in table.doubts.items()))
    return mapping


class _Table:
    def __init__(self, sample: Sample, layout: Layout, pins: Mapping[SampleColumn, str]) -> None:
        self.sample, self.layout, self.pins = sample, layout, pins
        self.keys = dict(pins)
        self.doubts: dict[SampleColumn, str] = {}
        self.notes: list[str] = []

    def holder(self, key: str) -> SampleColumn | None:
        return next(iter(self.columns_of(key)), None)

    def columns_of(self, *keys: str) -> list[SampleColumn]:
        return [column for column in self.sample.columns if self.keys.get(column) in keys]

    def free(self, *kinds: Kind) -> list[SampleColumn]:
        columns = (c for c in self.sample.columns if c not in self.keys and c not in self.doubts)
        return [column for column in columns if column.kind in kinds]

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
        elif rival in self.pins or not column.values or _same_but_for_scale(column, rival):
            self.keys[column] = IGNORE
        elif not rival.values:
            self.keys[rival], self.keys[column] = IGNORE, key
        else:
            label = self.layout.field(key).label.lower()
            self.doubt(column, f"could be the {label}, as {rival.title} could")

    def claim_numbers(self) -> None:
        for column in self.free(Kind.NUMBER, Kind.EMPTY, Kind.TEXT):
            key = "" if is_aside(column) else numeric_field(column, self.layout)
            if column.kind == Kind.TEXT and not (key in AGES and _holds_some_numbers(column)):
                continue
            if key == "count" and _numbers_the_rows(column, least=4):
                self.keys[column] = IGNORE
            elif key and not (key in AGES and column.is_flag and len(column.figures) > 3):
                self.claim(column, key)

    def claim_words(self) -> None:
        for key in ("mode", "group", "serial"):
            field = self.layout.field(key)
            named = [c for c in self.free(*Kind) if field.fit(c.header.text)]
            if key == "mode":
                named += [c for c in self.free(Kind.TEXT) if c.header.has(Tag.MODE)]
            if named and not self.holder(key):
                self.keys[max(named, key=lambda column: field.fit(column.header.text))] = key
        states = [c for c in self.free(Kind.TEXT, Kind.NUMBER) if self._is_headed_as_state(c)]
        states.sort(key=lambda column: -column.share_known(STATES))
        if states and not self.holder("state"):
            self.keys[states[0]] = "state"

    def _is_headed_as_state(self, column: SampleColumn) -> bool:
        header = column.header
        if column.kind == Kind.NUMBER and len(column.values) > 4:
            return False
        if self.layout.field("state").fit(header.text):
            return True
        outcome = said_by(header) & {Says.FAILED, Says.SURVIVED}
        tagged = header.has(Tag.REASON, Tag.STATUS, Tag.FINDING) or bool(outcome)
        return tagged and Says.TRUNCATED not in said_by(header) and not header.has(Tag.DATE)

    def settle_outcome_numbers(self) -> None:
        """Tell what numbers under "Failed" or "Censored" are: a state, counts, or ages."""
        failures, survivors = self.holder("failures"), self.holder("survivors")
        aged = bool(self.columns_of(*AGES))
        for column, ages in ((failures, "failure_age"), (survivors, "survivor_age")):
            if not column or column in self.pins:
                continue
            words = set(column.header.words)
            counted = Says.COUNT in said_by(column.header) or self.holder("inspected")
            plural = any(word.endswith("s") for word in words - ONE_STATE_WORDS)
            two_counts = failures and survivors and not _mirror(failures, survivors)
            few = len(column.values) <= 3 and bool(words & ONE_STATE_WORDS or words >= {"code"})
            other_list = self.columns_of("failure_age", "survivor_age")
            if other_list and not counted and not (column.is_flag or _could_be_counts(column)):
                self.keys[column] = ages
                continue
            if counted or (aged and (two_counts or plural)):
                continue
            if column.is_flag or (few and len(column.figures) > len(column.values)):
                self._become_state(column)
            elif not aged and not self._unnamed_ages():
                self.keys[column] = ages
        # "Failures" beside "Number of failures" is a list of ages with their counts.
        for column in list(self.doubts):
            key = numeric_field(column, self.layout)
            rival = self.holder(key) or next(iter(self.columns_of(key[:-1] + "_age")), None)
            if key in ("failures", "survivors") and rival and not aged:
                pair = sorted((column, rival), key=lambda c: Says.COUNT in said_by(c.header))
                if [Says.COUNT in said_by(c.header) for c in pair] == [False, True]:
                    del self.doubts[column]
                    self.keys[pair[0]], self.keys[pair[1]] = key[:-1] + "_age", key

    def _become_state(self, column: SampleColumn) -> None:
        """Make the column the state. Its 1 and 0 say more than a vaguer "Status" does."""
        rival = self.holder("state")
        if rival in self.pins:
            self.keys[column] = IGNORE
            return
        if rival:
            del self.keys[rival]
        self.keys[column] = "state"

    def settle_lists(self) -> None:
        """ "Failure time" is the age of every row, unless "Suspension time" stands beside it."""
        failed, survived = self.holder("failure_age"), self.holder("survivor_age")
        if failed and not survived and not self.holder("survivors"):
            del self.keys[failed]
            self.claim(failed, "age") if failed not in self.pins else self.keys.update(self.pins)
        elif survived and (not failed or self.holder("state") or self.holder("age")):
            self.doubt(survived, "could be the ages of more units, or of the same ones")
        elif (
            failed and survived and len(failed.figures) == len(survived.figures) == self.sample.size
        ):
            self.doubt(survived, "could be a list of survivors, or when each unit was last seen")
        elif failed and not survived:
            self.move(failed, "age")
        count = self.holder("count")
        if count and self.holder("failures") and not self.holder("inspected"):
            self.doubt(count, "could be the number inspected, the number at risk or the survivors")

    def _unnamed_ages(self) -> list[SampleColumn]:
        return [
            column
            for column in self.free(Kind.NUMBER)
            if not (is_aside(column) or _numbers_the_rows(column, least=2) or column.is_flag)
            and not said_by(column.header) & {Says.TRUNCATED, Says.AT_RISK, Says.COUNT}
            and not _is_a_code(column)
        ]

    def find_age(self) -> None:
        if self.columns_of(*AGES):
            return
        columns = self._unnamed_ages()
        lone = self.free(Kind.NUMBER)
        if len(self.sample.columns) == 1 and lone and not is_aside(lone[0]):
            columns = lone
        ages = [column for column in columns if not _could_be_counts(column)] or columns
        dated = any(column.kind == Kind.DATE for column in self.sample.columns)
        if len(ages) == 1 and not (dated or _looks_like_names(ages[0])):
            self.keys[ages[0]] = "age"
            self.notes.append(f"From its cells, {ages[0].title} was taken as the age.")
        else:
            for column in columns:
                self.doubt(column, "could be the age, or a limit of it, or a name")

    def settle_limits(self) -> None:
        """A start and an end are a window, or else R's form for late entry."""
        lower, upper, age = map(self.holder, ("lower", "upper", "age"))
        if upper and not lower:
            ends = {"end", "stop", "endtime"} & set(upper.header.words)
            if age:
                self.doubt(upper, f"could be an upper limit, with {age.title} the lower one")
            elif ends or self.holder("entry"):
                self.move(upper, "age")
        if lower and not (upper or age):
            upper = self._find_upper(lower)
        other = upper or age
        if not lower or lower in self.pins:
            return
        if not other or (upper and age):
            self.doubt(lower, "could be the age at entry, or a lower limit of the age")
        elif self._is_late_entry(lower, other):
            self.keys[lower] = "entry"
            self.move(other, "age")
            self.notes.append(f"{lower.subject} was taken as the entry age.")
        elif lower not in self.doubts:
            self.move(other, "upper")

    def _find_upper(self, lower: SampleColumn) -> SampleColumn | None:
        """Return the one unnamed column that is never below the lower limit, as the upper one."""
        found = [
            column
            for column in self._unnamed_ages()
            if all(
                b is None or (a or 0) <= b
                for a, b in zip(lower.numbers, column.numbers, strict=True)
            )
        ]
        if len(found) != 1:
            return None
        self.keys[found[0]] = "upper"
        self.notes.append(f"From its cells, {found[0].title} was taken as the end of the span.")
        return found[0]

    def _is_late_entry(self, start: SampleColumn, end: SampleColumn) -> bool:
        state = self.holder("state")
        begins = {"start", "begin"} & set(start.header.words)
        if not (state and begins) or self.holder("entry"):
            return False
        if WINDOW_STATES & set(map(squeezed, state.values)):
            return False
        meanings = state.meanings(STATES, "state")
        rows = zip(start.numbers, end.numbers, meanings, strict=True)
        survivors = [(a, b) for a, b, meaning in rows if meaning == "survivor"]
        if any(a is None for a in start.numbers) or any(b in (None, a) for a, b in survivors):
            return False
        if not survivors and all(meanings):
            self.doubt(start, "could be the age at entry, or the last age known to be sound")
            return False
        return True

    def find_state(self) -> None:
        """Take a column of states whatever its header, or all the units would be failures."""
        if self.columns_of("state", "failures", "survivors", "survivor_age"):
            return
        for column in self.free(Kind.TEXT, Kind.NUMBER):
            if is_aside(column) or Says.TRUNCATED in said_by(column.header):
                continue
            worded = column.share_known(STATES) > 0.5
            if worded or (column.is_flag and len(column.values) > 1):
                self.keys[column] = "state"
                return

    def find_count(self) -> None:
        """Take unnamed whole numbers as counts if failures come singly and survivors in groups."""
        state, inspected = self.holder("state"), self.holder("inspected")
        if inspected and not self.holder("failures"):
            for column in self.free(Kind.NUMBER):
                if not is_aside(column):
                    self.doubt(column, "could be the number that failed")
        if not state or self.columns_of(*COUNTS):
            return
        meanings = state.meanings(STATES, "state")
        for column in self.free(Kind.NUMBER):
            if column.header.tags or said_by(column.header) or not _could_be_counts(column):
                continue
            rows = list(zip(column.numbers, meanings, strict=True))
            failed = [n or 0 for n, meaning in rows if meaning == "failure"]
            sound = [n or 0 for n, meaning in rows if meaning == "survivor"]
            singly = len(failed) > 4 and min(failed) == 1 and median(failed) <= 2
            if (
                singly
                and len(sound) > 2
                and min(sound) > 0
                and mean(sound) > 2 * mean(failed)
                and max(sound) > 2 * max(failed)
            ):
                self.keys[column] = "count"
                self.notes.append(f"From its cells, {column.title} was taken as the count.")
                return

    def question_leftovers(self) -> None:
        idle = [column for column in self.free(*Kind) if len(column.values) < 2]
        later = self.sample.later_values([column for column in idle if not is_aside(column)])
        for column in self.free(*Kind):
            if later.get(column.index):
                self.doubt(column, "has other values further down, which could change the lives")
            elif column.values and (why := self._objection(column)):
                self.doubt(column, why)

    def _objection(self, column: SampleColumn) -> str:
        """Return why the column could change the lives, or "" if it could not."""
        said, state = said_by(column.header), self.holder("state")
        if Says.TRUNCATED in said:
            return "speaks of truncation. Only an age at entry can be allowed for"
        if column.kind == Kind.TEXT and column.share_known(STATES) > 0.3:
            if not (is_aside(column) and max(map(len, column.values)) == 1):
                return "" if state and _agree(column, state) else "could say which units failed"
        if is_aside(column) or _numbers_the_rows(column, least=2):
            return ""
        stated = self.columns_of("state", "failures", "survivors", "survivor_age", "upper", "mode")
        if column.kind == Kind.TEXT:
            repeats = len(column.values) <= max(2, 0.5 * column.values.total())
            if self._is_headed_as_state(column) or (
                repeats and not stated and len(column.values) > 1
            ):
                return "could say which units failed"
            return ""
        if Says.AT_RISK in said:
            return "" if self._follows_from_counts(column) else "could give the number of survivors"
        if state and column.is_flag and (column.texts == state.texts or _mirror(column, state)):
            return ""
        if _is_a_code(column) and (not stated or column.is_flag):
            return "could say which units failed, or how many a row stands for"
        if set(column.figures) == {1}:
            return ""
        counted = self.holder("count") or (self.holder("failures") and self.holder("survivors"))
        if _could_be_counts(column) and not (counted or self.holder("inspected")):
            return "could be a number of units"
        return "could be an age, or a limit of one" if self._could_be_an_age(column) else ""

    def _follows_from_counts(self, at_risk: SampleColumn) -> bool:
        counts = [column.numbers for column in self.columns_of("failures", "survivors")]
        leaving = [sum(number or 0 for number in row) for row in zip(*counts, strict=True)]
        return bool(counts) and at_risk.numbers == [sum(leaving[i:]) for i in range(len(leaving))]

    def _could_be_an_age(self, column: SampleColumn) -> bool:
        ages = self.columns_of(*AGES)
        if any(_same_but_for_scale(column, age) for age in ages):
            return False
        if speaks_of_age(column.header):
            return True
        for age in ages:
            rows = zip(column.numbers, age.numbers, strict=True)
            pairs = [(a, b) for a, b in rows if a is not None and b is not None]
            if len(pairs) < len(column.figures) or len(pairs) < len(age.figures):
                # It is a list of its own, or has gaps as an open end has.
                return True
            entry = all(0 <= a <= b for a, b in pairs) and any(a > 0.05 * b for a, b in pairs)
            limit = all(a >= b for a, b in pairs) and not _looks_like_names(column)
            if entry or (limit and len(column.values) > 1):
                return True
        return False


def _holds_some_numbers(column: SampleColumn) -> bool:
    return bool(column.figures) or (
        not column.share_known(STATES)
        and column.header.only(*Tag)
        and len(column.values) == column.values.total()
    )


def _numbers_the_rows(column: SampleColumn, least: int) -> bool:
    figures = column.figures
    counted = [figures[0] + step for step in range(len(figures))] if figures else []
    return (
        len(figures) >= least
        and figures == counted
        and len(column.sample.columns) > 1
        and figures[0] <= 1
    )


def _is_a_code(column: SampleColumn) -> bool:
    small = column.is_whole and max(map(abs, column.figures), default=0) < 10
    return small and 1 < len(column.values) <= 3 and column.values.total() > len(column.values)


def _could_be_counts(column: SampleColumn) -> bool:
    figures = column.figures
    return column.is_whole and 0 <= min(figures) <= 20 and median(figures) <= 100


def _looks_like_names(column: SampleColumn) -> bool:
    """Return whether numbers are too long and too alike to be ages, as serials are."""
    figures = column.figures
    if not (column.is_whole and len(figures) > 3 and min(figures) >= 1000):
        return any(text[0] == "0" and text.isdigit() and len(text) > 1 for text in column.values)
    return max(figures) < 1.1 * min(figures) and len(column.values) == len(figures)


def _same_but_for_scale(one: SampleColumn, other: SampleColumn) -> bool:
    """Return whether two columns are the same figures, perhaps in another unit such as days."""
    pairs = list(zip(one.numbers, other.numbers, strict=True))
    if len(pairs) < 3 or any((a is None) != (b is None) for a, b in pairs):
        return one.texts == other.texts
    ratios = [a / b for a, b in pairs if a and b]
    return len(ratios) > 0.9 * len(one.figures) and max(ratios) < 1.002 * min(ratios)


def _mirror(one: SampleColumn, other: SampleColumn) -> bool:
    """Return whether one flag is set exactly where the other is not."""
    pairs = zip(one.numbers, other.numbers, strict=True)
    return one.is_flag and other.is_flag and all((a or 0) + (b or 0) == 1 for a, b in pairs)


def _agree(one: SampleColumn, other: SampleColumn) -> bool:
    pairs = zip(one.meanings(STATES), other.meanings(STATES, "state"), strict=True)
    return all((a == "survivor") == (b == "survivor") for a, b in pairs if a and b)
