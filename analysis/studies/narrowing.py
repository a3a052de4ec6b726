"""A study's rows as its mode, group and inspection ages make them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from ..engine import Settings
from ..engine.study import narrowed
from .rows import Row, to_lives


def narrowed_rows(rows: Sequence[Row], settings: Settings) -> list[Row]:
    """Return the rows that a fit learns from. Raises ValueError for an unknown mode or group."""
    used = [row for row in rows if not row.left_out]
    lives = to_lives(used)
    groups = set(narrowed(lives, replace(settings, mode=None)).groups)
    # Without a group to pick, narrowing keeps every row in its place.
    lives = narrowed(lives, replace(settings, group=None))
    return [
        row._replace(lower=lower, upper=None if upper == math.inf else upper)
        for row, lower, upper, last in zip(
            used, lives.lower.tolist(), lives.upper.tolist(), lives.last_seen, strict=True
        )
        if row.group in groups and last > row.entry
    ]
