"""Which groups fail sooner than the rest, by the log-rank test."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from ...estimation.nonparametric import watched_at
from ...lives import Lives, all_alike

LEVEL = 0.01
MOST_GROUPS = 100


def split(lives: Lives) -> dict[str, Lives]:
    """Return each group's lives. Past 100 groups, those with fewest failures count as unnamed."""
    if not len(lives) or all_alike(lives.group):
        return {}
    names, which = np.unique(lives.group.astype(str), return_inverse=True)
    failures = np.bincount(which, lives.count * lives.failed)
    names[np.argsort(-failures, kind="stable")[MOST_GROUPS:]] = ""
    named = replace(lives, group=names[which])
    return {name: named.where(named.group == name).merged() for name in named.groups}


def log_rank(groups: list[Lives]) -> tuple[float, list[float]]:
    """Return the test's p, and each group's failures less those that it would have by chance."""
    failed = [group.where(group.failed) for group in groups]
    times, which = np.unique(np.concatenate([f.midpoints for f in failed]), return_inverse=True)
    failures = np.bincount(which, np.concatenate([f.count for f in failed]), times.size)
    watched = np.array([watched_at(g.entry, g.midpoints, g.count, times) for g in groups])
    total = watched.sum(axis=0)
    shares = watched / total
    excess = np.array([group.failures for group in groups]) - shares @ failures
    weights = failures * (total - failures) / np.maximum(total - 1, 1)
    covariance = np.diag(shares @ weights) - (shares * weights) @ shares.T
    values, vectors = np.linalg.eigh(covariance)
    # A group that was never watched beside the others cannot be compared with them.
    kept = values > 1e-9 * max(values.max(), 1)
    statistic = ((excess @ vectors[:, kept]) ** 2 / values[kept]).sum()
    return float(chdtrc(kept.sum(), statistic)) if kept.any() else 1.0, excess.tolist()


def lagging(groups: dict[str, Lives]) -> list[str]:
    """Return the groups with more than their share of failures, if the groups differ at all."""
    if not groups:
        return []
    p, excess = log_rank(list(groups.values()))
    return [name for name, extra in zip(groups, excess, strict=True) if p < LEVEL and extra > 0]
