"""The tables and charts of a report's pages."""

from __future__ import annotations

from typing import Any

from django.urls import reverse
from django.utils.html import format_html

from relweb.core.templatetags.display import number

from ...charts.monthly_report import rate_trend
from ...engine.wording.numbers import amount
from . import wording
from .cells import Cells, Table, level, level_of, link
from .lines import WINDOWS, YEAR, Kind, Line

RATES = ["Rate, month", "3 months", "6 months", "12 months"]
REMOVALS = ["Removals, month", "12 months"]
MAKER = {"mtbur": "MTBUR", "mtbf": "MTBF"}


def chart(line: Line) -> dict[str, Any]:
    kind = "unit" if line["kind"] == Kind.PART else "aircraft"
    return vars(rate_trend(wording.title(line), line["months"], f"{kind} {line['unit']}"))


def windows(cells: Cells, line: Line) -> Table:
    """Return a line's figures over each window. Only a part has mean times."""
    means = list(MAKER) if line["kind"] == Kind.PART else []
    rows = [
        [
            wording.period(months),
            _use(cells, line, line["windows"][str(months)]),
            cells.count(line, months),
            cells.rate(line, months),
            cells.no_fault(line, months),
            *(cells.mean_time(line, name, months) for name in means),
        ]
        for months in WINDOWS
    ]
    use = "Unit use" if means else "Aircraft hours"
    header = ["Period", use, "Unscheduled removals", f"Per 1,000 {line['unit']}", "No fault found"]
    return Table([*header, *(MAKER[name] for name in means)], rows)


def months(cells: Cells, line: Line) -> Table:
    rows = [
        [
            month["month"],
            _use(cells, line, month),
            cells.to(line, number(month["unscheduled"]), month=month["month"]),
            cells.rate_of(line, month, month=month["month"]),
            level(month, month["above"]),
        ]
        for month in reversed(line["months"])
    ]
    per = f"Per 1,000 {line['unit']}"
    return Table(["Month", "Use", "Unscheduled removals", per, "Alert level"], rows)


def _use(cells: Cells, line: Line, window: dict[str, Any]) -> str:
    address = reverse("report-aircraft", args=[cells.report.pk])
    if line["kind"] == Kind.PART:
        address = f"{reverse('events')}?part={line['id']}"
    return link(address, wording.use(window, line["unit"]))


def of_summary(cells: Cells, summary: dict[str, Any]) -> dict[str, Table]:
    """Return the tables of the report's own page."""
    first = {key: value["first"] for key, value in summary.items() if _is_ranking(value)}
    return {
        "fleet": windows(cells, summary["fleet"]),
        "chapters": _rates(cells, "Chapter", first["chapters"]),
        "above": _rates(cells, "Chapter or part", first["above"], units=True),
        "by_removals": _rates(cells, "Part", first["by_removals"], units=True),
        "mean_times": _mean_times(cells, first["by_removals"]),
        "by_cost": _costs(cells, first["by_cost"]),
        "below_maker": maker(cells, first["below_maker"], only_short=True),
        "serials": _serials(cells, first["serials"]),
        "positions": _positions(cells, first["positions"]),
    }


def _is_ranking(value: object) -> bool:
    return isinstance(value, dict) and "first" in value


def _rates(cells: Cells, label: str, lines: list[Line], units: bool = False) -> Table:
    def name(line: Line) -> str:
        if not units:
            return cells.name(line)
        kind = "unit" if line["kind"] == Kind.PART else "aircraft"
        return format_html("{}<small>per 1,000 {} {}</small>", cells.name(line), kind, line["unit"])

    rows = [
        [name(one), cells.count(one, 1), cells.count(one, YEAR), level_of(one), *cells.rates(one)]
        for one in lines
    ]
    return Table([label, *REMOVALS, "Alert level", *RATES], rows)


def _mean_times(cells: Cells, lines: list[Line]) -> Table:
    def beside_maker(line: Line, name: str) -> list[str]:
        stated = line["maker"].get(name, {}).get("stated")
        return [
            cells.mean_time(line, name),
            amount(stated, line["unit"]) if stated else "Not given",
        ]

    rows = [
        [
            cells.name(one),
            *beside_maker(one, "mtbur"),
            *beside_maker(one, "mtbf"),
            cells.no_fault(one),
        ]
        for one in lines
    ]
    return Table(["Part", "MTBUR", "Maker's", "MTBF", "Maker's", "No fault found"], rows)


def maker(cells: Cells, lines: list[Line], only_short: bool = False) -> Table:
    rows = [
        [
            cells.name(line),
            MAKER[name],
            wording.against_maker(line, name),
            cells.mean_time(line, name),
            amount(line["maker"][name]["stated"], line["unit"]),
        ]
        for line in lines
        for name in MAKER
        if name in line.get("maker", {}) and (line["maker"][name]["short"] or not only_short)
    ]
    return Table(["Part", "Figure", "Finding", "Ours, 12 months", "Maker's"], rows, words=3)


def _costs(cells: Cells, lines: list[Line]) -> Table:
    rows = []
    for line in lines:
        each = line["cost"] / line["windows"][str(YEAR)]["unscheduled"]
        total = cells.to(line, number(line["cost"]), months=YEAR)
        rows.append([cells.name(line), cells.count(line, YEAR), number(each), total])
    return Table(["Part", "Removals, 12 months", "Cost of a failure", "Cost"], rows)


def _serials(cells: Cells, serials: list[dict[str, Any]]) -> Table:
    rows = []
    for one in serials:
        address = cells.rows_of(Kind.PART, one["part"], serial=one["serial"])
        counts = (link(address, one[name]) for name in ("unscheduled", "quick", "no_fault_found"))
        rows.append([one["part"], link(address, one["serial"]), *counts, one["last"]])
    header = ["Part", "Serial", "Removals", "Soon after install", "No fault found", "Last"]
    return Table(header, rows, words=2)


def _positions(cells: Cells, positions: list[dict[str, Any]]) -> Table:
    rows = []
    for one in positions:
        place = {"aircraft": one["aircraft"], "position": one["position"]}
        address = cells.rows_of(Kind.PART, one["part"], **place)
        names = "unscheduled", "closest_days", "no_fault_found"
        where = one["aircraft"], one["position"] or "Not recorded"
        rows.append([one["part"], *where, *(link(address, one[n]) for n in names), one["last"]])
    header = ["Part", "Aircraft", "Position", "Removals", "Fewest days apart", "No fault found"]
    return Table([*header, "Last"], rows, words=3)


def changes(cells: Cells, restatement: dict[str, Any]) -> Table:
    """Return each changed line's shortest period that differs, as issued and as it is now."""

    def figures(window: dict[str, Any], unit: str) -> str:
        used = wording.use(window, unit)
        return f"{window['unscheduled']:,} ({window['no_fault_found']:,}), {used}"

    rows = [
        [
            wording.title(one) if one["gone"] else cells.name(one),
            wording.period(one["months"]),
            *(figures(one[side], one["unit"]) for side in ("was", "now")),
            *(wording.rate(one[side]) for side in ("was", "now")),
        ]
        for one in restatement["changes"]
    ]
    counts = ["Issued: removals (no fault found), use", "Now"]
    return Table(["Line", "Period", *counts, "Issued rate", "Now"], rows, words=2)
