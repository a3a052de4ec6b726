"""Working out a month's report from the records. Nothing here stores it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from fleet.terms import Unit
from relweb import __version__

from ...forecasts.from_records.months import month_end
from ..alerts.summary import alerts_of_month
from ..figures import store
from ..figures.monthly import Figures
from . import alerts, intervals, lines, restating, wording
from .cautions import cautions
from .lines import YEAR, Line, months_of
from .models import Mark, Report
from .repeats import Removals, Row

FORMAT = 1
WORST, MOST_CHAPTERS, MOST_CHARTS = 10, 50, 4


@dataclass
class Content:
    """`summary` has all that the report's own page shows, and does not grow with the parts."""

    summary: dict[str, Any]
    lines: list[Line]
    removals: list[Row]


def build(month: date, issued: Report | None) -> Content:
    """Return a month's report, with what differs from the one that was last issued."""
    figures = Figures()
    of_month = alerts_of_month(month)
    levels = of_month.levels
    dated = [part for part in figures.parts if not figures.records[part.pk].only_undated]
    fleet = lines.of_fleet(figures.together(dated), month)
    chapters = [
        lines.of_chapter(name, figures.chapter(name), month, levels)
        for name in sorted(figures.chapters, key=lambda name: (not name, name))
    ]
    parts = [lines.of_part(p, figures.part(p), month, levels) for p in figures.parts]
    first, last = months_of(month)[0].toordinal(), month_end(month).toordinal()
    aircraft = [
        lines.of_aircraft(one, month)
        for one in figures.fleet.aircraft
        if one.first_seen <= last and one.in_fleet_until >= first
    ]
    removals = Removals({one.id: one.tail for one in figures.fleet.aircraft})
    by_id = {part.pk: part for part in figures.parts}
    for pk, rows in store.removals(sorted(by_id), first, last):
        removals.add(by_id[pk], rows, figures.records[pk].usual_stay)

    every = [fleet, *chapters, *parts, *aircraft]
    summary = {
        "format": FORMAT,
        "version": __version__,
        "month": f"{month:%Y-%m}",
        "restatement": restating.differences(issued, every, removals.rows) if issued else None,
        "cautions": cautions(figures, month, parts, aircraft),
        "fleet": fleet,
        "aircraft": _fleet_use(aircraft),
        **_rankings(chapters, parts),
        "serials": _first(removals.serials, lambda one: (-one["quick"], -one["unscheduled"])),
        "positions": _first(removals.positions, lambda o: (-o["unscheduled"], o["closest_days"])),
        "alerts": alerts.listed(of_month, figures),
        "interval_changes": intervals.changes(figures, month),
        "trials": intervals.trials(month),
    }
    summary["headline"] = wording.headline(month, fleet)
    summary["findings"] = wording.findings(summary)
    return Content(summary, every, removals.rows)


def _rankings(chapters: Sequence[Line], parts: Sequence[Line]) -> dict[str, Any]:
    def marked(among: Sequence[Line], mark: Mark) -> list[Line]:
        return [line for line in among if mark in line["marks"]]

    def most_removed(line: Line) -> tuple[int, int]:
        return -line["windows"][str(YEAR)]["unscheduled"], -line["windows"]["1"]["unscheduled"]

    def least_likely(line: Line) -> float:
        return min(one["p"] for one in line["maker"].values() if one["short"])

    removed = [line for line in parts if most_removed(line)[0]]
    above = marked([*chapters, *parts], Mark.ABOVE)
    busy = [c for c in sorted(chapters, key=most_removed) if most_removed(c)[0] and c not in above]
    short = marked(parts, Mark.BELOW_MAKER)
    pressing = sorted(chapters, key=lambda c: (Mark.ABOVE not in c["marks"], most_removed(c)))
    shown = {line["key"] for line in pressing[:MOST_CHAPTERS]}
    return {
        "parts": len(parts),
        "judged": sum(line["level"] is not None for line in [*chapters, *parts]),
        "chapters": {
            "count": len(chapters),
            "first": [_brief(line) for line in chapters if line["key"] in shown],
        },
        "charts": [*above, *busy][:MOST_CHARTS],
        "above": _first(above, most_removed),
        "by_removals": _first(removed, most_removed),
        "by_cost": _first([line for line in removed if line["cost"]], lambda line: -line["cost"]),
        "no_cost": _first(marked(parts, Mark.NO_COST), most_removed),
        "below_maker": _first(short, least_likely)
        | {
            "stated": sum(bool(line["maker"]) for line in parts),
            "compared": sum(
                any(one["p"] is not None for one in line["maker"].values()) for line in parts
            ),
            "beyond_chance": sum(least_likely(line) < lines.SIGNIFICANCE for line in short),
        },
    }


def _first(rows: Sequence[Line], order: Callable[[Line], Any]) -> dict[str, Any]:
    return {"count": len(rows), "first": [_brief(row) for row in sorted(rows, key=order)[:WORST]]}


def _brief(line: Line) -> Line:
    return {name: value for name, value in line.items() if name != "months"}


def _fleet_use(aircraft: Sequence[Line]) -> dict[str, int]:
    hours = [line["use"][Unit.HOURS]["1"] for line in aircraft]
    return {
        "flew": sum(one["use"] > 0 for one in hours),
        "idle": sum(one["use"] == 0 and not one["gaps"] for one in hours),
    }
