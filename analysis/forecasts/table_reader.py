"""Reading the fields of one TOML table, with a message for each that is wrong."""

from __future__ import annotations

import difflib
from typing import Any

REQUIRED: Any = object()


class TableReader:
    """Reads one table, and notes every fault instead of stopping at the first."""

    def __init__(self, table: Any, path: str, faults: list[tuple[str, str]]) -> None:
        self.path, self.faults, self.asked = path, faults, set[str]()
        self.table = table if isinstance(table, dict) else {}
        if not isinstance(table, dict):
            faults.append((path.rstrip("."), "must be a table"))

    def fault(self, key: str, message: str) -> None:
        self.faults.append((self.path + key, message))

    def get(self, key: str, default: Any = None) -> Any:
        self.asked.add(key)
        if default is REQUIRED and key not in self.table:
            self.fault(key, "is missing")
            return None
        return self.table.get(key, default)

    def number(
        self, key: str, default: Any = None, low: float = 0, high: float = 1e12, whole: bool = False
    ) -> Any:
        value = self.get(key, default)
        return None if value is None else self.checked(key, value, low, high, whole)

    def positive(self, key: str, default: Any = None) -> Any:
        value = self.number(key, default)
        if value == 0:
            self.fault(key, "must be above 0")
        return value or None

    def checked(self, key: str, value: Any, low: float, high: float, whole: bool = False) -> Any:
        """The value as a number, or None after noting what is wrong with it."""
        if isinstance(value, bool) or not isinstance(value, int | float):
            self.fault(key, "must be a number")
        elif not low <= value <= high:
            self.fault(key, f"must lie between {low:,.10g} and {high:,.10g}")
        elif whole and value != int(value):
            self.fault(key, "must be a whole number")
        else:
            return int(value) if whole else float(value)
        return None

    def text(self, key: str, default: Any = "") -> str:
        value = self.get(key, default)
        if value is not None and not (
            isinstance(value, str) and len(value) <= 200 and "\0" not in value
        ):
            self.fault(key, "must be text of at most 200 characters")
        return value.strip() if isinstance(value, str) else ""

    def tables(self, key: str, most: int) -> list[TableReader]:
        """A reader for each entry of a required array of tables."""
        value = self.get(key, REQUIRED)
        if value is not None and not (isinstance(value, list) and 0 < len(value) <= most):
            self.fault(key, f"needs from 1 to {most:,} entries, each headed [[{key}]]")
            return []
        return [TableReader(t, f"{key}[{i}].", self.faults) for i, t in enumerate(value or (), 1)]

    def done(self) -> None:
        """Note a fault for each key that nobody asked for.

        A misspelt key must not be passed over: the forecast would be of something else.
        """
        for key in sorted(set(self.table) - self.asked):
            close = difflib.get_close_matches(key, self.asked, 1)
            self.fault(
                key, f"is not a field; did you mean {close[0]}?" if close else "is not a field"
            )
