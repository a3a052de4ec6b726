"""Searchable, sortable, paged lists with export.

A page reads one row more than it shows and never counts the rest, so its cost does not grow with
the table. Only a list whose rows can be selected reads the ids of them all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import F, Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe

from ..templatetags.display import plain
from .exports import csv_response, excel_response
from .selection import Action, joined, tick_box

PAGE_SIZE = 50


@dataclass(frozen=True)
class Column:
    """One column of a list. `value` is a path such as "part__number", or a function of the row.

    `sort` is the path to order by: by default the value's own, and "" for none. `show` formats
    the value for the page, and `export` or `page` set False keeps the column to the other.
    """

    label: str
    value: str | Callable[[Any], Any]
    link: Callable[[Any], str | None] | None = None
    sort: str | None = None
    show: Callable[[Any], Any] | None = None
    numeric: bool = False
    export: bool = True
    page: bool = True

    @property
    def order(self) -> str:
        own = self.value if isinstance(self.value, str) else ""
        return own if self.sort is None else self.sort

    def of(self, row: Any) -> Any:
        if callable(self.value):
            return self.value(row)
        for name in self.value.split("__"):
            row = getattr(row, name, None)
        return row


@dataclass(frozen=True)
class Choice:
    """A drop-down filter: each option has a label and the condition that it stands for."""

    name: str
    label: str
    options: Mapping[str, tuple[str, Any]]


@dataclass
class Listing:
    """A list page. `rows` is a queryset, or a list in memory (whose choices are predicates).

    With `actions`, each row has a tick box, and so must have a `pk`.
    """

    name: str
    rows: QuerySet[Any] | list[Any]
    columns: Sequence[Column]
    search: Sequence[str] | Callable[[str], Q] = ()
    choices: Sequence[Choice] = ()
    empty: str = "Nothing here yet."
    keep: Mapping[str, str] = field(default_factory=dict)
    actions: Sequence[Action] = ()

    def respond(
        self, request: HttpRequest, template: str = "core/list.html", **context: Any
    ) -> HttpResponseBase:
        rows = self._sorted(self._filtered(request), request.GET.get("sort", ""))
        if (kind := request.GET.get("export")) in ("csv", "xlsx"):
            columns = [column for column in self.columns if column.export]
            source: Iterable[Any] = rows if isinstance(rows, list) else rows.iterator(2000)
            table = [c.label for c in columns], ([c.of(row) for c in columns] for row in source)
            if kind == "csv":
                return csv_response(self.name, table)
            return excel_response(self.name, {"Relweb": table})
        return render(request, template, {"list": self._page(request, rows), **context})

    def _filtered(self, request: HttpRequest) -> QuerySet[Any] | list[Any]:
        rows, text = self.rows, request.GET.get("q", "").strip()[:200]
        picked = [choice.options.get(request.GET.get(choice.name, "")) for choice in self.choices]
        conditions = [option[1] for option in picked if option]
        if isinstance(rows, list):
            if text and not callable(self.search):
                fields, wanted = [Column("", path) for path in self.search], text.casefold()
                conditions.append(lambda r: any(wanted in str(f.of(r)).casefold() for f in fields))
            return [row for row in rows if all(holds(row) for holds in conditions)]
        if text and callable(self.search):
            conditions.append(self.search(text))
        elif text and not callable(self.search) and self.search:
            conditions.append(reduce(or_, (Q(**{f"{p}__icontains": text}) for p in self.search)))
        return rows.filter(*conditions)

    def _sorted(self, rows: QuerySet[Any] | list[Any], sort: str) -> QuerySet[Any] | list[Any]:
        path, down = sort.removeprefix("-"), sort.startswith("-")
        if not path or path not in {column.order for column in self.columns}:
            return rows
        if isinstance(rows, list):
            value = Column("", path).of
            known = sorted((row for row in rows if value(row) is not None), key=value, reverse=down)
            return known + [row for row in rows if value(row) is None]
        # Placing nulls would stop the database from using an index, so do it only where any can be.
        own = {field.name: field for field in rows.model._meta.concrete_fields}.get(path)
        last = None if own and not own.null else True
        order = F(path).desc(nulls_last=last) if down else F(path).asc(nulls_last=last)
        return rows.order_by(order, "-pk" if down else "pk")

    def _page(self, request: HttpRequest, rows: QuerySet[Any] | list[Any]) -> dict[str, Any]:
        asked = request.GET.get("page", "")
        number = max(1, int(asked)) if asked.isdecimal() and len(asked) < 8 else 1
        start = (number - 1) * PAGE_SIZE
        some = list(rows[start : start + PAGE_SIZE + 1])
        columns, sort = [c for c in self.columns if c.page], request.GET.get("sort", "")
        return {
            "listing": self,
            "headers": [_header(column, sort) for column in columns],
            "rows": some[:PAGE_SIZE],
            "body": _body(columns, some[:PAGE_SIZE], bool(self.actions)),
            "matching": _matching(rows) if self.actions else None,
            "kept": any(self.keep.values()),
            "choices": [(choice, request.GET.get(choice.name, "")) for choice in self.choices],
            "narrowed": any(request.GET.get(k) for k in ("q", *(c.name for c in self.choices))),
            "first": start + 1,
            "last": start + min(len(some), PAGE_SIZE),
            "previous": number - 1,
            "next": number + 1 if len(some) > PAGE_SIZE else None,
        }


def _header(column: Column, sort: str) -> dict[str, Any]:
    """A column's heading: how the list is sorted by it now, and the sort that a click asks for."""
    if not column.order:
        return {"column": column, "sort": "", "state": None}
    descending = f"-{column.order}"
    if sort == column.order:
        return {"column": column, "sort": descending, "state": "ascending"}
    state = "descending" if sort == descending else None
    return {"column": column, "sort": column.order, "state": state}


def _matching(rows: QuerySet[Any] | list[Any]) -> dict[str, Any]:
    """The rows of every page, as they are now: one that comes to match later is not selected."""
    if isinstance(rows, list):
        ids = [row.pk for row in rows]
    else:
        ids = list(rows.order_by("pk").values_list("pk", flat=True))
    return {"count": len(ids), "ids": joined(ids)}


def _body(columns: Sequence[Column], rows: Iterable[Any], tick_boxes: bool) -> str:
    """The rows as escaped HTML. A template takes several times as long over a page's cells."""
    lines = []
    for row in rows:
        first = tick_box(row) if tick_boxes else ""
        lines.append(f"<tr>{first}{''.join(_cell(column, row) for column in columns)}</tr>")
    return mark_safe("".join(lines))


def _cell_class(column: Column, value: Any) -> str:
    if column.numeric:
        return "n"
    length = len(str(value))
    if length <= 14 or isinstance(value, date):
        return "short"
    return "long" if length > 30 else ""


def _cell(column: Column, row: Any) -> str:
    value = column.of(row)
    text = column.show(row) if column.show else plain(value)
    link = column.link(row) if column.link and text != "" else None
    content = format_html('<a href="{}">{}</a>', link, text) if link else conditional_escape(text)
    return f'<td class="{_cell_class(column, value)}">{content}</td>'


def own_page(row: Any) -> str:
    return row.get_absolute_url()


def page_of(path: str) -> Callable[[Any], str | None]:
    """A column's `link` that leads to the page of a related row."""
    related = Column("", path).of
    return lambda row: own_page(related(row)) if related(row) else None
