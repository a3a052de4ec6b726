"""What later records have changed since a report was issued."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose
from typing import Any

from .lines import WINDOWS, Kind, Line
from .models import Mark, Report
from .repeats import Row

MOST_SHOWN = 30
COMPARED = ("unscheduled", "no_fault_found", "use", "rate")
NOTHING: dict[str, Any] = {
    "unscheduled": 0,
    "no_fault_found": 0,
    "use": 0,
    "rate": None,
    "rough_rate": None,
    "gaps": [],
}


def differences(issued: Report, lines: Sequence[Line], rows: Sequence[Row]) -> dict[str, Any]:
    """Return what differs from an issued report. Each line that does is marked."""
    stored = issued.lines.exclude(kind=Kind.AIRCRAFT).order_by("pk")
    before = {(line.kind, line.key): line.data for line in stored}
    changed = []
    for line in lines:
        if line["kind"] == Kind.AIRCRAFT:
            continue
        if change := next(_changes(before.pop((line["kind"], line["key"]), None), line), None):
            line["marks"].append(Mark.RESTATED)
            line["was"] = change
            changed.append(change)
    changed += [one for gone in before.values() if (one := next(_changes(gone, None), None))]

    names = "date", "part", "serial", "aircraft", "position", "reason"
    old = Counter((day.isoformat(), *rest) for day, *rest in issued.removals.values_list(*names))
    new = Counter(tuple(getattr(row, name) for name in names) for row in rows)
    return {
        "restates": issued.checksum,
        "lines": len(changed),
        "changes": changed[:MOST_SHOWN],
        "removals_added": (new - old).total(),
        "removals_gone": (old - new).total(),
    }


def _changes(old: Line | None, new: Line | None) -> Iterator[dict[str, Any]]:
    """Yield the windows that differ, the shortest first. A missing line counts as all zeros."""
    line = new or old
    assert line
    for length in WINDOWS:
        was, now = (one["windows"][str(length)] if one else NOTHING for one in (old, new))
        if not all(_same(was[name], now[name]) for name in COMPARED):
            named = {name: line[name] for name in ("kind", "key", "unit")}
            yield named | {"months": length, "was": was, "now": now, "gone": new is None}


def _same(a: float | None, b: float | None) -> bool:
    return a == b or (a is not None and b is not None and isclose(a, b, rel_tol=1e-6))
