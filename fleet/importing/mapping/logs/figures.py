"""What a log's numbers are: meters or ages, at install or at removal, and in what unit."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from itertools import permutations
from typing import NamedTuple

from ....terms import METERS, UNITS, Unit
from ...problems import Question
from ..cell_kinds import Kind
from ..header_words import Tag
from ..layout import LayoutName
from ..sample import SampleColumn
from . import behaviour
from .behaviour import LARGEST_CODE, LONGEST_LIFE, Likeness, MeterTest, at, close, gains, keeps_pace
from .claims import MEASURE_TAGS, SIDE_TAGS, measures_use, side_of
from .draft import Draft
from .history import History, row_days
from .lone_ages import Use, age_at_removal
from .roles import AGES, FIGURES, GAUGES, Holds, Role, Side

MOST_TRIED = 12
WHAT = {
    Holds.TSN: "the time since new",
    Holds.TSO: "the time since overhaul",
    Holds.TSI: "the time since install",
    Holds.METER: "the aircraft's meter",
    Holds.ENGINE_METER: "the engine's meter",
}


class Counter(NamedTuple):
    """The columns that give one counter at install and at removal. They may be the same one."""

    on: SampleColumn
    off: SampleColumn


class Figures:
    """Works through a draft's numeric columns, the surest first."""

    def __init__(self, draft: Draft, history: History) -> None:
        self.draft, self.history = draft, history
        self.periods = draft.layout == LayoutName.PERIODS
        self.changes = draft.layout == LayoutName.CHANGES

    def settle(self) -> None:
        self._check_claimed_meters()
        self._side_claimed_figures()
        self._find_meters()
        self._find_counters()
        self._find_present_meters()
        for column in self._open():
            self._try_lone_age(column)
        self._name_the_unit_of_plain_ages()

    def uses(self) -> list[Use]:
        """Return each way in which the roles so far measure the stays' use."""
        found = []
        for off in self.draft.all(*FIGURES):
            holds, side, unit = self.draft.roles[off]
            if holds == Holds.TSI:
                found.append(Use(unit, gains(self.history, None, off)))
            elif side in (Side.OFF, Side.ANY) and (on := self._on_column(off)):
                found.append(Use(unit, gains(self.history, on, off)))
        return [use for use in found if any(use.by_stay)]

    def _on_column(self, off: SampleColumn) -> SampleColumn | None:
        role = self.draft.roles[off]
        for column in self.draft.all(role.holds):
            if self.draft.roles[column] == role._replace(side=Side.ON):
                return column
        shared = self.draft.layout == LayoutName.EVENTS or (self.changes and role.holds in GAUGES)
        return off if shared else None

    def _open(self) -> list[SampleColumn]:
        """Return the free numbers that could measure use, those with the best hints first."""
        columns = [
            column
            for column in self.draft.free(Kind.NUMBER)
            if measures_use(column.header)
            or (
                LARGEST_CODE < max(column.figures) < LONGEST_LIFE
                and not column.header.has(Tag.COUNT, Tag.NUMBER)
            )
        ]
        columns.sort(key=lambda c: (c.unit != Unit.HOURS, not c.unit, not _has_fractions(c)))
        return columns[:MOST_TRIED]

    def _readings(
        self, holds: Holds, counter: Counter
    ) -> tuple[list[str], list[date | None], list[float | None]] | None:
        """Return the owner, date and value of each reading, if the counter were a meter."""
        owners, rows = self.draft.owners(holds), self.draft.rows
        if owners is None:
            return None
        sides = [(row_days(self.draft), counter.off)]
        if self.periods:
            dates = [self.draft.one(Holds.DATE, side) for side in (Side.ON, Side.OFF)]
            sides = [(date.days, c) for date, c in zip(dates, counter, strict=True) if date]
            sides = sides[-1:] if counter.on is counter.off else sides
        return (
            [owners[row] for _ in sides for row in rows],
            [days[row] if owners[row] else None for days, _ in sides for row in rows],
            [column.numbers[row] for _, column in sides for row in rows],
        )

    def _as_meter(self, holds: Holds, counter: Counter) -> MeterTest:
        readings = self._readings(holds, counter)
        return behaviour.meter_test(*readings) if readings else MeterTest(0, 0)

    def _check_claimed_meters(self) -> None:
        """A column headed as a meter that does not rise as one may be the unit's own time."""
        for column in self.draft.all(*GAUGES):
            holds = self.draft.roles[column].holds
            if self.periods or column in self.draft.pinned or not column.values:
                continue
            if holds == Holds.ENGINE_METER and not self.draft.one(Holds.ENGINE):
                self.draft.doubt(column, "is an engine's meter, but no column names the engine")
            elif self._as_meter(holds, Counter(column, column)).failed:
                self.draft.doubt(column, "does not rise with the date, as a meter would")

    def _side_claimed_figures(self) -> None:
        """Say which end of a stay each figure is from, where its header does not."""
        if not (self.periods or self.changes):
            return
        groups = defaultdict(list)
        for column in self.draft.all(Holds.TSN, Holds.TSO, *(GAUGES if self.periods else ())):
            holds, side, unit = self.draft.roles[column]
            if side != Side.NOW:
                groups[holds, unit].append(column)
        for columns in groups.values():
            unsided = [c for c in columns if not self.draft.roles[c].side]
            unsided = [column for column in unsided if column not in self.draft.pinned]
            if len(columns) == 2 and unsided:
                self._side_pair(*columns)
            elif len(columns) == 1 and unsided:
                self._side_single(unsided[0])

    def _side_pair(self, first: SampleColumn, second: SampleColumn) -> None:
        roles = self.draft.roles
        trials = sorted(
            (
                (self._disorder(Counter(on, off)), on.index, Counter(on, off))
                for on, off in permutations((first, second))
                if roles[on].side != Side.OFF and roles[off].side != Side.ON
            ),
        )
        if len(trials) == 2 and trials[0][0] == trials[1][0]:
            for column in (first, second):
                self.draft.doubt(column, "could be the figure at install or the one at removal")
            return
        self.draft.set_side(trials[0][2].on, Side.ON)
        self.draft.set_side(trials[0][2].off, Side.OFF)

    def _disorder(self, counter: Counter) -> int:
        """Return how many stays would run backwards, or have a figure for a unit that is absent."""
        faults = sum(gain is not None and gain < -1 for gain in gains(self.history, *counter))
        for column, side in zip(counter, (Side.ON, Side.OFF), strict=True):
            faults += self._strays(column, side)
        return faults

    def _strays(self, column: SampleColumn, side: Side) -> int:
        serial = self.draft.one(Holds.SERIAL, side) if self.changes else None
        if not serial:
            return 0
        rows = self.draft.rows
        return sum(column.numbers[row] is not None and not serial.texts[row] for row in rows)

    def _side_single(self, column: SampleColumn) -> None:
        draft = self.draft
        if draft.roles[column].holds in GAUGES:
            ends = draft.one(Holds.DATE, Side.OFF)
            running = [row for row in draft.rows if ends and not ends.days[row]]
            if self._is_present_meter(column):
                draft.set_side(column, Side.NOW)
            elif running and all(column.numbers[row] is None for row in running):
                draft.set_side(column, Side.OFF)
            else:
                # Its partner may have a header that says nothing.
                draft.release(column)
            return
        zeros = column.figures.count(0)
        tso = draft.roles[column].holds == Holds.TSO
        strays = self._strays(column, Side.OFF) - self._strays(column, Side.ON)
        if strays > 0 or (not tso and zeros >= max(2, 0.4 * len(column.figures))):
            draft.set_side(column, Side.ON)
            draft.notes.append(f"From its cells, {column.title} was taken as the age at install.")
        elif not tso and self._below_use(column):
            draft.doubt(column, "is less than the use of some stays, so it may be from install")
        else:
            draft.set_side(column, Side.OFF)

    def _below_use(self, column: SampleColumn) -> bool:
        unit = self.draft.roles[column].unit or Unit.HOURS
        ages = gains(self.history, None, column)
        for use in self.uses():
            pairs = [(a, b) for a, b in zip(ages, use.by_stay, strict=True) if a is not None and b]
            short = sum(a < b and not close(a, b) for a, b in pairs)
            if use.unit == unit and short >= max(2, 0.25 * len(pairs)):
                return True
        return False

    def _counters(self, as_meter: bool) -> list[Counter]:
        """Return the ways in which open columns could make a counter, alone or with a known one."""
        columns, roles = self._open(), self.draft.roles
        if not (self.periods or (self.changes and not as_meter)):
            return [Counter(column, column) for column in columns]
        wanted = GAUGES if as_meter else (Holds.TSN, Holds.TSO)
        lonely = [c for c in self.draft.all(*wanted) if not self._has_partner(c)]
        # A column of zeros can be the age at install of units that were all new.
        zeros = [c for c in self.draft.free(Kind.NUMBER) if c not in columns and 0 in c.figures]
        found = []
        for on, off in permutations([*columns, *lonely, *zeros], 2):
            sides = [roles[c].side if c in roles else side_of(c.header) for c in (on, off)]
            units = {c.unit for c in (on, off)} - {""}
            fits = sides[0] in (Side.ON, Side.ANY) and sides[1] in (Side.OFF, Side.ANY)
            if fits and len(units) < 2 and not (on in roles and off in roles) and off not in zeros:
                found.append(Counter(on, off))
        return found

    def _has_partner(self, column: SampleColumn) -> bool:
        role = self.draft.roles[column]
        return role._replace(side=role.side.opposite) in self.draft.roles.values()

    def _is_open(self, counter: Counter) -> bool:
        roles = self.draft.roles
        taken = [c for c in counter if c in roles or c in self.draft.doubts]
        return not taken or (
            len(taken) == 1 and taken[0] in roles and not self._has_partner(taken[0])
        )

    def _find_meters(self) -> None:
        lists = self.draft.layout in (LayoutName.REMOVALS, LayoutName.PRESENT_AGES)
        for counter in self._counters(as_meter=True):
            for holds in GAUGES:
                if not (self._is_open(counter) and self._is_meter(holds, counter)):
                    continue
                if lists and not (self.draft.all(*AGES) or counter.off.header.has(Tag.METER)):
                    why = "rises with the date on each aircraft, so it may be a meter or an age"
                    self.draft.doubt(counter.off, why)
                else:
                    self._adopt(counter, holds)

    def _is_meter(self, holds: Holds, counter: Counter) -> bool:
        readings = self._readings(holds, counter)
        if not readings or any(c.header.has(Tag.PART, Tag.AGE) for c in counter):
            return False
        test = behaviour.meter_test(*readings)
        hinted = all(measures_use(column.header) for column in counter)
        if self.draft.layout == LayoutName.READINGS and hinted:
            return not test.failed
        # One stay on each aircraft rises too, whatever it is measured by.
        owners = self.draft.owners(holds) or []
        stays = [owners[stay.row] for stay in self.history.stays]
        if len(set(stays)) == len(stays) and self.draft.layout != LayoutName.READINGS:
            return False
        if hinted and self.draft.layout not in (LayoutName.REMOVALS, LayoutName.PRESENT_AGES):
            return test.passed or (test.rises > 0 and not test.breaks)
        steps = behaviour.meter_steps(*readings)
        # Numbers of jobs rise too, but by little, and not only as the days pass.
        same_day = [gain for gain, days in steps if not days]
        many = test.rises >= 8 and 4 * len(same_day) < len(steps) and behaviour.flies(steps)
        return test.passed and (many or keeps_pace(steps))

    def _find_present_meters(self) -> None:
        for column in self._open() if self.periods else ():
            meters = [c for c in self.draft.all(Holds.METER) if self.draft.roles[c].side == Side.ON]
            units = {self.draft.roles[meter].unit for meter in meters}
            units = units & {column.unit} if column.unit else units
            if len(units) == 1 and self._is_present_meter(column):
                role = Role(Holds.METER, Side.NOW, units.pop())
                self.draft.infer(column, role, "the aircraft's meter now")

    def _is_present_meter(self, column: SampleColumn) -> bool:
        """Return whether it has one value an aircraft, which its other readings lead up to."""
        owners = self.draft.owners(Holds.METER)
        if not owners or not behaviour.determines(owners, column.texts):
            return False
        meters = [meter for meter in self.draft.all(Holds.METER) if meter is not column]
        meters = [m for m in meters if column.unit in ("", self.draft.roles[m].unit)]
        gaps = defaultdict(list)
        for meter in meters:
            for owner, now, then in zip(owners, column.numbers, meter.numbers, strict=True):
                if now is not None and then is not None:
                    gaps[owner].append(now - then)
        stays = [use for found in self.uses() for use in found.by_stay if use]
        near = side_of(column.header) == Side.NOW or all(
            min(gap) <= 2 * max(stays, default=0) for gap in gaps.values()
        )
        return bool(gaps) and near and all(min(gap) >= -1 for gap in gaps.values())

    def _find_counters(self) -> None:
        """Find the unit's own counters, given both at install and at removal."""
        passing = [c for c in self._counters(as_meter=False) if self._counts_use(c)]
        exact = [c for c in passing if self._likeness(c)[0] == Likeness.SAME]
        for counter in [*exact, *passing]:
            rivals = [
                other
                for other in (exact if counter in exact else passing)
                if other != counter and set(other) & set(counter) and self._is_open(other)
            ]
            if self._is_open(counter) and not rivals and (holds := self._origin(counter)):
                self._adopt(counter, holds)

    def _likeness(self, counter: Counter) -> tuple[Likeness, str]:
        """Return how the counter's gains compare with the known use, and the unit of that use."""
        these = gains(self.history, *counter)
        found = [(behaviour.compare(these, use.by_stay), use.unit) for use in self.uses()]
        order = list(Likeness)
        return min(found, key=lambda pair: order.index(pair[0]), default=(Likeness.UNKNOWN, ""))

    def _counts_use(self, counter: Counter) -> bool:
        these = gains(self.history, *counter)
        if not any(these) or self._disorder(counter) > 0.05 * len(these):
            return False
        likeness, _ = self._likeness(counter)
        if likeness != Likeness.UNKNOWN:
            return likeness != Likeness.UNRELATED
        # Without a new unit among them, the figures at install could as well be a meter's.
        starts = [at(counter.on, stay.on) for stay in self.history.stays]
        if 0 not in starts and not self._as_meter(Holds.METER, counter).failed:
            return False
        if all(is_plain(column) or column in self.draft.roles for column in counter):
            return True
        sides = tuple(side_of(column.header) for column in counter)
        if sides == (Side.ON, Side.OFF) and any(c in self.draft.roles for c in counter):
            return True
        days = [stay.days for stay in self.history.stays]
        return keeps_pace(list(zip(these, days, strict=True))) and self._start_helps(counter)

    def _start_helps(self, counter: Counter) -> bool:
        """Return whether the stays keep a steadier pace with the figure at install taken off."""
        rates: list[list[float]] = [[], []]
        for stay in self.history.whole:
            start, end = at(counter.on, stay.on), at(counter.off, stay.off)
            if start is not None and end and end > start and stay.days:
                rates[0].append((end - start) / stay.days)
                rates[1].append(end / stay.days)
        with_start, without = (max(found) / min(found) for found in rates)
        return not any(counter.on.figures) or with_start < 0.8 * without

    def _origin(self, counter: Counter) -> Holds | None:
        """Return what a counter counts from, by what it shows when a unit is fitted again."""
        for column in counter:
            if column in self.draft.roles:
                return self.draft.roles[column].holds
        kept = reset = broken = 0
        for earlier, later in behaviour.refits(self.history):
            left, back = at(counter.off, earlier.off), at(counter.on, later.on)
            if left is not None and back is not None:
                kept += close(left, back)
                reset += back == 0 and not close(left, back)
                broken += back != 0 and not close(left, back)
        if broken > 0.25 * (kept + reset) and not is_plain(counter.off):
            return None
        starts = [at(counter.on, stay.on) for stay in self.history.stays]
        if reset and not any(starts) and not is_plain(counter.off):
            # It could start again at each install, or at each overhaul.
            return Holds.TSI if self.draft.all(Holds.TSN, Holds.TSO) else None
        if self.draft.one(Holds.TSN) and not self._other_unit(counter, Holds.TSN):
            return Holds.TSO
        return Holds.TSO if reset or is_plain(counter.off) else Holds.TSN

    def _other_unit(self, counter: Counter, holds: Holds) -> bool:
        units = {self.draft.roles[column].unit or Unit.HOURS for column in self.draft.all(holds)}
        return bool(counter.off.unit) and counter.off.unit not in units

    def _adopt(self, counter: Counter, holds: Holds) -> None:
        """Give a counter's columns their roles, with the unit that the evidence shows."""
        draft = self.draft
        known = [draft.roles[column] for column in counter if column in draft.roles]
        likeness, unit = self._likeness(counter)
        if known:
            holds, unit = known[0].holds, known[0].unit
        elif stated := counter.off.unit or counter.on.unit:
            unit = stated
        elif likeness == Likeness.OTHER_UNIT and unit in ("", Unit.HOURS):
            return self._set_aside_other_unit(counter)
        elif likeness != Likeness.SAME:
            unit = self._unit_of(counter, holds)
        if holds in GAUGES:
            unit = unit or Unit.HOURS
        sides = (Side.ANY, Side.ANY) if counter.on is counter.off else (Side.ON, Side.OFF)
        for column, side in dict(zip(counter, sides, strict=True)).items():
            when = {Side.ON: " at install", Side.OFF: " at removal"}.get(side, "")
            if holds == Holds.TSI and side == Side.ON:
                draft.ignore(column)
            elif column not in draft.roles:
                draft.infer(column, Role(holds, side, unit), WHAT[holds] + when)
        return None

    def _set_aside_other_unit(self, counter: Counter) -> None:
        for column in set(counter):
            self.draft.ignore(column)
            self.draft.notes.append(
                f"{column.subject} counts use in another unit, and was not used."
            )

    def _unit_of(self, counter: Counter, holds: Holds) -> str:
        """Return the unit of columns that name none, asking for it where the cells do not tell."""
        draft, column = self.draft, counter.off
        if answer := draft.sample.answers.get(f"unit:{column.key}") or draft.sample.answers.get(
            "unit"
        ):
            return answer
        if holds in AGES and is_plain(column):
            return ""
        if any(map(_has_fractions, counter)) or column.header.has(Tag.TIME):
            return Unit.HOURS
        options = {str(unit): UNITS[unit] for unit in METERS}
        ask = f"{column.subject} seems to be {WHAT[holds]}. What does it count?"
        draft.questions.append(Question(f"unit:{column.key}", ask, options, column.examples))
        taken = {role.unit for role in draft.roles.values() if role.holds == holds}
        return next((unit for unit in METERS if unit not in taken), Unit.HOURS)

    def _try_lone_age(self, column: SampleColumn) -> None:
        draft = self.draft
        if draft.layout == LayoutName.READINGS or self._strays(column, Side.OFF):
            return
        side = side_of(column.header)
        if draft.layout == LayoutName.INSTALLS:
            if is_plain(column) and 0 in column.figures and not draft.all(*AGES):
                draft.assign(column, Role(Holds.TSO, Side.ANY, column.unit))
            return
        if side == Side.ON and column.header.has(Tag.ON):
            return
        found = age_at_removal(draft, self.history, column, self.uses(), is_plain(column))
        if found is None:
            return
        if found.holds == Holds.NOTHING:
            self._set_aside_other_unit(Counter(column, column))
            return
        unit = column.unit or found.unit
        if not (unit or self.uses()):
            unit = self._unit_of(Counter(column, column), found.holds)
        role = Role(found.holds, Side.NOW if side == Side.NOW else Side.ANY, unit)
        if is_plain(column):
            draft.assign(column, role)
        else:
            draft.infer(column, role, WHAT[found.holds])

    def _name_the_unit_of_plain_ages(self) -> None:
        """TSN is in hours where CSN stands beside it, or where it keeps step with hours alone."""
        draft = self.draft
        plain = [column for column in draft.all(*AGES) if not draft.roles[column].unit]
        stated = {draft.roles[column].unit for column in draft.all(*AGES) if column.values}
        in_hours = bool(stated & {Unit.CYCLES, Unit.SORTIES})
        uses = self.uses()
        for own in (use for use in uses if not use.unit and draft.sample.whole):
            for meter in (use for use in uses if use.unit):
                likeness = behaviour.compare(own.by_stay, meter.by_stay)
                expected = Likeness.SAME if meter.unit == Unit.HOURS else Likeness.OTHER_UNIT
                in_hours |= likeness == expected and len(set(draft.names(Holds.PART))) == 1
        for column in plain if in_hours else ():
            draft.roles[column] = draft.roles[column]._replace(unit=Unit.HOURS)


def is_plain(column: SampleColumn) -> bool:
    """Return whether a header says only "hours", "age" or the like, and not whose or since when."""
    header = column.header
    return measures_use(header) and header.only(*MEASURE_TAGS, *SIDE_TAGS, Tag.PART, Tag.FAILURE)


def _has_fractions(column: SampleColumn) -> bool:
    """Cycles and sorties are whole numbers, so fractions are hours."""
    return not column.is_whole or any(":" in text for text in column.values)
