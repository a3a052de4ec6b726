"""The sentence that names the aircraft whose removals seem to be missing."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from fleet.ledger.source import Source

from ..engine.wording.numbers import listed


def late_sentence(late: Mapping[int, date], source: Source) -> str:
    tails = sorted(source.aircraft[pk].tail for pk in late)
    return (
        f"No removal is on record for {listed(tails)} after {max(late.values())}, though the "
        "readings and other aircraft's removals go on. At the earlier rate that is very unlikely."
    )
