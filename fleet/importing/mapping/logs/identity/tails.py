"""What the name of an aircraft looks like."""

from __future__ import annotations

import re

from ...sample import SampleColumn

REGISTRATION = re.compile(
    r"N\d{1,5}[A-Z]{0,2}|HL\d{3,4}|JA\d[\dA-Z]{2,3}|[A-Z\d]{1,2}-[A-Z]{3,4}|B-\d{4}|R[AF]-\d{5}"
)
SHORT_TAIL = re.compile(r"[A-Z]{2}-\d{3}|[A-Z]\d{1,4}|\d\d-\d{3,4}|[1-9]\d\d")
SHEET_WORDS = (
    "sheet|tabelle|feuil|hoja|foglio|planilha|blad|table|page|export|data|log|q|fy|wk|week"
)
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
NOT_A_TAIL = re.compile(rf"({SHEET_WORDS}|({MONTHS})[a-z]*)[-_ ]?\d+", re.IGNORECASE)


def all_registrations(column: SampleColumn) -> bool:
    return all(REGISTRATION.fullmatch(name) for name in column.names if name)
