"""The cells of an xlsx sheet whose value cannot be taken as it stands."""

from __future__ import annotations

import re
import sys
from functools import lru_cache

from ..limits import Budget
from ..placeholders import NO_RESULT, STRUCK_OUT, error_text
from .xml_stream import XmlReader, positive

# The text to put in place of such cells, by row and column.
Flaws = dict[int, dict[int, str]]


@lru_cache(1000)
def column_number(letters: str) -> int:
    """Return a column's number, where A is 1."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell has no valid address")
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters.upper())))


class StruckStyles(XmlReader):
    """`found` has the numbers of the cell styles whose font is struck through."""

    def __init__(self) -> None:
        self.section = ""
        self.fonts = self.styles = 0
        self.struck_fonts: set[str] = set()
        self.found: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("fonts", "cellXfs"):
            self.section = tag
        elif self.section == "fonts" and tag == "font":
            self.fonts += 1
        elif self.section == "fonts" and tag == "strike":
            if attributes.get("val", "1") in ("1", "true"):
                self.struck_fonts.add(str(self.fonts - 1))
        elif self.section == "cellXfs" and tag == "xf":
            if attributes.get("fontId") in self.struck_fonts:
                self.found.add(str(self.styles))
            self.styles += 1

    def end(self, tag: str) -> None:
        if tag == self.section:
            self.section = ""


class FlawFinder(XmlReader):
    """Finds errors, formulas that have no result, and values that are struck through."""

    def __init__(self, name: str, budget: Budget, struck_styles: set[str]) -> None:
        self.name, self.budget, self.struck_styles = name, budget, struck_styles
        self.row = self.column = 0
        self.kind = self.value = self.tag = ""
        self.formula = self.has_value = self.calculated = self.struck = False
        self.found: Flaws = {}
        self.zeros: list[tuple[int, int]] = []

    def flaws(self, uncalculated: bool) -> Flaws:
        # Programs that cannot calculate save 0 for every formula, and ask Excel to do it later.
        if uncalculated and not self.calculated:
            for row, column in self.zeros:
                self._note(row, column, NO_RESULT)
        return self.found

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag
        if tag == "c":
            self.column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = positive(address[len(letters) :]), column_number(letters)
            self.kind, self.value = attributes.get("t", "n"), ""
            self.formula = self.has_value = False
            self.struck = attributes.get("s") in self.struck_styles
        elif tag == "row":
            self.row, self.column = positive(attributes.get("r", self.row + 1)), 0
        elif tag == "f":
            self.formula = True
        elif tag in ("v", "is"):
            self.has_value = True

    def text(self, text: str) -> None:
        if self.tag == "v":
            self.value = (self.value + text).strip()[:30]

    def end(self, tag: str) -> None:
        if tag != "c":
            return
        if self.kind == "e":
            self._note(self.row, self.column, error_text(self.value))
        elif self.struck and self.has_value:
            self._note(self.row, self.column, STRUCK_OUT)
        elif self.formula:
            if self.value == "0":
                if not self.calculated:
                    self.zeros.append((self.row, self.column))
            elif self.value or (self.has_value and self.kind in ("str", "inlineStr")):
                self.calculated = True
            else:
                self._note(self.row, self.column, NO_RESULT)

    def _note(self, row: int, column: int, text: str) -> None:
        self.budget.check_grid(self.name, row, column)
        self.found.setdefault(row - 1, {})[column - 1] = sys.intern(text)
