"""Which columns of a parts list hold stock figures, and in what unit their headers say they are.

A header must name such a figure exactly. "Stock (minimum)" and "Stock code" are not stock on hand.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from ..problems import Question
from .fields import SPELLINGS, Field
from .layout import Layout
from .sample import Sample, SampleColumn
from .sheet_map import IGNORE, SheetMap

STOCK = Field(
    "stock_on_hand",
    "Stock on hand",
    "count",
    "stock onhand instock quantityonhand onhandquantity quantityinstock stockquantity "
    "quantitystock qoh soh spares sparesonhand sparesinstock serviceablestock currentstock "
    "unitsinstock unitsonhand 재고 재고량 재고수량 현재고 보유수량",
)
STOCK_DATE = Field(
    "stock_date", "Date of the stock count", "date", "stockasof countedon countdate 재고기준일"
)
TURNAROUND = Field(
    "turnaround_days",
    "Turnaround",
    "number",
    "turnaround turnaroundtime tat repairtat shoptat repairturnaround repairturnaroundtime "
    "수리기간 수리소요기간",
)
SCRAP = Field("scrap_percent", "Scrap rate", "number", "scrap scraprate condemnationrate 폐기율")
FILL = Field(
    "fill_percent",
    "Fill rate",
    "number",
    "fillrate targetfillrate fillratetarget servicelevel fill 충족률",
)
FIELDS = (STOCK, STOCK_DATE, TURNAROUND, SCRAP, FILL)
KEYS = frozenset(field.key for field in FIELDS)

TIME_WORDS = {
    "days": "d day days calendardays 일",
    "working_days": "workingday workingdays businessday businessdays workdays",
    "weeks": "w wk wks week weeks 주",
    "months": "mo mos mth mths month months 개월",
}
SHARE_WORDS = {"percent": "percent percentage pct", "share": "share fraction proportion"}
UNIT_WORDS = {TURNAROUND.key: TIME_WORDS, SCRAP.key: SHARE_WORDS, FILL.key: SHARE_WORDS}
# Beside one of these, and no stock figure, a list is about setting parts up.
SET_UP = {
    *("unit", "grade", "task", "interval", "calendar_months", "limit", "ladder"),
    *("planned_cost", "failure_cost"),
}
BARE_QUANTITIES = ("quantity", "수량")


def squeezed_words(text: str) -> str:
    """Return a header or a unit as one word, with its short forms written out."""
    plain = unicodedata.normalize("NFKC", text[:200]).replace("%", " percent ").replace("#", " no ")
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).casefold()
    return "".join(SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+", plain))


def unit_named(key: str, text: str) -> str | None:
    """Return the unit of this field that the text names, if it names one."""
    word = squeezed_words(text).removeprefix("in")
    return next((u for u, words in UNIT_WORDS.get(key, {}).items() if word in words.split()), None)


def header_unit(field: Field, header: str) -> str | None:
    """Return the unit that a header gives, "" for none, or None if it is not this field's name."""
    whole = squeezed_words(header)
    for name in field.ranks:
        if whole.startswith(name) and (unit := unit_named(field.key, whole.removeprefix(name))):
            return unit
    if field is SCRAP and whole in ("percentscrap", "percentscrapped"):
        return "percent"
    return "" if whole in field.ranks else None


def settle(
    mapping: SheetMap, sample: Sample, layout: Layout, pinned: Collection[SampleColumn]
) -> None:
    """Map the columns that surely hold stock figures, and ask about those that may."""
    free = [column for column in sample.columns if column not in pinned]
    for column in free:
        if mapping.columns[column.index] in KEYS:
            mapping.columns[column.index] = ""
    for field in FIELDS:
        if field.key in mapping.columns:
            continue
        named = [c for c in free if header_unit(field, c.header.text) is not None]
        if len(named) == 1:
            mapping.columns[named[0].index] = field.key
            continue
        for column in named or [c for c in free if field.fit(c.header.text)]:
            if column.values and not mapping.columns[column.index]:
                _ask(mapping, column, field)
    quantity = layout.field("quantity")
    for column in free:
        if column.values and _may_be_stock(column.header.text, quantity, mapping, column.index):
            _ask(mapping, column, quantity, STOCK)


def _may_be_stock(header: str, quantity: Field, mapping: SheetMap, index: int) -> bool:
    """Return whether a column such as "Qty" could as well be stock as quantity per aircraft."""
    mapped, word = set(mapping.columns), squeezed_words(header)
    if not quantity.fit(header) or mapping.columns[index] in KEYS:
        return False
    if not word.startswith(BARE_QUANTITIES) or "aircraft" in word:
        return False
    if word not in BARE_QUANTITIES:
        return True
    if STOCK.key in mapped:
        return False
    if mapping.columns[index] != quantity.key or mapped & KEYS:
        return True
    # The field's own name is how programs write quantity per aircraft.
    return header != quantity.key and not mapped & SET_UP


def _ask(mapping: SheetMap, column: SampleColumn, *fields: Field) -> None:
    options = {field.key: field.label for field in fields} | {IGNORE: "Something else"}
    names = " or the ".join(field.label.lower() for field in fields)
    text = f"{column.subject} may be the {names}. What does it hold?"
    mapping.ask(Question(f"column:{column.key}", text, options, column.examples))
    mapping.columns[column.index] = ""
