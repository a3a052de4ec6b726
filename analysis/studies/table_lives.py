"""A life table that was read in bulk, as the engine's lives, with no object made for each row."""

from __future__ import annotations

import numpy as np

from fleet.importing.layouts.plain_lives import PlainLives
from fleet.importing.layouts.reading import Reading

from ..engine import Lives
from ..engine.common import Array
from ..engine.lives import label_key
from .rows import check_units, usual_spellings


def lives_of_table(reading: Reading) -> Lives:
    """Return the lives that `to_lives(from_table(reading))` would give without reading in bulk."""
    parts = [*reading.plain, _other_rows(reading)]
    rows, entry, lower, upper, units, mode, group = zip(*parts, strict=True)
    count = np.concatenate(units)
    check_units(count.sum())
    order = np.argsort(np.concatenate(rows), kind="stable")
    order = order[count[order] > 0]
    return Lives.of(
        np.concatenate(lower)[order],
        np.concatenate(upper)[order],
        entry=np.concatenate(entry)[order],
        count=count[order],
        mode=_labels(mode, order),
        group=_labels(group, order),
    )


def _other_rows(reading: Reading) -> PlainLives:
    entry, lower, upper, units = np.array([r[:4] for r in reading.records], float).reshape(-1, 4).T
    mode = np.array([life.mode for life in reading.records], object)
    group = np.array([life.group for life in reading.records], object)
    return PlainLives(np.array(reading.rows, int), entry, lower, upper, units, mode, group)


def _labels(parts: tuple[Array | None, ...], order: Array) -> Array | None:
    """Return the labels in their commonest spellings, or None if no column gives them."""
    given = [part for part in parts if part is not None]
    if len(given) < len(parts):
        return None
    labels = np.concatenate(given)[order]
    distinct = set(labels.tolist())
    if len(set(map(label_key, distinct))) == len(distinct):
        return labels
    usual = usual_spellings(labels.tolist())
    return np.array([usual[label] for label in labels.tolist()], object)
