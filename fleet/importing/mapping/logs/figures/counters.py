"""Which columns are a unit's own ages, and what they count from."""

from __future__ import annotations

from .....terms import Unit
from ...headers.words import Tag
from ...layout import LayoutName
from ...sample import SampleColumn
from ..behaviour import SLIPS, Likeness, at, close, gains, keeps_pace, refits
from ..claims import side_of
from ..draft import Draft
from ..history import History
from ..roles import AGES, Holds, Role, Side
from .columns import (
    CounterColumns,
    candidates,
    disorder,
    is_open,
    is_plain,
    known_uses,
    likeness_to_uses,
    strays,
)
from .lone_ages import age_at_removal
from .meters import as_meter
from .units import WHAT, adopt, set_aside_other_unit, unit_of


def find_counters(draft: Draft, history: History) -> None:
    """Find the unit's own counters, given both at install and at removal."""
    passing = [c for c in candidates(draft, as_meter=False) if _counts_use(draft, history, c)]
    exact = [c for c in passing if likeness_to_uses(draft, history, c)[0] == Likeness.SAME]
    for counter in [*exact, *passing]:
        rivals = [
            other
            for other in (exact if counter in exact else passing)
            if other != counter and set(other) & set(counter) and is_open(draft, other)
        ]
        if is_open(draft, counter) and not rivals and (holds := _origin(draft, history, counter)):
            adopt(draft, history, counter, holds)


def _counts_use(draft: Draft, history: History, counter: CounterColumns) -> bool:
    these = gains(history, *counter)
    if not any(these) or disorder(draft, history, counter) > SLIPS * len(these):
        return False
    likeness, _ = likeness_to_uses(draft, history, counter)
    if likeness != Likeness.UNKNOWN:
        return likeness != Likeness.UNRELATED
    # Without a new unit among them, the figures at install could as well be a meter's.
    starts = [at(counter.on, stay.on) for stay in history.stays]
    if 0 not in starts and not as_meter(draft, Holds.METER, counter).failed:
        return False
    if all(is_plain(column) or column in draft.roles for column in counter):
        return True
    sides = tuple(side_of(column.header) for column in counter)
    if sides == (Side.ON, Side.OFF) and any(c in draft.roles for c in counter):
        return True
    days = [stay.days for stay in history.stays]
    return keeps_pace(list(zip(these, days, strict=True))) and _start_helps(history, counter)


def _start_helps(history: History, counter: CounterColumns) -> bool:
    """Return whether the stays keep a steadier pace with the figure at install taken off."""
    rates: list[list[float]] = [[], []]
    for stay in history.whole:
        start, end = at(counter.on, stay.on), at(counter.off, stay.off)
        if start is None or not end:
            continue
        if end > start and stay.days:
            rates[0].append((end - start) / stay.days)
            rates[1].append(end / stay.days)
    with_start, without = (max(found) / min(found) for found in rates)
    return not any(counter.on.figures) or with_start < 0.8 * without


def _origin(draft: Draft, history: History, counter: CounterColumns) -> Holds | None:
    """Return what a counter counts from, by what it shows when a unit is fitted again."""
    for column in counter:
        if column in draft.roles:
            return draft.roles[column].holds
    kept = reset = broken = 0
    for earlier, later in refits(history):
        left, back = at(counter.off, earlier.off), at(counter.on, later.on)
        if left is not None and back is not None:
            kept += close(left, back)
            reset += back == 0 and not close(left, back)
            broken += back != 0 and not close(left, back)
    # A counter goes on from where it stopped, or from 0. Too many did neither.
    if broken > 0.25 * (kept + reset) and not is_plain(counter.off):
        return None
    starts = [at(counter.on, stay.on) for stay in history.stays]
    if reset and not any(starts) and not is_plain(counter.off):
        # It could start again at each install, or at each overhaul.
        return Holds.TSI if draft.all(Holds.TSN, Holds.TSO) else None
    if draft.one(Holds.TSN) and not _other_unit(draft, counter, Holds.TSN):
        return Holds.TSO
    return Holds.TSO if reset or is_plain(counter.off) else Holds.TSN


def _other_unit(draft: Draft, counter: CounterColumns, holds: Holds) -> bool:
    units = {draft.roles[column].unit or Unit.HOURS for column in draft.all(holds)}
    return bool(counter.off.unit) and counter.off.unit not in units


def _means_while_fitted(draft: Draft, column: SampleColumn) -> bool:
    """Return whether "Hours installed" or "Hours this fit" counts the use during a stay."""
    words = column.header.words
    only_removals = draft.layout == LayoutName.REMOVALS and is_plain(column)
    return "this" in words or (only_removals and words[-1] == "installed")


def try_lone_age(draft: Draft, history: History, column: SampleColumn) -> None:
    if draft.layout == LayoutName.READINGS or strays(draft, column, Side.OFF):
        return
    side = side_of(column.header)
    if draft.layout == LayoutName.INSTALLS:
        if is_plain(column) and 0 in column.figures and not draft.all(*AGES):
            draft.assign(column, Role(Holds.TSO, Side.ANY, column.unit))
        return
    if side == Side.ON and column.header.has(Tag.ON) and not _means_while_fitted(draft, column):
        if draft.is_periods and column.header.has(Tag.PART) and is_plain(column):
            draft.assign(column, Role(Holds.TSN, Side.ON, column.unit))
        return
    if column.header.words[-1:] == ("installed",) and _means_while_fitted(draft, column):
        draft.infer(column, Role(Holds.TSI, Side.ANY, column.unit), WHAT[Holds.TSI])
        return
    found = age_at_removal(draft, history, column, known_uses(draft, history), is_plain(column))
    if found is None:
        return
    if found.holds == Holds.NOTHING:
        set_aside_other_unit(draft, CounterColumns(column, column))
        return
    unit = column.unit or found.unit
    if not (unit or known_uses(draft, history)):
        unit = unit_of(draft, CounterColumns(column, column), found.holds)
    role = Role(found.holds, Side.NOW if side == Side.NOW else Side.ANY, unit)
    if is_plain(column):
        draft.assign(column, role)
    else:
        draft.infer(column, role, WHAT[found.holds])
