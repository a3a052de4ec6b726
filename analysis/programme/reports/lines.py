"""The report's line for the fleet, a chapter, a part or an aircraft, as plain data."""

from __future__ import annotations

from datetime import date
from typing import Any

from scipy.special import pdtrc

from fleet.chapters import chapter_name
from fleet.models import Part
from fleet.terms import Unit, symbol

from ..alerts.judging import Judged, Levels, Standing
from ..alerts.models import Subject
from ..figures.of_fleet import AircraftRecord
from ..figures.series import Count, Series, Tally, first_day, number_of
from .models import Mark, ReportLine

Line = dict[str, Any]
Kind = ReportLine.Kind
WINDOWS = (1, 3, 6, 12)
YEAR = WINDOWS[-1]
NO_CHAPTER = "No chapter"
SIGNIFICANCE = 0.05


def months_of(month: date) -> list[date]:
    """Return the report's 12 months, the oldest first."""
    return [first_day(number_of(month) - back) for back in reversed(range(YEAR))]


def of_fleet(series: Series, month: date) -> Line:
    return _line(
        Kind.FLEET,
        "Fleet",
        "",
        Unit.HOURS,
        series,
        [Judged(one, Standing.NO_LEVEL) for one in _year(series, month)],
    )


def of_chapter(chapter: str, series: Series, month: date, levels: Levels) -> Line:
    key = chapter or NO_CHAPTER
    judged = levels.judge_all(Subject(None, chapter), _year(series, month))
    line = _line(Kind.CHAPTER, key, chapter_name(chapter), Unit.HOURS, series, judged)
    return line | {"chapter": key}


def of_part(part: Part, series: Series, month: date, levels: Levels) -> Line:
    judged = levels.judge_all(Subject(part.pk), _year(series, month))
    line = _line(Kind.PART, part.number, part.name, part.unit, series, judged)
    year = series.window(month, YEAR)
    cost = year.unscheduled * part.failure_cost if part.failure_cost else None
    maker = {
        name: _against_maker(stated, count, year)
        for name, stated, count in (
            ("mtbur", part.maker_mtbur, year.unscheduled),
            ("mtbf", part.maker_mtbf, year.failures),
        )
        if stated
    }
    if cost is None and year.unscheduled:
        line["marks"].append(Mark.NO_COST)
    if any(figure["short"] for figure in maker.values()):
        line["marks"].append(Mark.BELOW_MAKER)
    return line | {
        "id": part.pk,
        "chapter": part.chapter or NO_CHAPTER,
        "cost": cost,
        "maker": maker,
    }


def of_aircraft(aircraft: AircraftRecord, month: date) -> Line:
    """Return an aircraft's use in each window, by each meter that it has."""

    def windows(unit: str) -> dict[str, Any]:
        series = Series(lambda _: Count(0, 0, frozenset()), aircraft.use[unit], month, month)
        tallies = {str(length): series.window(month, length) for length in WINDOWS}
        return {key: {"use": one.use, "gaps": sorted(one.gaps)} for key, one in tallies.items()}

    last_read = date.fromordinal(aircraft.last_read).isoformat() if aircraft.last_read else None
    return {
        "kind": Kind.AIRCRAFT,
        "key": aircraft.tail,
        "id": aircraft.id,
        "use": {unit: windows(unit) for unit in aircraft.use},
        "last_read": last_read,
        "has_parts": aircraft.has_parts,
        "marks": [],
    }


def _year(series: Series, month: date) -> list[Tally]:
    return series.months(months_of(month)[0], month)


def _line(kind: str, key: str, name: str, unit: str, series: Series, judged: list[Judged]) -> Line:
    months, month = [_month(one) for one in judged], judged[-1].tally.month
    marks = []
    if months[-1]["above"]:
        marks.append(Mark.ABOVE)
    if months[-1]["gaps"]:
        marks.append(Mark.NO_RATE)
    return {
        "kind": kind,
        "key": key,
        "name": name,
        "unit": symbol(unit),
        "windows": {str(length): _window(series.window(month, length)) for length in WINDOWS},
        "level": months[-1]["level"],
        "has_level": months[-1]["has_level"],
        "months": months,
        "marks": marks,
    }


def _figures(tally: Tally) -> dict[str, Any]:
    return {
        "unscheduled": tally.unscheduled,
        "use": tally.use,
        "rate": tally.rate,
        "rough_rate": tally.rough_rate,
        "gaps": sorted(tally.gaps),
    }


def _month(judged: Judged) -> dict[str, Any]:
    """Return a month's figures. One that has no rate can be above its level by its count alone."""
    tally = judged.tally
    return _figures(tally) | {
        "month": f"{tally.month:%Y-%m}",
        "level": judged.rate if tally.sound else None,
        "has_level": judged.level is not None,
        "above": judged.standing == Standing.OVER,
    }


def _window(tally: Tally) -> dict[str, Any]:
    return _figures(tally) | {
        "no_fault_found": tally.no_fault_found,
        "no_fault_share": tally.no_fault_share,
        "mtbur": tally.mtbur,
        "mtbf": tally.mtbf,
    }


def _against_maker(stated: float, count: int, year: Tally) -> dict[str, Any]:
    """Return the maker's figure, and the chance of so many removals or more if it were true.

    The count is then Poisson, with the use over the maker's figure as its mean.
    """
    if not year.sound:
        return {"stated": stated, "expected": None, "p": None, "short": False}
    expected = year.use / stated
    p = float(pdtrc(count - 1, expected)) if count else 1.0
    return {"stated": stated, "expected": expected, "p": p, "short": count > expected}
