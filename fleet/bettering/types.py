"""What made a part look better, and who did it."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ..ledger.types import Life


class Kind(StrEnum):
    # A failure that is no longer counted as it once was.
    FAILURE = "failure"
    # A row that was never stored, and may be a failure of unknown age.
    ROW = "row"
    # A serial that a change credited with more use.
    USE = "use"


class Act(NamedTuple):
    """Something that a person did. `link` leads to the rows."""

    what: str
    who: str
    when: datetime.date | None
    why: str
    link: str


@dataclass
class Betterment:
    """One entry. `age` and `date` are as once recorded, and `now` says how it counts today."""

    kind: Kind
    serial: str
    age: float | None
    date: datetime.date | None
    now: str
    acts: list[Act]


@dataclass
class MadeBetter:
    entries: list[Betterment] = field(default_factory=list)
    # The part's lives without those changes. Empty if there are no entries.
    lives: list[Life] = field(default_factory=list)
    # Imports that were undone before copies were kept, so that what they held is not known.
    untraced: list[Act] = field(default_factory=list)
