"""What came of reading one sheet."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..mapping.layout import Layout
from ..problems import Problem, Question
from .columns import Column
from .lost_rows import LostRow
from .plain_lives import PlainLives


@dataclass
class Reading:
    """`rows[i]` is the row that `records[i]` came from; one row may give several records."""

    index: int
    layout: Layout
    records: list[Any] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    # Where a life table is read in bulk, its plain rows are here and not among the records.
    plain: list[PlainLives] = field(default_factory=list)
    total: int = 0
    problems: list[Problem] = field(default_factory=list)
    # A log's bad rows, and the rows that say "failure" and were read otherwise.
    lost: list[LostRow] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    conventions: dict[str, str] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)
    part_names: dict[str, str] = field(default_factory=dict)
    # The chapter cells of each part's rows, in a log.
    chapters: dict[str, set[str]] = field(default_factory=dict)
    # For each aircraft whose use is added up, the day before its first month.
    added_from: dict[str, date] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # The layout's needs that no column meets; if there are any, nothing was read.
    missing: list[str] = field(default_factory=list)
