"""One installed period a row, ended by a removal or still running."""

from dataclasses import replace
from typing import Any

from ....terms import FAILURES, EventKind, Place
from ...mapping.layout import Context, Layout, LayoutName, Target
from ...problems import Fault
from ..base import Record, checked, need_age
from . import log_fields as f
from .units import as_fitted, as_removed, placed, says_still_fitted, serial_of, without_false_zero

AGES = ("tsn", "tso", "tsi")
# Each meter's name in a record, and its fields at install, at removal and now.
GAUGES = {gauge.key: [f.at(gauge, side).key for side in f.WHEN] for gauge in f.GAUGES}


def convert(row: Any, context: Context) -> list[Record]:
    serial = serial_of(row.serial, context)
    running = _is_running(row, context)
    if running and row.reason.text and row.reason.meaning in FAILURES:
        raise Fault("A failure is recorded for a unit that is still installed")
    if not running and row.removed_on is None and "removed_on" in context.mapped:
        raise Fault("No date", "the unit is marked as removed")

    first = {key: getattr(row, on) for key, (on, _, _) in GAUGES.items()}
    first |= {"tsn": row.tsn_on, "tso": row.tso_on}
    start = placed(EventKind.INSTALL, row, row.part, serial, date=row.installed_on, **first)
    start = as_fitted(start, row, context)
    last = _last_figures(row, running)
    end = placed(
        EventKind.STATUS if running else EventKind.REMOVE,
        row,
        row.part,
        serial,
        date=row.removed_on or (row.date if running else None),
        installed_on=row.installed_on,
        **last,
    )
    if row.installed_on is None:
        end = _measured_from(start, end, context)
    if running:
        end = end._replace(reason=Place.INSTALLED, mode=row.mode, code=row.reason.text)
        ends = [_known_so_far(without_false_zero(end, context), context)]
    else:
        ends = as_removed(end, row, context)
    need_age(ends[0])
    measured = any(getattr(ends[0], key) is not None for key in last)
    start_measured = any(getattr(start, key) is not None for key in first)
    only_end_measured = measured and not start_measured
    if row.installed_on is None or only_end_measured:
        records = ends
    else:
        records = [start, *ends] if measured or not running else [start]
    return [checked(record, context) for record in records]


def _is_running(row: Any, context: Context) -> bool:
    date_alone = row.removed_on and not row.place.text
    if "place" in context.mapped and not date_alone:
        return bool(row.place.need("Unknown status") == Place.INSTALLED)
    if says_still_fitted(row, row.tsn, row.tso, row.tsi):
        return True
    if "removed_on" in context.mapped:
        if row.removed_on is None and row.reason.text and not row.reason.meaning:
            row.reason.need("Unknown removal reason")
        return row.removed_on is None
    # With no removal date, only the lack of any figure from a removal shows a unit to be fitted.
    removal_figures = [row.tsn, row.tso, row.tsi, *(getattr(row, k[1]) for k in GAUGES.values())]
    return not row.reason.text and all(figure is None for figure in removal_figures)


def _last_figures(row: Any, running: bool) -> dict[str, float | None]:
    """Return the figures at removal, or for a unit that is still fitted its present ones."""
    last = {key: getattr(row, key) for key in AGES}
    last |= {key: getattr(row, off) for key, (_, off, _) in GAUGES.items()}
    if running:
        now = {key: getattr(row, f"{key}_now") for key in AGES}
        now |= {key: getattr(row, present) for key, (_, _, present) in GAUGES.items()}
        last |= {key: value for key, value in now.items() if value is not None}
    return last


def _measured_from(start: Record, end: Record, context: Context) -> Record:
    """Return the end of a period with no install date, holding all that its start adds."""
    unit = context.units.get(end.part, "")
    tsi = end.tsi
    for key in ("tso", "tsn", f"engine_{unit}", f"aircraft_{unit}"):
        before, after = getattr(start, key, None), getattr(end, key, None)
        if tsi is None and before is not None and after is not None:
            tsi = after - before
    if tsi is None:
        return end
    ages = {
        key: before + tsi
        for key in ("tsn", "tso")
        if getattr(end, key) is None and (before := getattr(start, key)) is not None
    }
    return end._replace(tsi=tsi, **ages)


def _known_so_far(record: Record, context: Context) -> Record:
    """Return an installed unit's record without its impossible figures, so it stays a survivor."""
    if min(record.tsn or 0, record.tso or 0, record.tsi or 0) < 0:
        context.notices.append("Negative age on an installed unit: kept, with its age unknown")
        record = record._replace(tsn=None, tso=None, tsi=None)
    if record.tsn is not None and (record.tsi or 0) > record.tsn + 1:
        context.notices.append(
            "Time since new below time since install on an installed unit: ignored"
        )
        record = record._replace(tsn=None)
    if record.date and record.installed_on and record.date < record.installed_on:
        context.notices.append("Installed after the cut-off date: kept as an install")
        record = record._replace(date=None, tsn=None, tso=None, tsi=None)
    return record


FIGURES_AT_INSTALL = tuple(f.at(field, "on") for field in (f.TSN, f.TSO, *f.GAUGES))
LAYOUT = Layout(
    LayoutName.PERIODS,
    "One installed period a row",
    Target.EVENTS,
    (
        *f.UNIT,
        f.INSTALLED_ON,
        f.REMOVED_ON,
        replace(f.DATE, label="Date of the present figures"),
        f.PLACE,
        f.TSI,
        f.TSN,
        f.TSO,
        *FIGURES_AT_INSTALL,
        *(f.at(field, "off") for field in f.GAUGES),
        *(f.at(field, "now") for field in (f.TSI, f.TSN, f.TSO, *f.GAUGES)),
        *f.WHY,
        f.CONDITION,
        *f.ABOUT,
    ),
    (
        ("serial", "aircraft", "msn", "engine", "tsi"),
        ("installed_on", "tsi", *(field.key for field in FIGURES_AT_INSTALL)),
        ("removed_on", "place", "reason", "hours_off", "hours_now", "tsn", "tsn_now"),
    ),
    convert,
)
