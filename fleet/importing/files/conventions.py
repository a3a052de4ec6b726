"""How a sheet writes its numbers and dates."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from ..problems import Fault, quoted
from . import cells, dates
from .sheets import Sheet

NUMERIC = ("number", "age", "life", "count")


class Conventions:
    """The decimal mark and the date order. The sheet's own evidence outranks a saved answer."""

    def __init__(
        self,
        sheet: Sheet,
        header_row: int,
        kinds: Mapping[int, str],
        headers: Sequence[str],
        answers: Mapping[str, str],
    ) -> None:
        """`kinds` says what each mapped column holds, by its index. Data follow `header_row`."""
        self.sheet, self.header_row, self.kinds = sheet, header_row, kinds
        self.headers, self.answers = headers, answers
        self.used: dict[str, str] = {}

    def decimal(self, written: str) -> str:
        mark = self._mark
        if mark is None:
            question = cells.decimal_question(written)
            raise Fault("The decimal mark is unclear", quoted(written), question)
        self.used["decimal"] = mark
        return mark

    def order(self, written: str) -> str:
        orders, answer = self._orders, self.answers.get("date_order", "")
        if len(orders) != 1 and answer not in (orders or dates.ORDERS):
            question = dates.order_question(written, orders)
            raise Fault("The order of day and month is unclear", quoted(written), question)
        self.used["date_order"] = next(iter(orders)) if len(orders) == 1 else answer
        return self.used["date_order"]

    @cached_property
    def _orders(self) -> set[str]:
        return dates.possible_orders(set().union(*self._texts(("date",))))

    @cached_property
    def _mark(self) -> str | None:
        whole = dotted = large = False
        for texts in self._texts(NUMERIC):
            marked = [text for text in texts if "." in text or "," in text]
            if mark := cells.decimal_mark(marked):
                return mark
            dotted |= any("." in text for text in marked)
            whole |= any(text.isdigit() and int(text[:9]) > 1 for text in texts)
            large |= any(text.isdigit() and len(text) > 3 for text in texts)
        if self.answers.get("decimal") in (".", ","):
            return self.answers["decimal"]
        # Where commas separate cells, or the text is Korean, the decimal mark is a point. Yet
        # 1.234 among small whole numbers still looks too much like a thousand.
        pointed = self.sheet.separator == "," or self.sheet.encoding == "cp949"
        return "." if pointed and not (dotted and whole and not large) else None

    def _texts(self, kinds: Sequence[str]) -> Iterator[set[str]]:
        indices = [index for index, kind in self.kinds.items() if kind in kinds]
        rows = islice(self.sheet.rows(), self.header_row, None)
        while chunk := list(islice(rows, 20_000)):
            found = {row[i] for row in chunk for i in indices if i < len(row)}
            texts = (cell for cell in found if isinstance(cell, str))
            yield {t.strip() if t.isascii() else unicodedata.normalize("NFKC", t) for t in texts}
