"""Which columns are an aircraft's or an engine's meter."""

from __future__ import annotations

from collections import defaultdict
from datetime import date

from ...cell_kinds import Kind
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import MeterTest, determines, flies, keeps_pace, meter_steps, meter_test
from ..by_month.totals import seems_flown
from ..claims import measures_use, side_of
from ..draft import Draft
from ..history import History, row_days
from ..roles import AGES, GAUGES, Holds, Role, Side
from .columns import CounterColumns, candidates, is_open, known_uses, open_columns
from .units import adopt


def doubt_use_of_periods(draft: Draft) -> None:
    """Among readings, "Hours flown" may be the use since the row before, which is no meter."""
    if draft.layout != LayoutName.READINGS:
        return
    for column in [*draft.all(*GAUGES), *draft.free(Kind.NUMBER)]:
        if column.values and measures_use(column.header) and seems_flown(column):
            draft.doubt(column, "seems to hold the use in a period, but a reading needs the total")


def check_claimed_meters(draft: Draft) -> None:
    """A column headed as a meter that does not rise as one may be the unit's own time."""
    for column in draft.all(*GAUGES):
        holds = draft.roles[column].holds
        if draft.is_periods or column in draft.pinned or not column.values:
            continue
        if holds == Holds.ENGINE_METER and not draft.one(Holds.ENGINE):
            draft.doubt(column, "is an engine's meter, but no column names the engine")
        elif as_meter(draft, holds, CounterColumns(column, column)).failed:
            draft.doubt(column, "does not rise with the date, as a meter would")


def find_meters(draft: Draft, history: History) -> None:
    lists = draft.layout in (LayoutName.REMOVALS, LayoutName.PRESENT_AGES)
    for counter in candidates(draft, as_meter=True):
        for holds in GAUGES:
            if not (is_open(draft, counter) and _is_meter(draft, history, holds, counter)):
                continue
            if lists and not (draft.all(*AGES) or counter.off.header.has(Tag.METER)):
                why = "rises with the date on each aircraft, so it may be a meter or an age"
                draft.doubt(counter.off, why)
            else:
                adopt(draft, history, counter, holds)


def find_present_meters(draft: Draft, history: History) -> None:
    for column in open_columns(draft) if draft.is_periods else ():
        meters = [c for c in draft.all(Holds.METER) if draft.roles[c].side == Side.ON]
        units = {draft.roles[meter].unit for meter in meters}
        units = units & {column.unit} if column.unit else units
        if len(units) == 1 and is_present_meter(draft, history, column):
            role = Role(Holds.METER, Side.NOW, units.pop())
            draft.infer(column, role, "the aircraft's meter now")


def is_present_meter(draft: Draft, history: History, column: SampleColumn) -> bool:
    """Return whether it has one value an aircraft, which its other readings lead up to."""
    owners = draft.owners(Holds.METER)
    if not owners or not determines(owners, column.texts):
        return False
    meters = [meter for meter in draft.all(Holds.METER) if meter is not column]
    meters = [m for m in meters if column.unit in ("", draft.roles[m].unit)]
    gaps = defaultdict(list)
    for meter in meters:
        for owner, now, then in zip(owners, column.numbers, meter.numbers, strict=True):
            if now is not None and then is not None:
                gaps[owner].append(now - then)
    stays = [use for found in known_uses(draft, history) for use in found.by_stay if use]
    near = side_of(column.header) == Side.NOW or all(
        min(gap) <= 2 * max(stays, default=0) for gap in gaps.values()
    )
    return bool(gaps) and near and all(min(gap) >= -1 for gap in gaps.values())


def _is_meter(draft: Draft, history: History, holds: Holds, counter: CounterColumns) -> bool:
    readings = _meter_readings(draft, holds, counter)
    if not readings or any(c.header.has(Tag.PART, Tag.AGE) for c in counter):
        return False
    test = meter_test(*readings)
    hinted = all(measures_use(column.header) for column in counter)
    if draft.layout == LayoutName.READINGS and hinted:
        return not test.failed
    # One stay on each aircraft rises too, whatever it is measured by.
    owners = draft.owners(holds) or []
    stays = [owners[stay.row] for stay in history.stays]
    if len(set(stays)) == len(stays) and draft.layout != LayoutName.READINGS:
        return False
    if hinted and draft.layout not in (LayoutName.REMOVALS, LayoutName.PRESENT_AGES):
        only_rises = test.rises > 0 and not test.breaks
        return test.passed or only_rises
    steps = meter_steps(*readings)
    # Numbers of jobs rise too, but by little, and not only as the days pass.
    same_day = [gain for gain, days in steps if not days]
    # A long run of rises is enough, if under a quarter of its steps are within a day.
    many = test.rises >= 8 and 4 * len(same_day) < len(steps) and flies(steps)
    like_flying = many or keeps_pace(steps)
    return test.passed and like_flying


def as_meter(draft: Draft, holds: Holds, counter: CounterColumns) -> MeterTest:
    readings = _meter_readings(draft, holds, counter)
    return meter_test(*readings) if readings else MeterTest(0, 0)


def _meter_readings(
    draft: Draft, holds: Holds, counter: CounterColumns
) -> tuple[list[str], list[date | None], list[float | None]] | None:
    """Return the owner, date and value of each reading, if the counter were a meter."""
    owners, rows = draft.owners(holds), draft.rows
    if owners is None:
        return None
    sides = [(row_days(draft), counter.off)]
    if draft.is_periods:
        dates = [draft.one(Holds.DATE, side) for side in (Side.ON, Side.OFF)]
        sides = [(day.days, c) for day, c in zip(dates, counter, strict=True) if day]
        sides = sides[-1:] if counter.on is counter.off else sides
    return (
        [owners[row] for _ in sides for row in rows],
        [days[row] if owners[row] else None for days, _ in sides for row in rows],
        [column.numbers[row] for _, column in sides for row in rows],
    )
