"""The installed units that reach their life limit, and so leave the pool of spares for good."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np

from fleet.ledger.store import fitted_use
from fleet.ledger.types import Ledger
from fleet.models import Part

from ...engine.common import Array


def retirements(part: Part, ledger: Ledger, ends: Sequence[date]) -> tuple[Array, list[str]]:
    """Return how many units retire in each period up to its day in `ends`, and notes on them."""
    counts, undated = np.zeros(len(ends), int), 0
    if not part.life_limit:
        return counts, []
    for fitted, daily_use in zip(ledger.fitted, fitted_use(part, ledger), strict=True):
        left = fitted.since_new.left(part.life_limit)
        if left is None or (left > 0 and daily_use is None):
            undated += 1
            continue
        for period, end in enumerate(ends):
            if (daily_use or 0) * max((end - fitted.as_of).days, 0) >= left:
                counts[period] += 1
                break
    notes = [
        f"Installed units that reach the life limit in these months: {counts.sum():,}. Each takes "
        "one more unit from the stock for good. Spares are taken to have enough life left."
    ]
    if undated:
        notes.append(
            f"Installed units with no known date for the life limit: {undated:,}. They may retire "
            "too, so the stock needed may be too low. Import their time since new and their use."
        )
    return counts, notes
