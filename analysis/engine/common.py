"""Names that the whole engine shares."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

MIN_FAILURES = 15
SIGNIFICANCE = 0.05


class NoEstimate(Exception):
    """The lives do not determine the distribution. The message says why, and what to do."""


def figure(value: float, digits: int = 4) -> str:
    """A number for a sentence: about `digits` significant digits, with thousands separated."""
    if abs(value) >= 10 ** (digits - 1) and abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


def probability(value: float) -> str:
    """A reliability with enough decimals to show how far it is from 1."""
    if value >= 0.999999:
        return "above 0.999999"
    decimals = 3 if value < 0.97 else 4 if value < 0.9995 else 6
    return f"{value:.{decimals}f}"
