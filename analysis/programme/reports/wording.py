"""The report's sentences, and its figures as tables show them."""

from __future__ import annotations

from datetime import date
from typing import Any

from ...engine.wording.numbers import amount, counted, figure, listed
from ..figures.series import Gap
from .lines import SIGNIFICANCE, YEAR, Kind, Line

Window = dict[str, Any]
# The first that applies is the one that a table shows.
GAPS: dict[str, str] = {
    Gap.NOT_OVER: "month not over",
    Gap.UNDATED: "undated removals",
    Gap.AFTER_LOG: "log ends earlier",
    Gap.BEFORE_LOG: "log begins later",
    Gap.HOLE_IN_LOG: "log has a hole",
    Gap.MISSING_USE: "readings missing",
    Gap.ESTIMATED_USE: "use estimated",
}


def title(line: Line) -> str:
    chapter = line["kind"] == Kind.CHAPTER and line["key"].isdecimal()
    return f"{'ATA ' if chapter else ''}{line['key']} {line.get('name', '')}".strip()


def period(months: int) -> str:
    return "The month" if months == 1 else f"{months} months"


def why_no_rate(window: Window) -> str:
    """Return a few words on why a window has no rate, or "" if it has one."""
    if window["rate"] is not None:
        return ""
    return next((words for gap, words in GAPS.items() if gap in window["gaps"]), "no use")


def rate(window: Window) -> str:
    if window["rate"] is not None:
        return figure(window["rate"], 3)
    if not window["rough_rate"]:
        return "No rate"
    how = "at most" if Gap.MISSING_USE in window["gaps"] else "about"
    return f"{how} {figure(window['rough_rate'], 2)}"


def use(window: Window, unit: str) -> str:
    if Gap.MISSING_USE in window["gaps"]:
        return f"at least {amount(window['use'], unit)}" if window["use"] else "Not known"
    about = "about " if Gap.ESTIMATED_USE in window["gaps"] else ""
    return f"{about}{amount(window['use'], unit)}"


def mean_time(window: Window, name: str, unit: str) -> str:
    """Return a window's "mtbur" or "mtbf"."""
    if window["rate"] is None:
        return "Not known"
    if window[name] is None:
        return f"None in {amount(window['use'], unit)}"
    return amount(window[name], unit)


def against_maker(line: Line, name: str) -> str:
    """Return how a part's 12 months compare with the maker's "mtbur" or "mtbf"."""
    maker = line.get("maker", {}).get(name)
    if not maker:
        return ""
    if maker["p"] is None:
        return "Cannot be compared"
    if not maker["short"]:
        return "Met" if maker["expected"] >= 1 else "Too little use to tell"
    chance = "by more than chance" if maker["p"] < SIGNIFICANCE else "but it could be chance"
    p = "p < 0.001" if maker["p"] < 0.001 else f"p = {figure(maker['p'], 2)}"
    return f"Below, {chance} ({p})"


def headline(month: date, line: Line) -> str:
    """Return the month's removals and rate, of the fleet, a chapter or a part."""
    now, year = line["windows"]["1"], line["windows"][str(YEAR)]
    removals = counted(now["unscheduled"], "unscheduled removal")
    if now["rate"] is None:
        return f"{month:%B %Y} has no rate ({why_no_rate(now)}), with {removals} on record."
    kind = "unit" if line["kind"] == Kind.PART else "aircraft"
    unit = "hours" if line["unit"] == "h" else line["unit"]
    usual = "" if year["rate"] is None else f", against {rate(year)} over {YEAR} months"
    return (
        f"{month:%B %Y} had {removals} in {figure(now['use'])} {kind} {unit}: "
        f"{rate(now)} per 1,000 {line['unit']}{usual}."
    )


def findings(summary: dict[str, Any]) -> list[str]:
    """Return what needs attention, the most pressing first."""
    above, maker, found = summary["above"], summary["below_maker"], []
    if above["count"]:
        names = [title(line) for line in above["first"][:5]]
        more = [f"{above['count'] - 5:,} more"] if above["count"] > 5 else []
        found.append(f"Above the alert level this month: {listed(names + more)}.")
    elif summary["judged"]:
        judged = counted(summary["judged"], "rate")
        found.append(f"Of {judged} with an alert level, none is above it this month.")
    else:
        found.append("No rate could be set against an alert level this month.")
    alerts = summary["alerts"]
    if alerts["open"] or alerts["overdue"]:
        found.append(
            f"At the month's end there were {counted(len(alerts['open']), 'open alert')} and "
            f"{counted(len(alerts['overdue']), 'overdue action')}."
        )
    if maker["beyond_chance"]:
        parts = counted(maker["beyond_chance"], "part")
        found.append(f"{parts} fell short of the maker's figure by more than chance.")
    return found


def restatement(changes: dict[str, Any]) -> str:
    added, gone, lines = changes["removals_added"], changes["removals_gone"], changes["lines"]
    if not (added or gone or lines):
        return "Later records change none of the issued figures."
    return (
        f"Later records add {counted(added, 'unscheduled removal')}, take away {gone:,}, and "
        f"change {counted(lines, 'line')} of the issued report."
    )
