"""Which column gives each row's month, and how it writes it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from ...cell_kinds import Kind
from ...headers.words import Tag
from ...sample import Sample, SampleColumn, fill_down
from ...vocabulary import folded, squeezed
from .month_cells import Month, is_year, month_in

MONTH_HEADER = re.compile(
    r"(report(ing)?|calendar|year|utili[sz]ation|flight)?"
    r"(month|mth|mon|period|periode?|periodo|monat|mois|mes|mese|maand|месяц|[년연]?월|年?月份?)"
    r"(year|name|number|no|end(ing|ed)?|start(ing)?|of)?(date)?|yyyymm|mmyyyy|mmmyy"
)
# A financial year is left out, because its months lie in two calendar years.
YEAR_HEADER = re.compile(r"(calendar)?year|yr|yyyy|jahr|annee|anno|ano|jaar|год|[년연]도?|年份?")


class Written(Enum):
    AS_MONTHS = auto()
    # Jun-24 under "Date" may also be 24 June.
    AS_MONTHS_OR_DAYS = auto()
    AS_FIRST_DAYS = auto()
    AS_LAST_DAYS = auto()
    # Last days too, under a header that does not speak of months.
    AS_DATES = auto()


class Periods(NamedTuple):
    """The columns that give the rows' months, and each row's month."""

    month: SampleColumn
    year: SampleColumn | None
    written: Written
    months: list[Month | None]


def find_periods(sample: Sample, pins: Mapping[SampleColumn, str]) -> Periods | None:
    """Return the sheet's months, or None if no column holds them."""
    years = _columns_for("year", YEAR_HEADER, sample, pins)
    year = years[0] if years else None
    named = _columns_for("month", MONTH_HEADER, sample, pins)
    others = [c for c in sample.columns if c not in pins and _may_be_dates(c)]
    for column in [*named, *others]:
        written = _how_written(column, column in named)
        if not written and column in pins:
            written = Written.AS_MONTHS
        if written:
            return Periods(column, year, written, _months(column, year))
    return None


def _columns_for(
    key: str, header: re.Pattern[str], sample: Sample, pins: Mapping[SampleColumn, str]
) -> list[SampleColumn]:
    chosen = [column for column, pin in pins.items() if pin == key]
    free = [column for column in sample.columns if column not in pins]
    plain = {c: folded(squeezed(re.sub(r"\(.*\)", "", c.header.text))) for c in free}
    return chosen or [column for column in free if header.fullmatch(plain[column])]


def _may_be_dates(column: SampleColumn) -> bool:
    return column.header.has(Tag.DATE) or not (column.header.tags or column.header.unit)


def _how_written(column: SampleColumn, named: bool) -> Written | None:
    months = {text: month for text in column.values if (month := month_in(text))}
    if not named:
        bare_numbers = column.kind == Kind.NUMBER and not column.header.has(Tag.DATE)
        months = {text: month for text, month in months.items() if month.year and not bare_numbers}
    if months and 2 * len(months) >= len(column.values):
        sure = named or all(re.search(r"\d{4}", text) for text in months)
        return Written.AS_MONTHS if sure else Written.AS_MONTHS_OR_DAYS
    if column.kind != Kind.DATE and not named:
        return None
    days = set(filter(None, column.days))
    if days and all(day == Month.of(day).last_day for day in days):
        return Written.AS_LAST_DAYS if named else Written.AS_DATES
    if days and named and all(day.day == 1 for day in days):
        return Written.AS_FIRST_DAYS
    return None


def _months(column: SampleColumn, year: SampleColumn | None) -> list[Month | None]:
    known = {text: month_in(text) for text in column.values}
    months = [
        known.get(text) or (Month.of(day) if day else None)
        for text, day in zip(column.texts, column.days, strict=True)
    ]
    if column.written_once:
        months = fill_down(months)
    if not year:
        has_years = any(month.year for month in months if month)
        return [month if month and (month.year or not has_years) else None for month in months]
    return [
        month._replace(year=int(number)) if month and number and is_year(number) else month
        for month, number in zip(months, fill_down(year.numbers), strict=True)
    ]
