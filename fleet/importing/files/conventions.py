"""How a sheet writes its numbers and dates."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from ..problems import Fault, quoted
from . import cells, dates
from .sheets import Sheet

NUMERIC = ("number", "age", "life", "count")
SAMPLES = 5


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
            question = cells.decimal_question(written, self._marked_samples)
            raise Fault("The decimal mark is unclear", quoted(written), question)
        self.used["decimal"] = mark
        return mark

    def order(self, written: str) -> str:
        number = dates.DAY_NUMBER.fullmatch(written)
        if number and len(number[1]) == 4 and not self._has_lost_zeros:
            raise Fault("A four-digit date does not give its decade", quoted(written))
        if len(written) == 7 and written.isdigit() and self._all_ordinal:
            return dates.JULIAN
        counted = bool(number) and not self._has_six_digits
        orders = self._counts if counted else self._orders
        answer, hinted = self.answers.get("date_order", ""), orders & self._hinted
        if len(orders) == 1:
            answer = min(orders)
        elif answer not in (orders or dates.DAY_ORDERS):
            if len(hinted) != 1:
                samples = self._day_numbers[:SAMPLES] if counted else self._date_samples
                question = dates.order_question(written, orders, samples)
                cause = "The kind of date" if counted else "The order of day and month"
                raise Fault(f"{cause} is unclear", quoted(written), question)
            answer = min(hinted)
        # Excel's count is the usual one, and is worth keeping only as an answer.
        if orders != {dates.EXCEL}:
            self.used["date_order"] = answer
        return answer

    @cached_property
    def _dates(self) -> list[str]:
        found: set[str] = set()
        for values in self._values(("date",)):
            found.update(cells.text(v) for v in values if isinstance(v, str | float | int))
        return sorted(found)

    @cached_property
    def _date_headers(self) -> list[str]:
        return [text for i, text in enumerate(self.headers) if self.kinds.get(i) == "date"]

    @cached_property
    def _hinted(self) -> set[str]:
        return dates.hinted_orders(self._date_headers)

    @cached_property
    def _orders(self) -> set[str]:
        return dates.possible_orders(self._dates)

    @cached_property
    def _day_numbers(self) -> list[str]:
        numbers = map(dates.DAY_NUMBER.fullmatch, self._dates)
        return [number[0] for number in numbers if number and len(number[1]) == 5]

    @cached_property
    def _counts(self) -> set[str]:
        if dates.JULIAN in self._hinted:
            return {dates.JULIAN}
        return dates.possible_counts(self._day_numbers)

    @cached_property
    def _has_six_digits(self) -> bool:
        """Whether dates are like 140121. Five digits are then the same, without the first 0."""
        six = sum(len(t) == 6 and t.isdigit() and bool(dates.readings(t)) for t in self._dates)
        others = (dates.readings(number).keys() for number in self._day_numbers)
        return six > sum(keys.isdisjoint(dates.DAY_ORDERS) for keys in others)

    @cached_property
    def _all_ordinal(self) -> bool:
        """Whether dates are like 2021014, rather than 14012021 and 2012021."""
        found = (dates.readings(text) for text in self._dates if text.isdigit())
        return not any(keys and keys.keys() <= dates.DAY_ORDERS.keys() for keys in found)

    @cached_property
    def _has_lost_zeros(self) -> bool:
        """Whether four digits are YYDDD from before 2010: the header says so, or 2010 follows."""
        said = any(re.search(r"yy\W?ddd", header, re.I) for header in self._date_headers)
        follows = any(number.startswith("10") for number in self._day_numbers)
        return self._counts == {dates.JULIAN} and (said or follows)

    @cached_property
    def _date_samples(self) -> list[str]:
        unclear = (text for text in self._dates if len(dates.readings(text)) > 1)
        return list(islice(unclear, SAMPLES))

    @cached_property
    def _marked_samples(self) -> list[str]:
        texts = sorted(next(self._texts(NUMERIC), set()))
        marked = (text for text in texts if re.search(r"\d[.,]\d", text))
        return list(islice(marked, SAMPLES))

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
        for values in self._values(kinds):
            texts = (cell for cell in values if isinstance(cell, str))
            yield {t.strip() if t.isascii() else unicodedata.normalize("NFKC", t) for t in texts}

    def _values(self, kinds: Sequence[str]) -> Iterator[set[object]]:
        indices = [index for index, kind in self.kinds.items() if kind in kinds]
        rows = islice(self.sheet.rows(), self.header_row, None)
        while chunk := list(islice(rows, 5_000)):
            yield {row[i] for row in chunk for i in indices if i < len(row)}
