"""An age that is given only at removal: does it count from new, from overhaul or from install?"""

from __future__ import annotations

from statistics import median
from typing import NamedTuple

from .....terms import FAILURES, METERS, Reason, Unit
from ...codes import Word
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import (
    MOST_A_DAY,
    Likeness,
    at,
    close,
    compare,
    determines,
    gains,
    keeps_pace,
    refits,
)
from ..draft import Draft
from ..history import History, Stay
from ..outcomes import removal_meanings
from ..roles import AGES, NOTHING, Holds, Role, Side

# After these a unit may have been overhauled, so its age may start again.
MAY_RENEW = (*FAILURES, Reason.SCHEDULED, Word.OVERHAUL, "")


class Use(NamedTuple):
    """One measure of the use in each stay of a history."""

    unit: str
    by_stay: list[float | None]


def age_at_removal(
    draft: Draft, history: History, column: SampleColumn, uses: list[Use], plain: bool
) -> Role | None:
    """Return the role that a column's numbers prove, or None if they prove none.

    A `plain` header, such as "Hours", already says that it is an age of some kind.
    """
    ages = gains(history, None, column)
    if not any(ages) or _may_count_down(column):
        return None
    if role := _beside_other_ages(draft, history, column):
        return role
    for use in uses:
        same_unit = column.unit in ("", use.unit or Unit.HOURS)
        if same_unit and (role := _against_use(draft, history, column, use)):
            return role
    for other in draft.all(*AGES):
        role = draft.roles[other]
        other_unit = column.unit not in ("", role.unit or Unit.HOURS)
        if other_unit and compare(column.numbers, other.numbers) == Likeness.OTHER_UNIT:
            return Role(role.holds)
    in_hours = [use for use in uses if use.unit in ("", Unit.HOURS)]
    if not column.unit and any(compare(ages, u.by_stay) == Likeness.OTHER_UNIT for u in in_hours):
        return NOTHING
    given = [other for other in draft.all(*AGES) if other.values]
    if uses or any(draft.roles[other].side != Side.ON for other in given):
        return None
    if given:
        return Role(Holds.TSI) if _is_use_in_stay(history, column) else None
    if _has_rival(draft, column) or _is_too_fast(history, column):
        return None
    paced = keeps_pace([(age, stay.days) for age, stay in zip(ages, history.stays, strict=True)])
    if not (plain or paced):
        return None
    if _is_a_limit(draft, column):
        return None
    holds = _by_refits(draft, history, column)
    return Role(holds) if holds else None


def _may_count_down(column: SampleColumn) -> bool:
    """Return whether its header has "rem", which is short for both removal and remaining."""
    return "rem" in column.header.words and "at" not in column.header.words


def _is_use_in_stay(history: History, column: SampleColumn) -> bool:
    """Return whether a header such as "Hours this fit" is borne out by the stays' lengths."""
    worded = bool({"this", "flown"} & set(column.header.words))
    steps = [(at(column, stay.off), stay.days) for stay in history.stays]
    return worded and keeps_pace(steps)


def _has_rival(draft: Draft, column: SampleColumn) -> bool:
    """Return whether another free column has the same header, so that neither is the age alone."""
    twins = [c for c in draft.sample.columns if c.header.words == column.header.words]
    return bool(column.header.words) and sum(bool(c.figures) for c in twins) > 1


def _is_too_fast(history: History, column: SampleColumn) -> bool:
    """Return whether it is more than any unit could fly in most stays, as a meter would be."""
    rates = [age / s.days for s in history.stays if s.days and (age := at(column, s.off))]
    return bool(rates) and column.unit in ("", *METERS) and median(rates) > MOST_A_DAY


def _beside_other_ages(draft: Draft, history: History, column: SampleColumn) -> Role | None:
    """Return the one of TSN, TSO and TSI that is missing, where the column must be it.

    TSI is never above TSO, nor TSO above TSN, and they are equal for many units.
    """
    known = {}
    for holds in AGES:
        other = draft.one(holds, Side.OFF)
        if other and other.values and column.unit in ("", draft.roles[other].unit or Unit.HOURS):
            known[holds] = other
    rows = [stay.off for stay in history.stays if at(column, stay.off)]

    def fits(holds: Holds, sign: int) -> bool:
        pairs = [(at(column, row) or 0, at(known[holds], row)) for row in rows]
        return all(not b or sign * (a - b) >= 0 or close(a, b) for a, b in pairs)

    equal = [
        row
        for row in rows
        if any(close(at(column, row) or 0, at(c, row) or -9) for c in known.values())
    ]
    if Holds.TSO in known and Holds.TSN not in known and column.header.has(Tag.TOTAL):
        own = column.header.only(Tag.TOTAL, Tag.TIME) and not column.unit
        if own and fits(Holds.TSO, 1):
            return Role(Holds.TSN, unit=draft.roles[known[Holds.TSO]].unit)
    if not known or len(equal) < max(2, 0.4 * len(rows)):
        return None
    unit = draft.roles[next(iter(known.values()))].unit
    if set(known) == {Holds.TSN, Holds.TSI} and fits(Holds.TSN, -1) and fits(Holds.TSI, 1):
        return Role(Holds.TSO, unit=unit)
    if Holds.TSO in known and Holds.TSI not in known and fits(Holds.TSO, -1):
        return Role(Holds.TSI, unit=unit)
    if Holds.TSO in known and Holds.TSN not in known and fits(Holds.TSO, 1):
        return Role(Holds.TSN, unit=unit)
    return None


def _against_use(draft: Draft, history: History, column: SampleColumn, use: Use) -> Role | None:
    """Return its role if it equals each stay's use, or adds that use up over a unit's stays."""
    ages = gains(history, None, column)
    pairs = [(a, b) for a, b in zip(ages, use.by_stay, strict=True) if a is not None and b]
    equal = sum(close(a, b) for a, b in pairs)
    if len(pairs) < 2 or any(a < b and not close(a, b) for a, b in pairs):
        return None
    if equal == len(pairs):
        # It adds nothing to a known use, unless it shows that a unit was overhauled.
        renewed = any(at(column, later.off) for _, later in refits(history))
        if renewed and not _comes_back_unrenewed(draft, history) and not draft.one(Holds.TSO):
            return None
        return Role(Holds.TSI, unit=use.unit)
    used = {id(stay): value for stay, value in zip(history.stays, use.by_stay, strict=True)}
    added = restarted = broken = 0
    for earlier, later in refits(history):
        before, after, gain = at(column, earlier.off), at(column, later.off), used[id(later)]
        if before and after is not None and gain:
            added += close(after - before, gain)
            restarted += close(after, gain)
            broken += not (close(after - before, gain) or close(after, gain))
    unproven = added < 2 and equal < max(3, 0.3 * len(pairs))
    if broken or unproven:
        return None
    since_overhaul = restarted or draft.one(Holds.TSN)
    return Role(Holds.TSO if since_overhaul else Holds.TSN, unit=use.unit)


def _comes_back_unrenewed(draft: Draft, history: History) -> bool:
    """Return whether the refits rule out an overhaul that the log does not show.

    They do if a unit came back that was only robbed or checked, or if all had failed or been
    removed for overhaul.
    """
    reasons = removal_meanings(draft)
    before = {reasons[earlier.off] for earlier, _ in refits(history) if earlier.off is not None}
    return bool(before - set(MAY_RENEW)) or before <= {*FAILURES, Word.OVERHAUL}


def _by_refits(draft: Draft, history: History, column: SampleColumn) -> Holds | None:
    """Return what the age counts from, judged by the units that were fitted more than once."""
    pairs = [
        (earlier, later)
        for earlier, later in refits(history)
        if at(column, earlier.off) and at(column, later.off) is not None
    ]
    if not pairs:
        return Holds.TSI if draft.layout == LayoutName.PERIODS else Holds.TSO
    firsts = [stay for stay in history.stays if not stay.previous and stay.days]
    rates = [age / s.days for s in firsts if s.days and (age := at(column, s.off))]
    reasons = removal_meanings(draft)
    after_failure: set[bool | None] = set()
    otherwise: set[bool | None] = set()
    for earlier, later in pairs:
        renewed = reasons[earlier.off or 0] in (*FAILURES, Word.OVERHAUL)
        went_on = _went_on(column, earlier, later, median(rates) if rates else None)
        (after_failure if renewed else otherwise).add(went_on)
    # A stay that is too short to tell leaves it to the others.
    after_failure, otherwise = (
        after_failure - {None} or after_failure,
        otherwise - {None} or otherwise,
    )
    seen = after_failure | otherwise
    if None in seen or len(after_failure) > 1 or len(otherwise) > 1:
        return None
    if seen == {True}:
        return Holds.TSN if after_failure else Holds.TSO
    if otherwise == {False}:
        return Holds.TSI if seen == {False} and _comes_back_unrenewed(draft, history) else None
    return Holds.TSI if not otherwise else Holds.TSO


def _went_on(column: SampleColumn, earlier: Stay, later: Stay, rate: float | None) -> bool | None:
    """Return whether the age went on from the earlier stay, or None if that cannot be told."""
    before, after = at(column, earlier.off) or 0.0, at(column, later.off) or 0.0
    if after < before and not close(after, before):
        return False
    if rate is None or not later.days:
        return None
    expected = rate * later.days
    going_on, from_zero = abs(after - before - expected), abs(after - expected)
    # One account must fit three times better, and the earlier age be large enough to show.
    if max(going_on, from_zero) < 3 * min(going_on, from_zero) or before < 0.5 * expected:
        return None
    return going_on < from_zero


def _is_a_limit(draft: Draft, column: SampleColumn) -> bool:
    """Return whether every unit of a part shares the figure, with two or more units to a part."""
    parts, size = draft.names(Holds.PART), len(column.figures)
    shared = determines([part or "?" for part in parts], column.texts)
    return shared and size > 3 and len(set(parts)) <= 0.5 * size
