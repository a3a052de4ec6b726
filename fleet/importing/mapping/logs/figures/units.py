"""Giving a counter's columns their roles, each with the unit that it counts in."""

from __future__ import annotations

from .....terms import METERS, UNITS, Unit
from ....problems import Question
from ...headers.words import Tag
from ..behaviour import Likeness, compare
from ..draft import Draft
from ..history import History
from ..roles import AGES, GAUGES, Holds, Role, Side
from .columns import CounterColumns, has_fractions, is_plain, known_uses, likeness_to_uses

WHAT = {
    Holds.TSN: "the time since new",
    Holds.TSO: "the time since overhaul",
    Holds.TSI: "the time since install",
    Holds.METER: "the aircraft's meter",
    Holds.ENGINE_METER: "the engine's meter",
}


def adopt(draft: Draft, history: History, counter: CounterColumns, holds: Holds) -> None:
    """Give a counter's columns their roles, with the unit that the evidence shows."""
    known = [draft.roles[column] for column in counter if column in draft.roles]
    likeness, unit = likeness_to_uses(draft, history, counter)
    if known:
        holds, unit = known[0].holds, known[0].unit
    elif stated := counter.off.unit or counter.on.unit:
        unit = stated
    elif likeness == Likeness.OTHER_UNIT and unit in ("", Unit.HOURS):
        set_aside_other_unit(draft, counter)
        return
    elif likeness != Likeness.SAME:
        unit = unit_of(draft, counter, holds)
    if holds in GAUGES:
        unit = unit or Unit.HOURS
    sides = (Side.ANY, Side.ANY) if counter.on is counter.off else (Side.ON, Side.OFF)
    for column, side in dict(zip(counter, sides, strict=True)).items():
        when = {Side.ON: " at install", Side.OFF: " at removal"}.get(side, "")
        if holds == Holds.TSI and side == Side.ON:
            draft.ignore(column)
        elif column not in draft.roles:
            draft.infer(column, Role(holds, side, unit), WHAT[holds] + when)


def set_aside_other_unit(draft: Draft, counter: CounterColumns) -> None:
    for column in set(counter):
        draft.ignore(column)
        draft.notes.append(f"{column.subject} counts use in another unit, and was not used.")


def unit_of(draft: Draft, counter: CounterColumns, holds: Holds) -> str:
    """Return the unit of columns that name none, asking for it where the cells do not tell."""
    column = counter.off
    answers = draft.sample.answers
    if answer := answers.get(f"unit:{column.key}") or answers.get("unit"):
        return answer
    if holds in AGES and is_plain(column):
        return ""
    if any(map(has_fractions, counter)) or column.header.has(Tag.TIME):
        return Unit.HOURS
    options = {str(unit): UNITS[unit] for unit in METERS}
    ask = f"{column.subject} seems to be {WHAT[holds]}. What does it count?"
    draft.questions.append(Question(f"unit:{column.key}", ask, options, column.examples))
    taken = {role.unit for role in draft.roles.values() if role.holds == holds}
    return next((unit for unit in METERS if unit not in taken), Unit.HOURS)


def name_the_unit_of_plain_ages(draft: Draft, history: History) -> None:
    """TSN is in hours where CSN stands beside it, or where it keeps step with hours alone."""
    plain = [column for column in draft.all(*AGES) if not draft.roles[column].unit]
    stated = {draft.roles[column].unit for column in draft.all(*AGES) if column.values}
    in_hours = bool(stated & {Unit.CYCLES, Unit.SORTIES})
    uses = known_uses(draft, history)
    for own in (use for use in uses if not use.unit and draft.sample.whole):
        for meter in (use for use in uses if use.unit):
            likeness = compare(own.by_stay, meter.by_stay)
            expected = Likeness.SAME if meter.unit == Unit.HOURS else Likeness.OTHER_UNIT
            in_hours |= likeness == expected and len(set(draft.names(Holds.PART))) == 1
    for column in plain if in_hours else ():
        draft.roles[column] = draft.roles[column]._replace(unit=Unit.HOURS)
