"""Excel's xlsx. Calamine reads the values; sizes and error cells come from the XML itself."""

from __future__ import annotations

import pickle
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from ...problems import MAX_SHEETS, BadFile
from ..limits import SPLIT, Budget
from .grid import Grid
from .xlsx_flaws import FlawFinder, Flaws, StruckStyles, column_number
from .xml_stream import XmlReader, blocks, local

WORKBOOK, STYLES = "xl/workbook.xml", "xl/styles.xml"
FILLED_CELL = rb""" r=["']%b([A-Z]{1,3})(\d{1,10})["'][^>]*(?<!/)>(?!</)"""
ERROR_OR_FORMULA = (b'"e"', b"'e'", b"f>", b"<f ", b":f ")


def read(data: bytes, archive: ZipFile, budget: Budget) -> list[Grid]:
    contents = _Contents()
    for member in (WORKBOOK, "xl/_rels/workbook.xml.rels"):
        contents.read(blocks(archive.open(member)))
    members = {member.filename.lower(): member for member in archive.infolist()}
    sheets = {name: members[contents.paths[key]] for name, key in contents.sheets.items()}
    trial = replace(budget)
    suspects = [name for name in sheets if _survey(name, archive.open(sheets[name]), trial)]
    styles = StruckStyles()
    if STYLES in members:
        styles.read(blocks(archive.open(members[STYLES])))
    grids = []
    messages = _values(data)
    for name, hidden, merged in messages:
        grid = Grid(name, budget, hidden)
        for (top, left), (bottom, right) in merged:
            grid.merge(top, left, bottom, right)
        finder = FlawFinder(name, budget, styles.found)
        if name in suspects or styles.found:
            finder.read(blocks(archive.open(sheets[name])))
        rows = chain.from_iterable(iter(messages.__next__, []))
        _fill(grid, rows, finder.flaws(contents.uncalculated))
        grids.append(grid.close())
    return grids


def _fill(grid: Grid, rows: Iterator[list[Any]], flaws: Flaws) -> None:
    last = max(flaws, default=-1)
    while (row := next(rows, None)) is not None or grid.next_row <= last:
        row = row or []
        for column, text in flaws.get(grid.next_row, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        grid.add(row)


def _values(data: bytes) -> Iterator[Any]:
    """Yield what the program in `xlsx_values` writes."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("xlsx_values.py"))]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        assert child.stdin and child.stdout
        with suppress(BrokenPipeError), child.stdin:
            child.stdin.write(data)
        with suppress(EOFError, pickle.UnpicklingError):
            while not isinstance(message := pickle.load(child.stdout), str):
                yield message
            raise ValueError(message)
    if child.returncode in (-signal.SIGABRT, -signal.SIGKILL):
        raise BadFile("The workbook needs too much memory. Split it, or save it as CSV.")
    if child.returncode:
        raise ValueError("its cells could not be read")


def _survey(name: str, stream: IO[bytes], budget: Budget) -> bool:
    """Return whether a sheet has errors or formulas, having refused it if it is too large.

    Calamine makes a full grid, so one stray far-off cell can cost gigabytes.
    """
    height = width = 0
    any_cell = re.compile(FILLED_CELL % b"")
    columns: set[bytes] = set()
    tail, suspect = b"", False
    for block in blocks(stream):
        block = tail + block
        # Rows come in order, and only a column that has not been seen can widen the sheet.
        if last := any_cell.findall(block[-20_000:]) or any_cell.findall(block):
            height = max(height, int(last[-1][1]))
        unseen = rb"(?!(?:%b)\d)" % b"|".join(columns)
        columns |= {letters for letters, _ in re.findall(FILLED_CELL % unseen, block)}
        width = max((column_number(letters.decode()) for letters in columns), default=0)
        budget.check_grid(name, height, width)
        suspect = suspect or any(sign in block for sign in ERROR_OR_FORMULA)
        tail = block[-200:]
    budget.add_grid(name, height, width)
    return suspect


class _Contents(XmlReader):
    """Each sheet's key by its name, and the path in the archive that each key stands for."""

    def __init__(self) -> None:
        self.sheets: dict[str, str] = {}
        self.paths: dict[str, str] = {}
        self.uncalculated = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        given = {local(key): value for key, value in attributes.items()}
        if tag == "sheet":
            self.sheets[given["name"]] = given["id"]
            if len(self.sheets) > MAX_SHEETS:
                raise BadFile(f"It has more than {MAX_SHEETS} sheets. {SPLIT}")
        elif tag == "Relationship" and given["Id"] in self.sheets.values():
            self.paths[given["Id"]] = "xl/" + given["Target"].lower().lstrip("/").removeprefix(
                "xl/"
            )
        elif tag == "calcPr":
            self.uncalculated = given.get("fullCalcOnLoad") in ("1", "true")
