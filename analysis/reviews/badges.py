"""The label that a page shows for a verdict or a proposal's state."""

from typing import NamedTuple


class Badge(NamedTuple):
    tone: str
    text: str
