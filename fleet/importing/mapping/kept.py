"""How a column that no life rests on is kept: under which name, and on which of a row's events.

A mapping and an answer write this as one word, such as "base", "shop_on" or "Mechanic".
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...factors import Factor
from .layout import LayoutName
from .logs.roles import Side

# This one goes to the row's part, and not to its events.
CHAPTER = "chapter"
# A row of these gives both an install and a removal.
TWO_SIDED = (LayoutName.CHANGES, LayoutName.PERIODS)
# These describe one unit, so a row of two units must say which.
OF_A_UNIT = (Factor.SUPPLIER, Factor.SHOP, Factor.BATCH, Factor.CONDITION)
WHERE = {Side.ON: "on installs", Side.OFF: "on removals"}


class Kept(NamedTuple):
    name: str
    side: Side = Side.ANY

    @classmethod
    def of(cls, word: str) -> Kept:
        name, _, suffix = word.strip().rpartition("_")
        side = Side(suffix) if name and suffix in WHERE else Side.ANY
        name = name if side else word.strip()
        return cls(name.lower() if name.lower() in (*Factor, CHAPTER) else name, side)

    @property
    def word(self) -> str:
        return f"{self.name}_{self.side}" if self.side else str(self.name)

    @property
    def label(self) -> str:
        if self.name == CHAPTER:
            return "The part's ATA chapter"
        name = self.name.capitalize() if self.name in list(Factor) else f"“{self.name}”"
        return f"{name}, {WHERE[self.side]}" if self.side else name

    def clashes_with(self, other: Kept) -> bool:
        apart = self.side and other.side and self.side != other.side
        return self.name == other.name and not apart


def choices(layout: str, header: str, chosen: str) -> dict[str, str]:
    """Return the label of each way to keep a column, by its word."""
    names = [*Factor, *([Kept.of(header).name] if header else [])]
    sides = (Side.ANY, Side.ON, Side.OFF) if layout in TWO_SIDED else (Side.ANY,)
    ways = [Kept(name, side) for name in names for side in sides]
    if layout == LayoutName.CHANGES:
        ways = [way for way in ways if way.side or way.name not in OF_A_UNIT]
    ways += [Kept(CHAPTER), *([Kept.of(chosen)] if chosen else [])]
    return {way.word: way.label for way in ways}


def factor_names(words: Iterable[str]) -> set[str]:
    return {Kept.of(word).name for word in words if word} - {CHAPTER}
