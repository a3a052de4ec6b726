"""Putting the cells of a log's kept columns on its records. A bad one never costs a row."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from ....factors import packed
from ....terms import EventKind
from ...files import cells
from ...files.conventions import Conventions
from ...mapping.cell_kinds import Kind, kind_of
from ...mapping.fields import Field
from ...mapping.kept import CHAPTER, Kept
from ...mapping.layout import LayoutName
from ...mapping.logs.roles import Side
from ...mapping.sheet_map import SheetMap
from ...problems import Fault, quoted
from ..base import Record
from ..columns import MOST_REMEMBERED, Column

SIDE_OF: Mapping[str, Side] = {EventKind.INSTALL: Side.ON, EventKind.REMOVE: Side.OFF}
TEXT = Field("factor", "Factor", "text")
Cells = tuple[str, ...]


class FactorCells:
    """A sheet's kept columns. `chapters` has the chapter cells of each part's rows."""

    def __init__(self, mapping: SheetMap, headers: list[str], conventions: Conventions) -> None:
        words = enumerate(mapping.factors[: len(headers)])
        self.kept = {i: Kept.of(word) for i, word in words if word}
        self.columns = {i: Column(TEXT, headers[i], conventions, {}) for i in self.kept}
        for column in self.columns.values():
            column.read = _text
        names = [kept.name for kept in self.kept.values()]
        self.chapter_at = names.index(CHAPTER) if CHAPTER in names else None
        self.has_factors = any(name != CHAPTER for name in names)
        self.is_periods = mapping.layout == LayoutName.PERIODS
        self.chapters: dict[str, set[str]] = defaultdict(set)
        self.unreadable: Counter[str] = Counter()
        self._packed = lru_cache(MOST_REMEMBERED)(self._pack)

    def by_row(self, raw: Sequence[Sequence[Any]]) -> list[Cells]:
        """Return each row's kept cells, given the next cells of every column."""
        table = []
        for i, column in self.columns.items():
            values = column.convert(raw[i])
            if column.faulty:
                self.unreadable[column.header] += sum(type(v) is Fault for v in values)
                values = ["" if type(value) is Fault else value for value in values]
            table.append(values)
        return list(zip(*table, strict=True))

    def put_on(self, records: Sequence[Record], texts: Cells) -> Sequence[Record]:
        """Return a row's records, each with the factors that describe it."""
        if self.chapter_at is not None and (chapter := texts[self.chapter_at]):
            for record in records:
                self.chapters[record.part].add(chapter)
        if not self.has_factors:
            return records
        # A period with no install of its own has one event, which stands for the whole stay.
        whole_stay = self.is_periods and records[0].kind != EventKind.INSTALL
        described: list[Record] = []
        for record in records:
            # An overhaul that a removal only implies has no cells of its own.
            if not (described and record.kind == EventKind.OVERHAUL):
                factors = self._packed(texts, SIDE_OF.get(record.kind, Side.ANY), whole_stay)
                record = Record(*record[:-1], factors)
            described.append(record)
        return described

    def notes(self) -> list[str]:
        return [
            f"Cells under {quoted(header)} that could not be read, and were not kept: {count:,}."
            for header, count in self.unreadable.items()
            if count
        ]

    def _pack(self, texts: Cells, side: Side, whole_stay: bool) -> str | None:
        factors, at_install = {}, {}
        for kept, text in zip(self.kept.values(), texts, strict=True):
            if not text or kept.name == CHAPTER:
                continue
            if kept.side in (Side.ANY, side):
                factors[kept.name] = text
            elif whole_stay and kept.side == Side.ON:
                at_install[kept.name] = text
        # A name that has a column for each side must not mean one here and the other there.
        for kept in self.kept.values():
            if kept.side == Side.OFF == side:
                at_install.pop(kept.name, None)
        return packed(factors | at_install)


def _text(cell: Any) -> str:
    cells.check_error(cell)
    text = cells.text(cell)
    return "" if kind_of(text) == Kind.EMPTY else text
