"""A column of values beside the lives."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common import Array
from ...lives import label_key

UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Factor:
    """One value for each life: a number, or with `levels` the index of a name or UNKNOWN."""

    name: str
    values: Array
    levels: tuple[str, ...] | None = None

    @classmethod
    def of_names(cls, name: str, texts: Sequence[str]) -> Factor:
        """Return the factor of those names, each in its commonest spelling. "" is not known."""
        counts = Counter(texts)
        ranked = sorted(counts, key=lambda text: (counts[text], text))
        usual = {level_key(text): " ".join(text.split()) for text in ranked}
        keys = sorted(key for key in usual if key)
        places = {key: place for place, key in enumerate(keys)}
        codes = {text: places.get(level_key(text), UNKNOWN) for text in counts}
        values = np.array([codes[text] for text in texts], int)
        return cls(name, values, tuple(usual[key] for key in keys))

    @property
    def known(self) -> Array:
        known: Array = self.values != UNKNOWN
        return known

    def level(self, code: int) -> str:
        return self.levels[code] if self.levels and code != UNKNOWN else ""

    def where(self, rows: Array) -> Factor:
        return replace(self, values=self.values[rows])


def level_key(text: str) -> str:
    """Return what the spellings of one level have in common, whatever their case and spacing."""
    return label_key("".join(text.split()))
