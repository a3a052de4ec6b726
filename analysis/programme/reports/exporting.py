"""A report as JSON and as a workbook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from fleet.terms import REASONS
from relweb.core.lists.exports import Table

from . import wording
from .freezing import read_whole
from .lines import Kind, Line
from .models import Report

SUMMARY = (
    "headline",
    "findings",
    "cautions",
    "alerts",
    "interval_changes",
    "trials",
    "restatement",
)
RATES = "Unscheduled removals", "Use", "Unit", "Rate per 1,000", "Why there is no rate"


def as_json(report: Report) -> dict[str, Any]:
    content = read_whole(report)
    summary = content.summary
    parts, chapters, aircraft = (
        _of_kind(content.lines, kind) for kind in (Kind.PART, Kind.CHAPTER, Kind.AIRCRAFT)
    )
    details = "name", "chapter", "unit", "level", "marks", "cost", "maker", "months"
    return {
        "id": report.pk,
        "month": summary["month"],
        "edition": report.edition,
        "issued": report.issued.isoformat() if report.issued else None,
        "issued_by": report.signature or None,
        "checksum": report.checksum,
        **{name: summary[name] for name in SUMMARY},
        "fleet": _windows(summary["fleet"]),
        "aircraft": {line["key"]: line["use"] for line in aircraft},
        "chapters": {line["key"]: _windows(line) for line in chapters},
        "parts": {line["key"]: _windows(line) for line in parts},
        "chapter_details": {c["key"]: {n: c[n] for n in details if n in c} for c in chapters},
        "part_details": {line["key"]: {n: line[n] for n in details} for line in parts},
        "worst_by_removals": [line["key"] for line in summary["by_removals"]["first"]],
        "worst_by_cost": [line["key"] for line in summary["by_cost"]["first"]],
        "serials_coming_back": summary["serials"],
        "repeats": summary["positions"],
    }


def _windows(line: Line) -> dict[str, Any]:
    """Return a line's windows, with the use named for what it is. Only a part has mean times."""
    renamed = {}
    for months, window in line["windows"].items():
        figures = dict(window)
        if line["kind"] == Kind.PART:
            figures["unit_use"] = figures.pop("use")
        else:
            figures["aircraft_hours"] = figures.pop("use")
            del figures["mtbur"], figures["mtbf"]
        renamed[months] = figures
    return renamed


def sheets(report: Report) -> dict[str, Table]:
    content = read_whole(report)
    summary, lines = content.summary, content.lines
    rated = [line for line in lines if line["kind"] != Kind.AIRCRAFT]
    parts = _of_kind(lines, Kind.PART)
    alerts = summary["alerts"]
    return {
        "Summary": ([str(report), ""], _summary(report)),
        "Fleet and chapters": (
            ["Chapter", "Name", "Months", *RATES, "No fault found"],
            _by_window([line for line in rated if line["kind"] != Kind.PART], []),
        ),
        "Parts": (
            ["Part number", "Name", "Months", *RATES, "No fault found", "MTBUR", "MTBF"],
            _by_window(parts, ["mtbur", "mtbf"]),
        ),
        "Months": (
            ["Kind", "Line", "Month", *RATES, "Alert level", "Above the level"],
            (
                [line["kind"], line["key"], m["month"], *_rate(line, m), m["level"], m["above"]]
                for line in rated
                for m in line["months"]
            ),
        ),
        "Cost and maker": (
            [
                *("Part number", "Chapter", "Unit", "Cost in 12 months"),
                *("Maker's MTBUR", "Against the MTBUR", "Maker's MTBF", "Against the MTBF"),
            ],
            map(_cost_and_maker, sorted(parts, key=lambda line: -(line["cost"] or 0))),
        ),
        "Aircraft": (
            ["Aircraft", "Months", "Use", "Unit", "Doubt"],
            (
                [line["key"], int(months), one["use"], unit, _gaps(one)]
                for line in _of_kind(lines, Kind.AIRCRAFT)
                for unit, windows in line["use"].items()
                for months, one in _in_order(windows)
            ),
        ),
        "Removals": (
            [
                *("Date", "Part number", "Chapter", "Serial", "Aircraft", "Position"),
                *("Counted as", "Serial comes back", "Repeat in position"),
            ],
            (
                [
                    date.fromisoformat(row.date),
                    *(row.part, row.chapter, row.serial, row.aircraft, row.position),
                    *(REASONS[row.reason], row.comes_back, row.repeat),
                ]
                for row in content.removals
            ),
        ),
        "Alerts": (
            ["Alert", "For", "Month", "Removals", "Allowed", "Owner", "Finding", "Closed"],
            _pick(alerts["all"], "id name month removals allowed owner finding closed"),
        ),
        "Overdue actions": (
            ["Alert", "For", "Action", "Owner", "Due"],
            _pick(alerts["overdue"], "alert name text owner due"),
        ),
        "Changes and trials": (
            ["Part or trial", "How it is doing"],
            [
                *_pick(summary["interval_changes"], "part sentence"),
                *_pick(summary["trials"], "title sentence"),
            ],
        ),
    }


def _summary(report: Report) -> Iterator[list[Any]]:
    summary = report.summary
    yield ["State", f"Issued by {report.signature}" if report.issued else "Draft"]
    yield ["Issued", report.issued]
    yield ["Comment", report.comment]
    yield ["Built", report.built]
    yield ["Checksum", report.checksum]
    yield ["Result", summary["headline"]]
    yield from (["Finding", sentence] for sentence in summary["findings"])
    yield from (["Caution", sentence] for sentence in summary["cautions"])
    if summary["restatement"]:
        yield ["Restatement", wording.restatement(summary["restatement"])]
    for name, label in (("by_removals", "by removals"), ("by_cost", "by cost")):
        for place, line in enumerate(summary[name]["first"], 1):
            yield [f"Worst {label}, {place}", wording.title(line)]


def _by_window(lines: Sequence[Line], more: Sequence[str]) -> Iterator[list[Any]]:
    for line in lines:
        for months, one in _in_order(line["windows"]):
            figures = (one[name] for name in ("no_fault_found", *more))
            yield [line["key"], line["name"], int(months), *_rate(line, one), *figures]


def _rate(line: Line, window: wording.Window) -> list[Any]:
    why = _gaps(window) or wording.why_no_rate(window)
    return [window["unscheduled"], window["use"], line["unit"], window["rate"], why]


def _cost_and_maker(line: Line) -> list[Any]:
    row = [line["key"], line["chapter"], line["unit"], line["cost"]]
    for name in ("mtbur", "mtbf"):
        row += [line["maker"].get(name, {}).get("stated"), wording.against_maker(line, name)]
    return row


def _gaps(window: wording.Window) -> str:
    return ", ".join(wording.GAPS[gap] for gap in window["gaps"])


def _in_order(windows: dict[str, Any]) -> list[tuple[str, Any]]:
    return sorted(windows.items(), key=lambda pair: int(pair[0]))


def _pick(rows: Sequence[dict[str, Any]], names: str) -> list[list[Any]]:
    return [[row[name] for name in names.split()] for row in rows]


def _of_kind(lines: Sequence[Line], kind: str) -> list[Line]:
    return [line for line in lines if line["kind"] == kind]
