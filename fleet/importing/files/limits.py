"""The limits on a file, counted over all of its sheets and members."""

from __future__ import annotations

from dataclasses import dataclass

from ..problems import (
    MAX_BYTES,
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_HEAD_CELLS,
    MAX_ROWS,
    MAX_SHEETS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_CELLS,
    BadFile,
)

HEAD_ROWS = 200
SPLIT = "Split it, and send the parts."


@dataclass
class Budget:
    """What a file has used so far. Each method refuses the file once it is past a limit."""

    sheets: int = 0
    rows: int = 0
    cells: int = 0
    workbook_cells: int = 0
    head_cells: int = 0
    unpacked: int = 0
    held: int = 0

    def check_text(self, rows: int, cells: int) -> None:
        # The header of each sheet is not counted.
        if self.rows + rows - 1 > MAX_ROWS:
            raise BadFile(f"It has more than {MAX_ROWS:,} rows. {SPLIT}")
        if self.cells + cells > MAX_CELLS:
            raise BadFile(f"It has more than {MAX_CELLS:,} cells. {SPLIT}")

    def check_workbook(self, rows: int, cells: int, where: str = "") -> None:
        self.check_text(rows, 0)
        if self.workbook_cells + cells > MAX_WORKBOOK_CELLS:
            raise BadFile(
                f"Its sheets span more than {MAX_WORKBOOK_CELLS:,} cells{where}. "
                "Delete any stray cells far from the table, or save it as CSV."
            )

    def check_grid(self, name: str, height: int, width: int) -> None:
        if width > MAX_COLUMNS:
            raise BadFile(
                f"Sheet {name} has a value past column {MAX_COLUMNS}. Delete those columns."
            )
        where = f": sheet {name} reaches row {height:,} and column {width}"
        self.check_workbook(height, height * width, where)

    def add_grid(self, name: str, height: int, width: int) -> None:
        self.check_grid(name, height, width)
        self.add_sheet(height, height * width)
        self.workbook_cells += height * width

    def add_sheet(self, rows: int, cells: int) -> None:
        self.check_text(rows, cells)
        self.sheets += 1
        self.rows += max(rows - 1, 0)
        self.cells += cells
        self.head_cells += cells * HEAD_ROWS // max(rows, HEAD_ROWS)
        if self.sheets > MAX_SHEETS:
            raise BadFile(f"It has more than {MAX_SHEETS} sheets. {SPLIT}")
        if self.head_cells > MAX_HEAD_CELLS:
            raise BadFile(
                f"The first {HEAD_ROWS} rows of its sheets hold more than {MAX_HEAD_CELLS:,} "
                f"cells in all. {SPLIT}"
            )

    def unpack(self, size: int) -> None:
        self.unpacked += size
        if self.unpacked > MAX_UNPACKED_BYTES:
            raise BadFile(f"It unpacks to more than {MAX_UNPACKED_BYTES // 2**30} GB. {SPLIT}")

    def hold(self, size: int) -> None:
        self.held += size
        if self.held > MAX_BYTES:
            raise BadFile(f"Its tables unpack to more than {MAX_BYTES // 2**20} MB. {SPLIT}")


def long_cell(row: int, sheet: str) -> BadFile:
    return BadFile(
        f"Row {row} of sheet {sheet} has a cell of more than {MAX_CELL_LENGTH:,} characters."
    )
