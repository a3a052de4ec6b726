"""A program that reads an xlsx file from standard input, and writes its values as pickles.

Calamine ends the whole process when it runs out of memory, so it is given a process of its own.
Each sheet is a tuple of its name, whether it is hidden, and its merged cells; then lists of rows;
then an empty list. A text in place of any of these says why the file could not be read.
"""

import io
import pickle
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY = 1800 * 2**20


def messages(data: bytes) -> Iterator[object]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for index, about in enumerate(book.sheets_metadata):
        hidden = about.visible != SheetVisibleEnum.Visible
        if about.typ != SheetTypeEnum.WorkSheet:
            yield from ((about.name, hidden, []), [])
            continue
        sheet = book.get_sheet_by_index(index)
        yield about.name, hidden, sheet.merged_cell_ranges or []
        if sheet.start:
            margin: list[object] = [""] * sheet.start[1]
            rows = (
                [*margin, *[str(cell) if type(cell) is bool else cell for cell in row]]
                for row in sheet.iter_rows()
            )
            while block := list(islice(rows, 200)):
                yield block
        yield []
        del sheet


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # A lower limit is already in force.
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    try:
        for message in messages(sys.stdin.buffer.read()):
            sys.stdout.buffer.write(pickle.dumps(message))
    except CalamineError as error:
        sys.stdout.buffer.write(pickle.dumps(str(error)))


if __name__ == "__main__":
    main()
