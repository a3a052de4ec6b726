"""The one type that holds every kind of life."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .common import Array


@dataclass(frozen=True, eq=False)
class Lives:
    """Lives `(entry, lower, upper]`, one a row. Build them with `Lives.of` or `Lives.from_ages`.

    An exact failure has `upper == lower` and a survivor has an infinite `upper`. Any other life
    failed somewhere between the two; from `lower == 0` that is left censoring. A life was watched
    only from `entry` on, and stands for `count` units.
    """

    entry: Array
    lower: Array
    upper: Array
    count: Array
    mode: Array
    group: Array

    @classmethod
    def of(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
        mode: ArrayLike | None = None,
        group: ArrayLike | None = None,
    ) -> Lives:
        """Lives from their limits. Raises ValueError, naming the life, if one is impossible."""
        low = np.asarray(lower, float)
        if low.ndim != 1:
            raise ValueError("Ages must be a flat sequence.")
        blank = np.ndarray(low.shape, "U1", b"\0\0\0\0", strides=(0,))
        lives = cls(
            np.zeros(low.size) if entry is None else _column(entry, float, low),
            low,
            _column(upper, float, low),
            np.ones(low.size) if count is None else _column(count, float, low),
            blank if mode is None else _column(mode, object, low),
            blank if group is None else _column(group, object, low),
        )
        _require((low >= 0) & (low < np.inf), "its age is negative or not a number")
        _require(lives.upper >= low, "its upper limit is below its lower limit")
        if entry is not None:
            _require((lives.entry >= 0) & (lives.entry <= low), "its entry is not within its age")
        if count is not None:
            whole = np.isfinite(lives.count) & (lives.count == np.floor(lives.count))
            _require(whole & (lives.count >= 0), "its count is not a whole number")
        return lives

    @classmethod
    def from_ages(cls, ages: ArrayLike, failed: ArrayLike = True, **columns: Any) -> Lives:
        """Exact failures where `failed` is true, and survivors elsewhere."""
        return cls.of(ages, np.where(failed, ages, np.inf), **columns)

    def __len__(self) -> int:
        return self.lower.size

    @property
    def failed(self) -> Array:
        return self.upper < np.inf

    @property
    def exact(self) -> Array:
        return self.upper == self.lower

    @property
    def windowed(self) -> Array:
        """Failures known only to lie between two ages."""
        return self.failed & ~self.exact

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count @ self.failed)

    @property
    def failed_on_fit(self) -> Array:
        """Failures with no time at risk before them."""
        return self.upper == self.entry

    @property
    def last_seen(self) -> Array:
        return np.where(self.failed, self.upper, self.lower)

    @property
    def midpoints(self) -> Array:
        return (self.lower + self.last_seen) / 2

    @property
    def oldest(self) -> float:
        """The greatest age that a unit is known to have reached unfailed."""
        return float(self.lower.max(initial=0))

    @property
    def exposure(self) -> float:
        """Total use while watched; a failure in a window counts to the window's middle."""
        return float(self.count @ (self.midpoints - self.entry))

    @property
    def one_shot(self) -> bool:
        """Whether each unit was inspected once, and found either failed or clear."""
        failed = self.failed
        once = (self.lower == self.entry) & ~self.exact
        return bool(failed.any() and once[failed].all())

    @property
    def modes(self) -> list[str]:
        return sorted(set(self.mode[self.failed].tolist()))

    @property
    def groups(self) -> list[str]:
        return sorted(
            set(self.group[:1].tolist() if all_alike(self.group) else self.group.tolist())
        )

    def where(self, rows: Array) -> Lives:
        return Lives(*(getattr(self, field.name)[rows] for field in fields(self)))

    def informative(self) -> Lives:
        """Without failures on fit, survivors that never ran and rows that count no unit."""
        keep = (self.last_seen > self.entry) & (self.count > 0)
        return self if keep.all() else self.where(keep)

    def for_mode(self, mode: str) -> Lives:
        """Failures of other modes become survivors at the last age they were known sound."""
        return replace(self, upper=np.where(self.mode == mode, self.upper, np.inf))

    def shifted(self, threshold: float) -> Lives:
        """Ages counted from a threshold, without the lives that never reached it."""
        entry, lower, upper = (
            np.maximum(ages - threshold, 0) for ages in (self.entry, self.lower, self.upper)
        )
        return replace(self, entry=entry, lower=lower, upper=upper).informative()

    def merged(self) -> Lives:
        """Sorted, unlabelled, equal rows counted once: so seeded results ignore row order."""
        order = self._order()
        entry, lower, upper = self.entry[order], self.lower[order], self.upper[order]
        new = np.ones(order.size, bool)
        new[1:] = (entry[1:] != entry[:-1]) | (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1])
        count = np.bincount(new.cumsum() - 1, self.count[order])
        return Lives.of(lower[new], upper[new], entry=entry[new], count=count)

    def _order(self) -> Array:
        """Return the rows in order of `lower`, then `upper`, then `entry`."""
        # One sort is far quicker than three, and only rows that tie need the other two.
        order = np.argsort(self.lower)
        lower = self.lower[order]
        same = lower[1:] == lower[:-1]
        tied = np.zeros(order.size, bool)
        tied[1:] = same
        tied[:-1] |= same
        rows = order[tied]
        order[tied] = rows[np.lexsort((self.entry[rows], self.upper[rows], lower[tied]))]
        return order


def all_alike(labels: Array) -> bool:
    """Return whether there are labels and they are all the same, as in a table that has none."""
    return bool(labels.size and (labels == labels[0]).all())


def label_key(label: str) -> str:
    """What the spellings of one mode or group have in common."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def _column(values: ArrayLike, dtype: type, like: Array) -> Array:
    column: Array = np.asarray(values, dtype)
    if column.shape == like.shape:
        return column
    if column.ndim:
        raise ValueError(f"Expected {like.size} values, one for each life, not {column.size}.")
    return np.full(like.shape, column)


def _require(holds: Array, fault: str) -> None:
    if not holds.all():
        raise ValueError(f"Life {int(holds.argmin()) + 1} is impossible: {fault}.")
