"""Reading an edited parts list: each cell against the download, and against the part as it is."""

from __future__ import annotations

import zipfile
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any

from ..importing.files import cells
from ..importing.files.formats.xlsx import WORKBOOK
from ..importing.files.sheets import DAMAGE, METHODS, Sheet
from ..importing.preview.figures import counted
from ..importing.problems import BadFile, Fault, quoted
from ..models import Grade, Part
from . import sheet_columns as sheet
from .sheet_columns import COLUMNS, Choices, cell_of, values_of
from .wishes import Wish, grades_by_number, wish_for

Row = Mapping[str, Any]
OWN_SHEETS = (sheet.GUIDE_SHEET, sheet.CHOICES_SHEET, sheet.ORIGINAL_SHEET)
NOT_DOWNLOADED = (
    "This is not a parts list that was downloaded here and saved as xlsx. Press “Download the "
    "parts list” to get one; a list's Export link gives a different file. "
    "Upload any other parts list under Records, Imports."
)
DOWNLOAD_AGAIN = "Download the list again"


@dataclass
class EditedList:
    """`rows` are by their number in the sheet, and `originals` by part number.

    `unclear` holds the part numbers that a row may mean, if there are several.
    """

    rows: dict[int, Row]
    originals: dict[str, Row]
    notes: list[str] = field(default_factory=list)
    unclear: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, sheets: Sequence[Sheet]) -> EditedList:
        if not sheet.is_filled_list(sheets):
            raise BadFile(NOT_DOWNLOADED)
        others = [one for one in sheets if one.name not in OWN_SHEETS]
        edited = [one for one in others if one.name == sheet.PARTS_SHEET] or others
        if len(edited) != 1:
            raise BadFile(f"No sheet is named {sheet.PARTS_SHEET}. Give the list that name again.")
        rows, notes = _table(edited[0])
        notes += [f"The sheet {quoted(s.name)} was not read." for s in others if s is not edited[0]]
        original = next(one for one in sheets if one.name == sheet.ORIGINAL_SHEET)
        originals = {_number(row): row for row in _table(original)[0].values()}
        found = cls(rows, originals, notes)
        found._restore_zeros()
        return found

    def _restore_zeros(self) -> None:
        """Give back the leading zeros that Excel drops when it turns text into a number."""
        without_zeros = defaultdict(list)
        for number in self.originals:
            without_zeros[number.lstrip("0")].append(number)
        for index, row in self.rows.items():
            if type(row[sheet.NUMBER]) in (int, float):
                meant = without_zeros[_number(row).lstrip("0")]
                if len(meant) == 1:
                    self.rows[index] = {**row, sheet.NUMBER: meant[0]}
                elif meant:
                    self.unclear[index] = meant

    def wishes(self) -> list[Wish]:
        """Return a wish for each row that was edited."""
        parts, choices, grades = _stored_parts(), Choices.stored(), grades_by_number()
        times = Counter(map(_number, self.rows.values()))
        wishes = []
        for index, row in self.rows.items():
            number = _number(row)
            label = f"{number} (row {index})" if number else f"Row {index}"
            try:
                if meant := self.unclear.get(index):
                    either = " or ".join(map(quoted, meant))
                    raise Fault(f"The part number could be {either}. Enter it as text")
                if number and times[number] > 1:
                    raise Fault("The part has more than one row. Keep one")
                if wish := self._wish(row, parts.get(number), choices, grades):
                    wishes.append(replace(wish, label=label))
            except Fault as fault:
                wishes.append(Wish(label, parts.get(number), refusal=f"{_words(fault)}."))
        return wishes

    def all_notes(self) -> list[str]:
        """Return what was not read, and whether the download is out of date."""
        parts = _stored_parts()
        moved = sum(
            any(_has_moved(parts[number], label, original) for label in COLUMNS)
            for number, original in self.originals.items()
            if number in parts
        )
        if not moved:
            return self.notes
        return [
            *self.notes,
            f"{counted(moved, 'part')} changed in Relweb after this list was downloaded. "
            "The cells that you did not edit are not used, so those changes stay.",
        ]

    def _wish(
        self, row: Row, part: Part | None, choices: Choices, grades: Mapping[int, Grade]
    ) -> Wish | None:
        if not _number(row):
            raise Fault("The row has no part number")
        original = self.originals.get(_number(row))
        if original is None:
            raise Fault("This part was not in the download. Add new parts under Records, Parts")
        edits = [label for label in row if not _is_same(row[label], original.get(label))]
        if not edits:
            return None
        if part is None:
            raise Fault(f"No part has this number any more. {DOWNLOAD_AGAIN}")
        values: dict[str, Any] = {}
        for label in edits:
            try:
                name = COLUMNS[label]
                if name is None:
                    raise Fault("This column is only there to help. Put its value back")
                for key, value in values_of(row[label], name, part.unit, choices).items():
                    if values.setdefault(key, value) != value:
                        raise Fault("The row gives two different calendar limits")
            except Fault as fault:
                raise Fault(label, _words(fault)) from None
        wish = wish_for(part, values, grades)
        if wish.values:
            _check_current(part, original, wish.values)
        return wish


def seems_filled_list(file: IO[bytes]) -> bool:
    """Return whether a file has the hidden sheet, without reading a large workbook's cells."""
    try:
        with zipfile.ZipFile(file) as archive:
            member = archive.getinfo(WORKBOOK)
            if member.compress_type not in METHODS:
                return False
            return sheet.ORIGINAL_SHEET.encode() in archive.open(member).read(100_000)
    except DAMAGE:
        return False
    finally:
        file.seek(0)


def _check_current(part: Part, original: Row, values: Mapping[str, Any]) -> None:
    """Raise Fault if the edits would overrule a later change, or rest on what it replaced."""
    for label, name in COLUMNS.items():
        # A figure means something else under another life unit or task.
        gives_meaning = label == sheet.UNIT or name == "task"
        if (name in values or gives_meaning) and _has_moved(part, label, original):
            was, now = cells.text(original.get(label)), cells.text(_stored_cell(part, label))
            raise Fault(
                f"{label}: It was changed from {quoted(was or 'none')} to {quoted(now or 'none')} "
                f"after the download. {DOWNLOAD_AGAIN}"
            )


def _table(page: Sheet) -> tuple[dict[int, Row], list[str]]:
    """Return the rows that hold anything, and a note on each column that is not read."""
    labels = {label.casefold(): label for label in COLUMNS}
    for top, head in enumerate(page.head, 1):  # noqa: B007
        headers = [labels.get(text.casefold(), text) for text in map(cells.text, head)]
        if sheet.NUMBER in headers:
            break
    else:
        raise BadFile(f"The sheet {quoted(page.name)} has no column “{sheet.NUMBER}”.")
    if twice := [label for label in COLUMNS if headers.count(label) > 1]:
        raise BadFile(f"Two columns are named “{twice[0]}”. Keep one.")
    known = {j: header for j, header in enumerate(headers) if header in COLUMNS}
    rows: dict[int, Row] = {}
    unread: set[int] = set()
    for index, line in enumerate(page.rows(), 1):
        filled = {j for j, cell in enumerate(line) if cells.text(cell)}
        if index > top and filled:
            rows[index] = {label: line[j] if j in filled else "" for j, label in known.items()}
            unread |= filled - set(known)
    names = [headers[j] if j < len(headers) else "" for j in sorted(unread)]
    return rows, [
        f"The column {quoted(name)} was not read."
        if name
        else "A column with no name was not read."
        for name in names
    ]


def _stored_parts() -> dict[str, Part]:
    return {
        cells.text(part.number): part for part in Part.objects.select_related("grade", "ladder")
    }


def _number(row: Row) -> str:
    return cells.text(row[sheet.NUMBER])


def _stored_cell(part: Part, label: str) -> Any:
    return cell_of(part, COLUMNS[label] or "unit")


def _has_moved(part: Part, label: str, original: Row) -> bool:
    """Return whether the part's value is no longer what was downloaded."""
    if not COLUMNS[label] and label != sheet.UNIT:
        return False
    return not _is_same(_stored_cell(part, label), original.get(label))


def _is_same(one: Any, other: Any) -> bool:
    return cells.text(one) == cells.text(other)


def _words(fault: Fault) -> str:
    return f"{fault.cause}: {fault.detail}" if fault.detail else fault.cause
