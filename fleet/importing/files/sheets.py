"""Any supported file as sheets of rows, numbered as a spreadsheet numbers them."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import PurePosixPath
from typing import Any
from xml.parsers.expat import ExpatError

from ..problems import MAX_BYTES, MAX_MARKUP_BYTES, MAX_SHEETS, BadFile, quoted
from .blocks import Block, UnevenRows, gathered
from .encodings import decode_markup, marked
from .formats.grid import Grid
from .limits import HEAD_ROWS, SPLIT, Budget
from .text import TextTable

ZIP, OLE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
MARKUP = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|head|meta|body|table|style|div|title|link|script|h\d|p|br"
    r"|b|font|span|center|form|(?:\w+:)?workbook)(?:\s[^<>]*)?/?>)",
    re.IGNORECASE,
)
ARCHIVED_PAGE = re.compile(r"(?=\s*[\w-]+:).*^MIME-Version:", re.IGNORECASE | re.M | re.S)
# What operating systems and Excel leave in a folder.
JUNK = re.compile(r"(^|/)(__MACOSX/|\._|~\$|\.~lock|(\.DS_Store|Thumbs\.db|desktop\.ini)$)", re.I)
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ExpatError, EOFError, OSError),
    *(RuntimeError, ValueError, LookupError, OverflowError),
)


@dataclass(frozen=True)
class Sheet:
    """`rows()` starts at row 1. Cells are text, or numbers and dates if they come from a
    workbook.
    """

    name: str
    rows: Callable[[], Iterator[list[Any]]]
    # Roughly how many rows there are.
    size: int
    separator: str = ""
    encoding: str = ""
    hidden: bool = False
    # Top row, left column, bottom row and right column of merged cells in the head, from 0.
    merged: tuple[tuple[int, int, int, int], ...] = ()
    text: TextTable | None = None

    @cached_property
    def head(self) -> list[list[Any]]:
        return list(islice(self.rows(), HEAD_ROWS))

    def blocks(self, skip: int, size: int) -> Iterator[Block | UnevenRows]:
        """Yield the rows after the first `skip`, `size` at a time."""
        if self.text:
            yield from self.text.blocks(skip, size)
            return
        rows = islice(self.rows(), skip, None)
        while chunk := list(islice(rows, size)):
            yield gathered(skip + 1, chunk)
            skip += len(chunk)


def is_workbook(data: bytes) -> bool:
    return data.startswith((*ZIP, OLE))


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise BadFile(f"It is larger than {MAX_BYTES // 2**20} MB. {SPLIT}")


def read_sheets(data: bytes, encoding: str = "") -> list[Sheet]:
    """Return a file's sheets, whatever its name says that it is."""
    check_size(len(data))
    sheets = _read(data, encoding, Budget(), zipped=False)
    names: set[str] = set()
    for index, sheet in enumerate(sheets):
        name, copy = sheet.name, 1
        while name in names:
            copy += 1
            name = f"{sheet.name} ({copy})"
        names.add(name)
        sheets[index] = replace(sheet, name=name)
    return sheets


def _read(data: bytes, encoding: str, budget: Budget, zipped: bool) -> list[Sheet]:
    if not data or data.isspace():
        raise BadFile("The file is empty.")
    if data.startswith(b"%PDF"):
        raise BadFile("This is a PDF file. Save the table as xlsx or CSV.")
    start = data[:4000].decode(marked(data) or "latin-1", "ignore").lstrip("\ufeff")
    if not (is_workbook(data) or MARKUP.match(start) or ARCHIVED_PAGE.match(start)):
        table = TextTable(data, encoding, budget)
        return [Sheet("", table.rows, table.size, table.separator, table.encoding, text=table)]
    # The workbook readers take a while to load, and a text file needs none of them.
    from .formats import xls

    try:
        if data.startswith(ZIP):
            return _unpack(data, encoding, budget, zipped)
        if data.startswith(OLE):
            return _sheets(xls.read(data, budget))
        return _sheets(_markup(data, start, encoding, budget))
    except BadFile:
        raise
    except DAMAGE as error:
        raise BadFile(
            f"It is damaged, protected by a password, or not a workbook: {quoted(error)}. "
            "Open it and save it again as xlsx."
        ) from None


def _sheets(grids: list[Grid]) -> list[Sheet]:
    if not grids:
        raise BadFile("It holds no table. If it opens in Excel, save it from there as xlsx or CSV.")
    return [
        Sheet(
            grid.name,
            grid.rows,
            grid.height,
            hidden=grid.hidden,
            merged=tuple(sorted(cell for cell in grid.merged if cell[0] < HEAD_ROWS)),
        )
        for grid in grids
    ]


def _markup(data: bytes, start: str, encoding: str, budget: Budget) -> list[Grid]:
    from .formats import spreadsheet_xml, web_page

    if len(data) > MAX_MARKUP_BYTES:
        raise BadFile(
            f"A web page or XML file may have {MAX_MARKUP_BYTES // 2**20} MB. Save it as CSV."
        )
    if not MARKUP.match(start):
        return web_page.read_archived(data, encoding, budget)
    text = decode_markup(data, encoding)
    if re.search(r"<(\w+:)?Workbook\b", start):
        return spreadsheet_xml.read(text, budget)
    return web_page.read(text, budget)


def _unpack(data: bytes, encoding: str, budget: Budget, zipped: bool) -> list[Sheet]:
    from .formats import ods, xlsx

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        budget.unpack(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        # Other methods cannot be unpacked a bounded piece at a time.
        if any(member.compress_type not in METHODS for member in archive.infolist()):
            raise BadFile("The zip file has an unusual compression. Zip it again with Deflate.")
        if xlsx.WORKBOOK in names:
            return _sheets(xlsx.read(data, archive, budget))
        if ods.CONTENT in names:
            return _sheets(ods.read(archive, budget))
        if "[Content_Types].xml" in names:
            raise BadFile("It is an Office file, but not xlsx. Save the table as xlsx or CSV.")
        if zipped:
            raise BadFile("It is a zip file inside a zip file. Unpack it first.")
        return _members(archive, encoding, budget)


def _members(archive: zipfile.ZipFile, encoding: str, budget: Budget) -> list[Sheet]:
    """Return the sheets of every file in a zip. One that cannot be read stops them all."""
    members = [m for m in archive.infolist() if not (m.is_dir() or JUNK.search(m.filename))]
    if not members:
        raise BadFile("The zip file is empty.")
    if len(members) > MAX_SHEETS:
        raise BadFile(f"It holds more than {MAX_SHEETS} files. {SPLIT}")
    budget.hold(sum(member.file_size for member in members))
    sheets = []
    for member in members:
        try:
            content = archive.open(member).read(member.file_size + 1)
            found = _read(content, encoding, budget, zipped=True)
        except BadFile as error:
            raise BadFile(f"In the zip file, {quoted(member.filename)}: {error}") from None
        stem = PurePosixPath(member.filename.replace("\\", "/")).stem
        for sheet in found:
            sheets.append(replace(sheet, name=stem if len(found) == 1 else f"{stem} {sheet.name}"))
    return sheets
