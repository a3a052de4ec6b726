"""Names that the whole engine shares."""

from enum import StrEnum
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

MIN_FAILURES = 15
SIGNIFICANCE = 0.05


class Code(StrEnum):
    """An enum that compares, prints and goes into JSON as the plain word that it stands for."""

    def __repr__(self) -> str:
        return repr(self.value)


class NoEstimate(Exception):
    """The lives do not determine the distribution. The message says why, and what to do."""
