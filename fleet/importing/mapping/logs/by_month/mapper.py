"""The sample of a sheet of utilisation by month, to its mapping."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from .....terms import FAILURES, METERS, Unit
from ....problems import Question
from ...cell_kinds import Kind
from ...codes import REASONS
from ...headers.words import Tag
from ...layout import Layout
from ...sample import Sample, SampleColumn
from ...sheet_map import IGNORE, SheetMap
from ..claims import claim_by_headers, measures_use
from ..draft import Draft
from ..factor_columns import settle_factors
from ..identity.aircraft import find_aircraft
from ..roles import NOTHING, ROLE_OF_FIELD, Holds
from .month_cells import END, START, START_OR_END
from .periods import Periods, Written, find_periods
from .totals import Counts, is_opening, what_it_counts

Pins = Mapping[SampleColumn, str]
TOTAL, FLOWN = "aircraft_", "flown_"
OTHER_THAN_USE = (Holds.SERIAL, Holds.PART, Holds.POSITION, Holds.ENGINE, Holds.VOID)
NOT_FLYING = {"block", "average", "avg", "daily", "ground", "downtime", "planned", "forecast"}
LAST_DAYS = (Written.AS_LAST_DAYS, Written.AS_DATES)
WHICH_AIRCRAFT = Question("aircraft", "No column names the aircraft. Which aircraft is it?")


def map_months(sample: Sample, layout: Layout, pins: Pins, insist: bool) -> SheetMap | None:
    """Return the sample's mapping as use by month, or None if it is not that, unless `insist`."""
    periods = find_periods(sample, pins)
    mapping = SheetMap(layout.name, sample.header_row)
    keys = {column: key for column, key in pins.items() if key != IGNORE}
    if periods:
        keys[periods.month] = "month"
        keys |= {periods.year: "year"} if periods.year else {}
        draft = _with_names(sample, pins, keys)
        figures = _figures(draft, periods, pins)
        if not (insist or _is_use_by_month(draft, periods, figures, keys)):
            return None
        _map_names(draft, mapping, keys)
        _map_figures(figures, layout, mapping, keys)
        _settle_the_day(periods, mapping, keys, sample.answers)
    elif not insist:
        return None
    mapping.columns = [keys.get(column, "") for column in sample.columns]
    mapping.units = [""] * len(sample.columns)
    settle_factors(mapping, sample)
    return mapping


def adds_up(mapping: SheetMap) -> bool:
    """Return whether the sheet's totals must be worked out from each month's use."""
    kinds = {kind for kind in (TOTAL, FLOWN) for key in mapping.columns if key.startswith(kind)}
    return kinds == {FLOWN}


def _with_names(sample: Sample, pins: Pins, keys: Pins) -> Draft:
    draft = Draft(sample)
    draft.pinned = {*pins, *keys}
    for column in draft.pinned:
        draft.assign(column, ROLE_OF_FIELD.get(keys.get(column, ""), NOTHING))
    claim_by_headers(draft)
    if not draft.all(Holds.AIRCRAFT, Holds.MSN):
        find_aircraft(draft)
    return draft


def _figures(draft: Draft, periods: Periods, pins: Pins) -> dict[SampleColumn, Counts]:
    """Return what each column of hours, sorties or cycles counts, of those not yet chosen."""
    owners = draft.owners(Holds.METER) or [""] * draft.sample.size
    columns = [c for c in draft.sample.columns if c not in draft.pinned and _is_flying(c)]
    found: dict[SampleColumn, Counts] = {}
    hours_are_totals = TOTAL + Unit.HOURS in pins.values()
    for column in sorted(columns, key=lambda column: _unit(column) != Unit.HOURS):
        unit = _unit(column)
        beside_totals = hours_are_totals and unit != Unit.HOURS
        found[column] = Counts.UNCLEAR
        if unit:
            found[column] = what_it_counts(column, unit, owners, periods.months, beside_totals)
        hours_are_totals |= unit == Unit.HOURS and found[column] == Counts.TOTAL
    return found


def _is_flying(column: SampleColumn) -> bool:
    header = column.header
    if column.kind != Kind.NUMBER or column.unit not in ("", *METERS):
        return False
    if header.has(Tag.HARMLESS, Tag.ENGINE, Tag.PART) or NOT_FLYING & set(header.words):
        return False
    named = {"flown", "utilisation", "utilization"} & set(header.words)
    return bool(column.unit or named) or measures_use(header)


def _unit(column: SampleColumn) -> str:
    return column.unit or (Unit.HOURS if column.header.has(Tag.TIME, Tag.TSN) else "")


def _is_use_by_month(
    draft: Draft, periods: Periods, figures: Mapping[SampleColumn, Counts], keys: Pins
) -> bool:
    chosen = [key for key in keys.values() if key.startswith((TOTAL, FLOWN))]
    others = [column for column in draft.sample.columns if column not in draft.pinned]
    if not (figures or chosen) or draft.all(*OTHER_THAN_USE) or any(map(_is_an_outcome, others)):
        return False
    # A date of the row's own says more than its month.
    if any(column.values for column in draft.all(Holds.DATE)):
        return False
    if not draft.owners(Holds.METER):
        has_years = all(month.year for month in periods.months if month)
        if not has_years or any(c.values and c not in figures for c in others):
            return False
    if periods.written not in LAST_DAYS:
        return True
    # Totals on such dates are plain readings.
    flown = Counts.FLOWN in figures.values() or any(key.startswith(FLOWN) for key in chosen)
    in_doubt = bool(chosen) or Counts.TOTAL not in figures.values()
    return flown or (in_doubt and periods.written == Written.AS_LAST_DAYS)


def _is_an_outcome(column: SampleColumn) -> bool:
    if column.kind == Kind.NUMBER:
        return column.is_flag and column.header.has(Tag.FAILURE, Tag.EVENT, Tag.STATUS)
    headed = column.header.has(Tag.REASON, Tag.FAILURE, Tag.FINDING, Tag.EVENT)
    failures = not column.header.has(Tag.REMARK) and set(column.meanings(REASONS)) & set(FAILURES)
    return headed or bool(failures)


def _map_names(draft: Draft, mapping: SheetMap, keys: dict[SampleColumn, str]) -> None:
    keys |= {c: str(draft.roles[c].holds) for c in draft.all(Holds.AIRCRAFT, Holds.MSN)}
    for column, key in keys.items():
        if not key.startswith((TOTAL, FLOWN)) and column.written_once:
            mapping.inferred[f"blank:{key}"] = "above"
    mapping.notes += draft.notes
    if draft.aircraft:
        mapping.inferred["aircraft"] = draft.aircraft
    elif not draft.owners(Holds.METER):
        mapping.ask(WHICH_AIRCRAFT)


def _map_figures(
    figures: Mapping[SampleColumn, Counts],
    layout: Layout,
    mapping: SheetMap,
    keys: dict[SampleColumn, str],
) -> None:
    """Give each unit its one column of totals, or else of use. A doubt becomes a question."""
    has_totals = Counts.TOTAL in figures.values() or any(k.startswith(TOTAL) for k in keys.values())
    wanted, prefix = (Counts.TOTAL, TOTAL) if has_totals else (Counts.FLOWN, FLOWN)
    for unit in (*METERS, ""):
        if prefix + unit in keys.values() or (not unit and has_totals):
            continue
        own = [column for column in figures if _unit(column) == unit]
        fitting = [column for column in own if figures[column] == wanted]
        fitting = [column for column in fitting if not is_opening(column)] or fitting
        if len(fitting) == 1:
            keys[fitting[0]] = prefix + unit
            continue
        for column in fitting or [c for c in own if figures[c] == Counts.UNCLEAR]:
            mapping.ask(_question(column, layout, several=bool(fitting)))


def _question(column: SampleColumn, layout: Layout, several: bool) -> Question:
    units = [_unit(column)] if _unit(column) else list(METERS)
    fields = [layout.field(prefix + unit) for unit in units for prefix in (TOTAL, FLOWN)]
    options = {field.key: field.label for field in fields} | {IGNORE: "Neither: leave it out"}
    why = "could be the aircraft's total since new, or the use in that month alone"
    if several:
        why = "seems to hold what another column does"
    text = f"{column.subject} {why}. What does it hold?"
    return Question(f"column:{column.key}", text, options, column.examples)


def _settle_the_day(
    periods: Periods, mapping: SheetMap, keys: Pins, answers: Mapping[str, str]
) -> None:
    """Say on which day the figures hold, or ask where the sheet leaves that open."""
    month = periods.month
    if periods.written == Written.AS_MONTHS_OR_DAYS:
        ask = f"{month.subject} could hold months, or days with no year. What does it hold?"
        options = {"month": "A month and its year", IGNORE: "Days: leave it out"}
        mapping.ask(Question(f"column:{month.key}", ask, options, month.examples))
    totals = [column for column, key in keys.items() if key.startswith(TOTAL)]
    opening = [column for column in (month, *totals) if is_opening(column)]
    answer = answers.get(START_OR_END.key)
    if not totals:
        flown = [column.title for column, key in keys.items() if key.startswith(FLOWN)]
        if flown:
            mapping.notes.append(
                f"The figures under {' and '.join(flown)} are the use of each month, and not "
                "totals. They are added to each aircraft's stored reading of the day before its "
                "first month, to give a reading on each month's last day."
            )
    elif answer == START and periods.written not in LAST_DAYS:
        mapping.notes.append("Each row was read as the totals on the first day of its month.")
    elif answer == END or not (opening or periods.written == Written.AS_FIRST_DAYS):
        mapping.notes.append("Each row was read as the totals on the last day of its month.")
    elif opening:
        ask = f"{opening[0].subject} suggests the start of each month. When do the totals hold?"
        mapping.ask(replace(START_OR_END, text=ask, samples=month.examples))
    else:
        mapping.ask(replace(START_OR_END, samples=month.examples))
