"""A workbook's sheet, built a row at a time within the limits and kept packed."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from typing import Any

from ...problems import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_MERGES, BadFile
from ..limits import HEAD_ROWS, Budget, long_cell


class Grid:
    """Rows and columns count from 0. Blank rows and cells at the end cost nothing."""

    def __init__(self, name: str, budget: Budget, hidden: bool = False) -> None:
        self.name, self.budget, self.hidden = name, budget, hidden
        self.height = self.width = self.next_row = 0
        self.merged: list[tuple[int, int, int, int]] = []
        self._row: list[Any] = []
        self._open: list[list[Any]] = []
        # As Python objects, the cells of a large sheet would take several times the memory.
        self._packed: list[bytes] = []

    def put(self, column: int, value: Any, times: int = 1) -> None:
        """Set a cell of the next row, and those that repeat it to its right."""
        if value == "":
            return
        if column + times > MAX_COLUMNS:
            self.budget.check_grid(self.name, self.next_row + 1, column + times)
        self._row += [""] * (column - len(self._row))
        self._row[column : column + times] = [value] * times

    def end_row(self, times: int = 1) -> None:
        row, self._row = self._row, []
        self.add(row, times)

    def add(self, row: list[Any], times: int = 1) -> None:
        while row and row[-1] == "":
            row.pop()
        if not row:
            self.next_row += times
            return
        if max([len(cell) for cell in row if type(cell) is str], default=0) > MAX_CELL_LENGTH:
            raise long_cell(self.next_row + 1, self.name)
        self.width = max(self.width, len(row))
        self.budget.check_grid(self.name, self.next_row + times, self.width)
        self._open += [[]] * (self.next_row - self.height) + [row] * times
        self.height = self.next_row = self.next_row + times
        if len(self._open) >= HEAD_ROWS:
            self._pack()

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if left < MAX_COLUMNS and (bottom > top or (right > left and top < HEAD_ROWS)):
            self.merged.append((top, left, bottom, min(right, MAX_COLUMNS - 1)))
        if len(self.merged) > MAX_MERGES:
            raise BadFile(f"Sheet {self.name} has more than {MAX_MERGES:,} merged cells. Split it.")

    def close(self) -> Grid:
        self._pack()
        self.budget.add_grid(self.name, self.height, self.width)
        return self

    def rows(self) -> Iterator[list[Any]]:
        """Yield rows of equal width. A cell merged downwards has its value in every row."""
        tall = sorted((cell for cell in self.merged if cell[2] > cell[0]), reverse=True)
        carried: dict[int, tuple[int, Any]] = {}
        stored = (row for block in self._packed for row in pickle.loads(block))
        for index, cells in enumerate(stored):
            row = cells + [""] * (self.width - len(cells))
            for column, (bottom, value) in carried.items():
                if index <= bottom:
                    row[column] = value
            while tall and tall[-1][0] <= index:
                _, left, bottom, _ = tall.pop()
                if left < self.width:
                    carried[left] = bottom, row[left]
            yield row

    def _pack(self) -> None:
        block, self._open = pickle.dumps(self._open), []
        self.budget.hold(len(block))
        self._packed.append(block)
