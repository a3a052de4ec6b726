"""A report's figures as table cells, each of which leads to its rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from relweb.core.templatetags.display import badge, number, percent

from . import wording
from .lines import WINDOWS, YEAR, Kind, Line
from .models import Mark, Report
from .wording import Window


def link(address: str, text: object) -> str:
    return SafeString(f'<a href="{escape(address)}">{escape(str(text))}</a>')


def _html(cell: object) -> str:
    return cell if isinstance(cell, SafeString) else escape(str(cell))


@dataclass
class Table:
    """A table whose first `words` columns hold text, and the others figures."""

    header: list[str]
    rows: list[list[Any]]
    words: int = 1

    @property
    def body(self) -> str:
        """The rows as escaped HTML. A template takes several times as long over the cells."""
        return SafeString("".join(f"<tr>{self._cells(row)}</tr>" for row in self.rows))

    def _cells(self, row: list[Any]) -> str:
        words = "".join(f"<td>{_html(cell)}</td>" for cell in row[: self.words])
        return words + "".join(f'<td class="n">{_html(cell)}</td>' for cell in row[self.words :])


class Cells:
    def __init__(self, report: Report) -> None:
        self.report = report

    @cached_property
    def _rows(self) -> str:
        return reverse("report-rows", args=[self.report.pk])

    def rows_of(self, kind: str, key: str, **filters: object) -> str:
        """Return the address of a line's page, with its removals narrowed by the filters."""
        query = filters if kind == Kind.FLEET else {kind: key, **filters}
        return f"{self._rows}?{urlencode(query)}" + ("#removals" if filters else "")

    def to(self, line: Line, text: object, **filters: object) -> str:
        return link(self.rows_of(line["kind"], line["key"], **filters), text)

    def name(self, line: Line) -> str:
        return self.to(line, wording.title(line))

    def count(self, line: Line, months: int) -> str:
        return self.to(line, number(line["windows"][str(months)]["unscheduled"]), months=months)

    def rate(self, line: Line, months: int) -> str:
        return self.rate_of(line, line["windows"][str(months)], months=months)

    def rate_of(self, line: Line, window: Window, **filters: object) -> str:
        cell, why = self.to(line, wording.rate(window), **filters), wording.why_no_rate(window)
        return format_html("{}<small>{}</small>", cell, why) if why else cell

    def rates(self, line: Line) -> list[str]:
        return [self.rate(line, months) for months in WINDOWS]

    def mean_time(self, line: Line, name: str, months: int = YEAR) -> str:
        text = wording.mean_time(line["windows"][str(months)], name, line["unit"])
        found = {"found": "fault"} if name == "mtbf" else {}
        return self.to(line, text, months=months, **found)

    def no_fault(self, line: Line, months: int = YEAR) -> str:
        share = line["windows"][str(months)]["no_fault_share"]
        if share is None:
            return percent(share)
        return self.to(line, percent(share), months=months, found="no_fault")


def level(month: dict[str, Any], above: bool) -> str:
    """Return the alert level of a line or of one of its months, marked if it was exceeded."""
    text = number(month["level"], 3)
    if month["level"] is None:
        text = "Not judged" if month["has_level"] else "Not set"
    if above:
        return format_html("{} {}", badge("warn", "Above"), text if month["level"] else "")
    return text


def level_of(line: Line) -> str:
    return level(line, Mark.ABOVE in line["marks"])
