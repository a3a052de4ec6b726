"""One cell as text or as a number, however it was typed."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from ..problems import MAX_NAME_LENGTH, Fault, Question, quoted
from .placeholders import DITTO, ERROR, NO_RESULT, STRUCK_OUT, is_placeholder

BLANKS = {
    "",
    "-",
    "--",
    "–",
    "—",
    "n/a",
    "na",
    "n.a.",
    "null",
    "none",
    "nan",
    "unknown",
    "unk",
}
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\0"))
CLOCK = re.compile(r"(-?)([\d,. ]+):([0-5]\d)(?::([0-5]\d))?")
# Flight records write 1000 hours and 30 minutes as 1000+30.
HOURS_AND_MINUTES = re.compile(
    r"(\d[\d,. ]*?) ?(?:\+ ?([0-5]\d)|h ?([0-5]\d)"
    r"|(?:h|hrs?|hours?|std|시간|時間|小时|ч)\.?,? ?([0-5]?\d)"
    r" ?(?:m|mn|mins?|minutes?|분|分|мин)\.?)",
    re.IGNORECASE,
)
GROUPED = re.compile(r"[-+]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
WRITTEN = {
    ".": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:[eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:[eE][-+]?\d+)?"),
}
POINTED = re.compile(r"[0-9]{1,14}\.[0-9]+")
LARGEST = 1e15
# Minitab writes a missing number as a star.
NO_NUMBER = BLANKS | {"*"}


class NumericName(str):
    """A name from a numeric cell: the spreadsheet may have dropped its leading zeros."""

    __slots__ = ()


def text(cell: Any) -> str:
    if isinstance(cell, str):
        if not cell.isascii() or "\0" in cell:
            cell = unicodedata.normalize("NFC", cell).translate(INVISIBLE)
        return " ".join(cell.split())
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


def is_error(cell: Any) -> bool:
    """Return whether a cell is a spreadsheet's error, or a formula that has no saved result."""
    return isinstance(cell, str) and ERROR.fullmatch(cell.strip()) is not None


def check_error(cell: Any) -> None:
    """Raise a fault if the cell is a spreadsheet's error."""
    if cell == NO_RESULT:
        raise Fault("A formula has no saved result", "open the workbook and save it again")
    if cell == STRUCK_OUT:
        raise Fault("A cell is struck through", "delete the row, or take the line off the cell")
    if is_error(cell):
        raise Fault("A cell holds a spreadsheet error", quoted(cell))


def is_ditto(cell: Any) -> bool:
    """Return whether a cell says "the same as above"."""
    return isinstance(cell, str) and DITTO.fullmatch(text(cell)) is not None


def serial(cell: Any) -> str:
    """Return a cell as a serial, or "" if it only says that the serial is not known."""
    value = name(cell)
    return "" if is_placeholder(value) else value


def name(cell: Any) -> str:
    """Return a cell as a part number, serial, tail or position."""
    value = text(cell)
    if isinstance(cell, float | int):
        if abs(cell) >= LARGEST:
            raise Fault("The spreadsheet has rounded a long number", f"{value}; format it as text")
        return NumericName(value)
    if isinstance(cell, date | time | timedelta):
        raise Fault("The spreadsheet has turned a name into a date", f"{value}; format it as text")
    check_error(value)
    # Exports protect leading zeros from Excel as ="007" or '007.
    if guarded := re.fullmatch(r"""="(.*)"|'(\d.*)""", value):
        value = guarded[1] or guarded[2] or ""
    if re.fullmatch(r"\d[.,]\d+E\+\d+", value):
        raise Fault("The spreadsheet has rounded a long number", f"{value}; format it as text")
    if re.fullmatch(r"[1-9]\d*\.0", value):
        return NumericName(value[:-2])
    if len(value) > MAX_NAME_LENGTH:
        raise Fault(f"A name is longer than {MAX_NAME_LENGTH} characters", quoted(value))
    return "" if value.casefold() in BLANKS else value


def number(cell: Any, decimal: Callable[[str], str]) -> float | None:
    """Return a cell's number.

    `decimal(written)` gives the sheet's decimal mark, and is asked only if that matters.
    """
    if isinstance(cell, str):
        value = float(cell) if cell.isascii() and cell.isdigit() else _written(cell, decimal)
    elif isinstance(cell, timedelta):
        value = cell.total_seconds() / 3600
    elif isinstance(cell, time):
        value = cell.hour + cell.minute / 60 + cell.second / 3600
    elif isinstance(cell, date):
        raise Fault("A date stands where a number should", text(cell))
    else:
        value = float(cell)
    if value is not None and not (math.isfinite(value) and abs(value) < LARGEST):
        raise Fault("A number is too large", quoted(cell))
    return value


def bare(cell: str) -> str:
    """Return a number's text without spaces for thousands, typographic minus or currency sign.

    Hours and minutes come back as 1000:30, however they were written.
    """
    if POINTED.fullmatch(cell):
        return cell
    written = text(unicodedata.normalize("NFKC", cell)).replace("−", "-").strip("$€£₩ ").lstrip("'")
    if timed := HOURS_AND_MINUTES.fullmatch(written):
        return f"{timed[1]}:{timed[2] or timed[3] or timed[4]:0>2}"
    return re.sub(r"[ '’]", "", written) if GROUPED.fullmatch(written) else written


def _written(cell: str, decimal: Callable[[str], str]) -> float | None:
    written = bare(cell)
    if written.casefold() in NO_NUMBER:
        return None
    check_error(cell)
    if clock := CLOCK.fullmatch(written):
        sign, hours, minutes, seconds = clock.groups("0")
        if re.fullmatch(r"\d+|\d{1,3}([,. ]\d{3})+", hours):
            value = int(re.sub(r"\D", "", hours)) + int(minutes) / 60 + int(seconds) / 3600
            return -value if sign else value
    if re.fullmatch(r"\([\d.,]+\)", written):
        written = f"-{written[1:-1]}"
    marks = readings(written)
    if not marks:
        raise Fault("Not a number", quoted(cell))
    mark = decimal(written) if "," in written or "." in written.removesuffix(".") else "."
    if mark not in marks:
        raise Fault("A decimal mark differs from the rest of the sheet", quoted(cell))
    return float(written.replace("," if mark == "." else ".", "").replace(",", "."))


def readings(written: str) -> list[str]:
    """Return the decimal marks under which the text is a number."""
    if not re.match(r"[-+]?[.,]?[0-9]", written):
        return []
    return [mark for mark, form in WRITTEN.items() if form.fullmatch(written)]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the mark that most of the telling numbers use, if any number tells."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        marks = readings(bare(cell)) or readings(bare(re.sub(r"[^\d]+$", "", cell)))
        if len(marks) == 1:
            votes[marks[0]] += 1
    return None if votes["."] == votes[","] else max(votes, key=votes.__getitem__)


def decimal_question(written: str, samples: Sequence[str] = ()) -> Question:
    return Question(
        "decimal",
        f"Which is the decimal mark in numbers like {written}?",
        {".": "The point: 1,234 is over a thousand", ",": "The comma: 1.234 is over a thousand"},
        samples or (written,),
    )
