"""A life table's plain rows, converted many at once.

A row is plain if it gives one life and passes every check with nothing to remark on. Any other row
is left to `lives.convert`, which remains the rule for what a row means.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..mapping.layout import Context
from ..mapping.tables.timing import FAILED_WHEN, When
from ..problems import Fault
from .lives import mode_in, state_of

Array = NDArray[Any]
Values = Mapping[str, list[Any]]

FIGURES = ("age", "lower", "upper", "entry", "count")
PLAIN_FIELDS = {*FIGURES, "state", "mode", "group", "serial"}
UNCLEAR, SURVIVOR, FOUND, FAILED = range(4)
OUTCOMES = {"survivor": SURVIVOR, "found": FOUND, "failure": FAILED}


class PlainLives(NamedTuple):
    """A life for each of `rows`, without its serial. A label that no column gives is None."""

    rows: Array
    entry: Array
    lower: Array
    upper: Array
    units: Array
    mode: Array | None
    group: Array | None


def can_have_plain_rows(context: Context) -> bool:
    """Return whether the table has no column or answer that only `lives.convert` understands."""
    open_ends = any(key.startswith("upper:") for key in context.settled)
    exact = context.settled.get(FAILED_WHEN, When.AT_AGE) == When.AT_AGE
    return context.mapped <= PLAIN_FIELDS and exact and not open_ends


def split_off_plain(
    numbers: Sequence[int], values: Values, no_state: Any, faulty: set[int], context: Context
) -> tuple[PlainLives, list[int]]:
    """Return the plain rows' lives, and the places of the other rows.

    `no_state` is the state where no column gives one. The rows at `faulty` have a bad cell.
    """
    size = len(numbers)
    plain = np.ones(size, bool)
    plain[list(faulty)] = False
    figures = []
    for key in FIGURES:
        column, odd = _figures(values.get(key), size)
        plain &= ~(odd | (column < 0))
        figures.append(column)
    age, lower, upper, entry, count = figures
    entry = np.where(entry > 0, entry, 0.0)
    if "count" not in values:
        count = np.ones(size)

    open_ended = np.isnan(upper) & ~np.isnan(lower)
    outcome = _outcomes(values, no_state, open_ended, context)
    lower, upper = _limits(outcome, np.where(np.isnan(lower), age, lower), upper, entry)
    # A comparison with a missing figure is false, so these also turn away rows that lack one.
    plain &= (outcome != UNCLEAR) & (entry <= lower) & (lower <= upper) & (entry < upper)
    plain &= count >= 0

    mode = group = None
    if "mode" in values:
        mode = np.where(outcome == SURVIVOR, "", _each(_mode, values["mode"], object))[plain]
    if "group" in values:
        group = np.fromiter(values["group"], object, size)[plain]
    whole = np.arange(numbers[0], numbers[-1] + 1)
    rows = whole if whole.size == size else np.array(numbers)
    lives = PlainLives(
        rows[plain], entry[plain], lower[plain], upper[plain], count[plain], mode, group
    )
    return lives, np.flatnonzero(~plain).tolist()


def _figures(values: list[Any] | None, size: int) -> tuple[Array, Array]:
    """Return the numbers, with NaN for none, and which values are faults or carry a mark."""
    odd, usual = np.zeros(size, bool), {float, int, type(None)}
    if values is None:
        return np.full(size, np.nan), odd
    if not set(map(type, values)) <= usual:
        odd = np.array([type(value) not in usual for value in values])
        values = [value if type(value) in usual else None for value in values]
    return np.array(values, float), odd


def _outcomes(values: Values, no_state: Any, open_ended: Array, context: Context) -> Array:
    """Return each row's outcome, by asking `state_of` once about each kind of row."""

    def outcome(state: Any, mode: Any, upper: float | None = 1.0) -> int:
        if type(state) is Fault:
            return UNCLEAR
        row = SimpleNamespace(state=state, mode=_mode(mode), age=None, lower=1.0, upper=upper)
        try:
            return OUTCOMES.get(state_of(row, context), UNCLEAR)
        except Fault:
            return UNCLEAR

    if "state" in values:
        return _each(lambda state: outcome(state, ""), values["state"], int)
    modes = values.get("mode") or [""] * open_ended.size
    with_end = _each(lambda mode: outcome(no_state, mode), modes, int)
    if not open_ended.any():
        return with_end
    return np.where(open_ended, _each(lambda m: outcome(no_state, m, None), modes, int), with_end)


def _limits(outcome: Array, lower: Array, upper: Array, entry: Array) -> tuple[Array, Array]:
    """Return what `lives._limits` does, for whole columns."""
    no_lower, no_upper = np.isnan(lower), np.isnan(upper)
    cases = [
        (outcome == SURVIVOR, np.where(no_lower, upper, lower), np.inf),
        (no_lower, entry, upper),
        ((outcome == FOUND) & (no_upper | (upper == lower)), entry, lower),
        (no_upper, lower, lower),
        ((lower == 0) & (upper != 0), entry, upper),
    ]
    conditions, lowers, uppers = zip(*cases, strict=True)
    return np.select(conditions, lowers, lower), np.select(conditions, uppers, upper)


def _mode(value: Any) -> str:
    return "" if type(value) is Fault else mode_in(value)


def _each(convert: Callable[[Any], Any], values: list[Any], dtype: type) -> Array:
    """Return the values converted, having converted each distinct one once."""
    known = {value: convert(value) for value in set(values)}
    return np.fromiter(map(known.__getitem__, values), dtype, len(values))
