"""The columns of the fleet review's list."""

from collections.abc import Callable
from typing import Any

from django.urls import reverse
from django.utils.html import format_html

from fleet.models import Part
from relweb.core.lists.listing import Column, page_of
from relweb.core.templatetags.display import badge, chance, plain

from ...engine.families import LABELS
from ..models import Verdict
from . import wording


def _if_current(name: str) -> Callable[[Verdict], Any]:
    """A reader of one figure, which gives None for an outdated verdict."""
    return lambda verdict: getattr(verdict, name) if verdict.current else None


def _bounds(verdict: Verdict) -> str:
    if not verdict.current or verdict.lower is None:
        return ""
    return f"{chance(verdict.lower)} – {1 if verdict.upper == 1 else chance(verdict.upper)}"


def _reliability(verdict: Verdict) -> str:
    if not (verdict.current and verdict.action):
        return ""
    # With no failure the estimate is 1, however few the units. Only the bounds say anything.
    return chance(None if verdict.reliability == 1 else verdict.reliability)


def _intervals(row: Verdict | Part, unit: str) -> str:
    if not row.interval:
        return ""
    shown = f"{plain(row.interval)} {unit}"
    if row.first_interval in (None, row.interval):
        return shown
    return format_html("{} <small>first {} {}</small>", shown, plain(row.first_interval), unit)


def study_page(verdict: Verdict) -> str:
    if verdict.current and verdict.study_id:
        return reverse("study", args=[verdict.study_id])
    return verdict.part.get_absolute_url()


def part_cell(verdict: Verdict) -> str:
    return format_html("{} <small>{}</small>", verdict.part.number, verdict.part.name)


def _verdict_cell(verdict: Verdict) -> str:
    shown = badge(*wording.standing(verdict))
    if verdict.current and verdict.whole_part_misses:
        shown = format_html("{} {}", badge("bad", "Whole part misses target"), shown)
    if notes := _notes(verdict):
        return format_html("{} <small>{}</small>", shown, notes)
    return shown


def _notes(verdict: Verdict) -> str:
    """The verdicts that stand beside this one, and then its other notes."""
    found = []
    if verdict.current and verdict.whole_part:
        found.append(f"The whole part, with no assumptions: {verdict.whole_part}.")
    if verdict.current and verdict.uncorrected:
        found.append(f"Without changes to its records: {verdict.uncorrected}.")
    return " ".join([*found, wording.notes(verdict)]).strip()


COLUMNS = [
    Column("Part", "part__number", link=page_of("part"), show=part_cell),
    Column("Name", "part__name", page=False),
    Column(
        "Verdict",
        lambda v: wording.standing(v).text,
        link=study_page,
        sort="urgency",
        show=_verdict_cell,
    ),
    Column(
        "Recommended",
        _if_current("interval"),
        sort="interval",
        show=lambda v: _intervals(v, v.part.symbol) if v.current else "",
        numeric=True,
    ),
    Column("Recommended first inspection", _if_current("first_interval"), page=False),
    Column("Grade", "part__grade__number", numeric=True),
    Column("Target", "part__grade__target", numeric=True),
    Column(
        "Interval",
        "part__interval",
        show=lambda v: _intervals(v.part, v.part.symbol),
        numeric=True,
    ),
    Column("First inspection", "part__first_interval", page=False),
    Column("Unit", "part__unit", page=False),
    Column("Failures", _if_current("failures"), sort="failures", numeric=True),
    Column(
        "Reliability",
        _if_current("reliability"),
        sort="reliability",
        show=_reliability,
        numeric=True,
    ),
    Column("90% bounds", _bounds, numeric=True, export=False),
    Column("Lower bound", _if_current("lower"), page=False),
    Column("Upper bound", _if_current("upper"), page=False),
    Column("Family", lambda v: LABELS.get(v.family) if v.current else None, page=False),
    Column("Notes", _notes, page=False),
]
