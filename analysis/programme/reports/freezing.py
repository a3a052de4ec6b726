"""Storing a report under its checksum, and telling whether it still matches.

The checksum is that of the summary's text, which holds the checksum of all lines and removals.
So a page can check what it shows without reading the rest.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from hashlib import sha256
from typing import Any

from django.utils import timezone

from relweb.core import database
from relweb.core.errors import Refused

from .building import Content
from .lines import YEAR, Line
from .models import Report, ReportLine, ReportRemoval
from .repeats import Row

ALTERED = "This report no longer matches its checksum. Ask an admin to restore a backup."


class Frozen:
    """A report's content as it will be stored. Make it outside the transaction."""

    def __init__(self, content: Content) -> None:
        self.content = content
        self.texts = [_text(line) for line in content.lines]
        self.text = _text(content.summary | {"rows_sha256": _of_rows(self.texts, content.removals)})

    def store(self, report: Report, basis: str) -> None:
        """Replace a draft's content. The caller holds the transaction."""
        assert not report.issued
        summary = self.content.summary
        report.lines.all().delete()
        report.removals.all().delete()
        pairs = zip(self.content.lines, self.texts, strict=True)
        database.insert_models([_stored(report, line, text) for line, text in pairs])
        rows = ((report.pk, *row) for row in self.content.removals)
        database.insert(ReportRemoval._meta.db_table, ("report_id", *Row._fields), rows)
        counts = ("lines", "removals_added", "removals_gone")
        Report.objects.filter(pk=report.pk).update(
            text=self.text,
            checksum=_checksum(self.text),
            headline=summary["headline"],
            restated=any((summary["restatement"] or {}).get(name) for name in counts),
            basis=basis,
            built=timezone.now(),
        )


def summary_intact(report: Report) -> bool:
    return _checksum(report.text) == report.checksum


def read_whole(report: Report) -> Content:
    """Return all that a report holds. Refuses if any of it has been altered."""
    texts = list(report.lines.order_by("pk").values_list("text", flat=True))
    stored = report.removals.order_by("pk").values_list(*Row._fields)
    rows = [Row(day.isoformat(), *rest) for day, *rest in stored]
    if not summary_intact(report) or _of_rows(texts, rows) != report.summary["rows_sha256"]:
        raise Refused(ALTERED)
    return Content(report.summary, [json.loads(text) for text in texts], rows)


def _stored(report: Report, line: Line, text: str) -> ReportLine:
    windows = line.get("windows")
    return ReportLine(
        report_id=report.pk,
        kind=str(line["kind"]),
        key=line["key"],
        text=text,
        name=line.get("name", ""),
        chapter=line.get("chapter", ""),
        in_month=windows["1"]["unscheduled"] if windows else 0,
        in_year=windows[str(YEAR)]["unscheduled"] if windows else 0,
        cost=line.get("cost"),
        marks=f" {' '.join(line['marks'])} ",
    )


def _of_rows(texts: Iterable[str], removals: Sequence[Row]) -> str:
    return _checksum("\n".join([*texts, _text(removals)]))


def _text(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def _checksum(text: str) -> str:
    return sha256(text.encode()).hexdigest()
