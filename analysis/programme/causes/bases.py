"""Where each aircraft was based, from the rows that name both."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from ...engine.diagnosis.factors.factor import level_key


class Posting(NamedTuple):
    since: date
    base: str


def postings(sightings: Iterable[tuple[int, date, str]]) -> dict[int, list[Posting]]:
    """Return each aircraft's bases in order. It stays at one until it is first seen at another."""
    found: dict[int, list[Posting]] = defaultdict(list)
    for aircraft, day, base in sorted(sightings):
        own = found[aircraft]
        if not own or level_key(own[-1].base) != level_key(base):
            own.append(Posting(day, base))
    return dict(found)
