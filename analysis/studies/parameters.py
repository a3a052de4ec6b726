"""A distribution's parameters as people type them: "shape=2, scale=700"."""

import re
from collections.abc import Mapping


def parse_parameters(text: str) -> dict[str, float]:
    """The values by lower-case name. Raises ValueError if the text is unclear."""
    pairs = [
        word.partition("=") for word in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", text)) if word
    ]
    try:
        params = {name.lower(): float(value) for name, _, value in pairs}
    except ValueError:
        raise ValueError("Write parameters as shape=2,scale=700.") from None
    if len(params) < len(pairs):
        raise ValueError("A parameter is given twice.")
    return params


def show_parameters(params: Mapping[str, float]) -> str:
    return ", ".join(f"{name}={value:.12g}" for name, value in params.items())
