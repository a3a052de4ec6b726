"""What a command returns, and tables as text."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

# What a command returns: its JSON, and a function that makes its text.
Outcome = tuple[dict[str, Any], Callable[[], str]]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    from analysis.engine.wording.numbers import figure

    def cell(value: Any) -> str:
        if value is None:
            return "-"
        text = figure(value, 5) if isinstance(value, float) else str(value)
        return "".join(c if c.isprintable() else " " for c in text)

    lines = [list(header), *(list(map(cell, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
