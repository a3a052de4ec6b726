"""Working out a sheet's mapping from its cells, its headers and the planner's answers."""

from __future__ import annotations

from collections.abc import Mapping

from ..files.sheets import HEAD_ROWS, Sheet
from ..problems import BadFile, quoted
from . import calendar_columns, maker_columns, stock_columns
from .headers.rows import find_header_row
from .layout import Layout, LayoutName, Target
from .logs.by_month.mapper import map_months
from .logs.findings import findings_instead, map_findings
from .logs.mapper import map_log
from .sample import Sample, SampleColumn
from .sheet_map import IGNORE, LEAVE_OUT, SheetMap
from .tables.mapper import map_life_table

Pins = Mapping[SampleColumn, str]


def guess(sheet: Sheet, layouts: Mapping[str, Layout], answers: Mapping[str, str]) -> SheetMap:
    """Return how to read the sheet as one of the layouts. One layout alone is used regardless."""
    chosen = next(iter(layouts)) if len(layouts) == 1 else answers.get("layout", "")
    if chosen not in ("", LEAVE_OUT, *layouts):
        raise BadFile(f"The layout is one of {', '.join(layouts)}, not {quoted(chosen)}.")
    row = answers.get("header_row", "")
    if row and not (row.isdecimal() and len(row) < 4 and int(row) <= HEAD_ROWS):
        raise BadFile(f"The header row is a number up to {HEAD_ROWS}, or 0 for none.")
    sample = Sample(sheet, int(row) if row else find_header_row(sheet), answers)
    mapping = None if chosen == LEAVE_OUT else _map(sample, layouts, chosen)
    mapping = mapping or SheetMap("", sample.header_row, [""] * len(sample.columns))
    mapping.answers = dict(answers)
    unused = (c for c, key in zip(sample.columns, mapping.columns, strict=True) if not key)
    mapping.idle = [column.key for column in unused if len(column.values) < 2]
    return mapping


def _map(sample: Sample, layouts: Mapping[str, Layout], chosen: str) -> SheetMap | None:
    pins = _pins(sample, [layouts[chosen]] if chosen else list(layouts.values()))
    if chosen:
        layout = layouts[chosen]
        if chosen == LayoutName.MONTHS:
            return map_months(sample, layout, pins, insist=True)
        if chosen == LayoutName.FINDINGS:
            return map_findings(sample, layouts, pins)
        if layout.target == Target.EVENTS:
            return map_log(sample, layouts, chosen, pins)
        if layout.target == Target.LIVES:
            return map_life_table(sample, layout, pins, insist=True)
        return _by_headers(sample, layout, pins)
    if not sample.columns:
        return None
    table, parts = layouts[LayoutName.LIVES], layouts[LayoutName.PARTS]
    listed = _by_headers(sample, parts, pins)
    # A turnaround looks like an age, and a count's date like a removal's. Every column must be
    # known, though: a log can have a column of stock too.
    telling = {stock_columns.STOCK.key, calendar_columns.CALENDAR.key} & set(listed.columns)
    if "part" in listed.columns and telling and all(listed.columns):
        return listed
    if log := _as_log(sample, layouts, pins):
        return log
    if _is_parts_list(listed, parts, sample):
        return listed
    return map_life_table(sample, table, pins, insist=False)


def _as_log(sample: Sample, layouts: Mapping[str, Layout], pins: Pins) -> SheetMap | None:
    months, findings = layouts[LayoutName.MONTHS], layouts[LayoutName.FINDINGS]
    if _have_fields([months], pins) and (log := map_months(sample, months, pins, insist=False)):
        return log
    logs = [one for one in layouts.values() if one.target == Target.EVENTS and one is not months]
    if not _have_fields(logs, pins):
        return None
    log = map_log(sample, layouts, "", pins)
    if log and _have_fields([findings], pins):
        return findings_instead(log, sample, layouts, pins) or log
    return log


def _have_fields(layouts: list[Layout], pins: Pins) -> bool:
    return set(pins.values()) <= {IGNORE, *(f.key for layout in layouts for f in layout.fields)}


def _is_parts_list(listed: SheetMap, layout: Layout, sample: Sample) -> bool:
    if "part" not in listed.columns:
        return False
    on_maker = [q for q in listed.questions if maker_columns.is_about_maker(q)]
    # A life table may have a column of months too.
    unsure = [q for q in listed.questions if calendar_columns.is_about_limit(q)]
    if set(listed.columns) & set(layout.signs) or len(listed.questions) > len(on_maker + unsure):
        return True
    # A life table may quote an MTBF too, so that tells only where there is nothing else.
    quotes_maker = on_maker or maker_columns.KEYS & set(listed.columns)
    unused = [header for header, key in zip(sample.headers, listed.columns, strict=True) if not key]
    return bool(quotes_maker) and all(map(maker_columns.names_a_figure, unused))


def _pins(sample: Sample, layouts: list[Layout]) -> dict[SampleColumn, str]:
    """Return the field that the planner chose for each column that they chose one for."""
    known = dict.fromkeys([IGNORE, *(field.key for layout in layouts for field in layout.fields)])
    pins = {}
    for column in sample.columns:
        if key := sample.answers.get(f"column:{column.key}"):
            if key not in known:
                raise BadFile(
                    f"There is no field {quoted(key)}. The fields are {', '.join(known)}."
                )
            pins[column] = key
    return pins


def _by_headers(sample: Sample, layout: Layout, pins: Pins) -> SheetMap:
    """Return the mapping of a list that holds no lives, whose headers are all there is to go by."""
    fits = [
        (-fit, column.index, field.key)
        for column in sample.columns
        for field in layout.fields
        if column not in pins and (fit := field.fit(column.header.text))
    ]
    columns = [pins.get(column, "").replace(IGNORE, "") for column in sample.columns]
    for _, index, key in sorted(fits):
        if not columns[index] and key not in columns:
            columns[index] = key
    mapping = SheetMap(layout.name, sample.header_row, columns)
    if layout.name == LayoutName.PARTS:
        stock_columns.settle(mapping, sample, layout, pins)
        maker_columns.settle(mapping, sample, pins)
        calendar_columns.settle(mapping, sample, layout, pins)
        _find_chapter(mapping, sample, layout, pins)
    return mapping


def _find_chapter(mapping: SheetMap, sample: Sample, layout: Layout, pins: Pins) -> None:
    """Map an ATA column that stands beside a column of systems' names."""
    for column in sample.columns:
        free = column not in pins and not mapping.columns[column.index]
        header = column.header
        named = {"ata", "chapter"} & set(header.words) and layout.field("system").fit(header.text)
        if free and named and "ata_chapter_number" not in mapping.columns:
            mapping.columns[column.index] = "ata_chapter_number"
