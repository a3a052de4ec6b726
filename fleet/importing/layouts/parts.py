"""The parts list."""

import re
from typing import Any, NamedTuple

from ...chapters import chapter_of, is_chapter
from ...terms import FILL_PERCENTS, LONGEST_TURNAROUND
from ..files import cells
from ..mapping import calendar_columns, codes, maker_columns, stock_columns
from ..mapping import fields as f
from ..mapping.fields import Field, read_header
from ..mapping.layout import Context, Layout, LayoutName, Target
from ..problems import Fault
from .calendar_cells import Interval

AMOUNTS = (
    *("quantity", "interval", "limit", "planned_cost", "failure_cost", "monthly_use"),
    *sorted(maker_columns.KEYS),
)
LIFE_LIMIT_WORDS = ("lifelimit", "수명한계")


class PartRow(NamedTuple):
    """`values` holds only what the row states, by the name of the part's field."""

    number: str
    values: dict[str, Any]
    aliases: list[str]


def convert(row: Any, context: Context) -> tuple[PartRow]:
    if not row.part:
        raise Fault("No part number")
    values = {key: getattr(row, key) for key in ("name", "system", "ladder", *AMOUNTS)}
    values["system"] = _system(row.system, row.ata_chapter_number, context)
    values["calendar_months"] = row.calendar_months
    stated = read_header(context.headers.get("interval", ""))[1] if row.interval else ""
    if isinstance(row.interval, Interval):
        values["interval"] = row.interval.amount
        values["calendar_months"] = row.interval.months or row.calendar_months
        _check_interval(row.interval, stated, row.calendar_months)
        stated = row.interval.unit
    for key in AMOUNTS:
        if values[key] is not None and values[key] <= 0:
            raise Fault(
                f"The {LAYOUT.field(key).label.lower()} must be above 0", f"{values[key]:g}"
            )
    for key in ("name", "system"):
        if len(values[key]) > 200:
            raise Fault(f"The {key} is longer than 200 characters")
    values["unit"] = row.unit.need("Unknown life unit") if row.unit.text else stated
    in_life_unit = stated == values["unit"] and stated in codes.UNITS.labels
    if stated and not in_life_unit:
        raise Fault("The interval is not in the part's life unit", stated)
    for key in ("limit", "monthly_use"):
        counts = read_header(context.headers.get(key, ""))[1]
        if values[key] and counts in codes.UNITS.labels:
            values["unit"] = values["unit"] or counts
            if counts != values["unit"]:
                name = LAYOUT.field(key).label.lower()
                raise Fault(f"The {name} is not in the part's life unit", counts)
    if row.limit and _names_a_life_limit(context.headers.get("limit", "")):
        values["limit_kind"] = "life"
    if row.task.text:
        values["task"] = row.task.need("Unknown task")
    if row.grade:
        digits = re.fullmatch(r"(?:grade)? ?([0-9]{1,3}) ?(?:등급)?", row.grade, re.IGNORECASE)
        if not digits:
            raise Fault("Unknown grade", row.grade)
        values["grade"] = int(digits[1])
    values |= _stock_values(row, context)
    aliases = [alias for word in re.split(r"[;,|]", row.aliases) if (alias := cells.name(word))]
    return (PartRow(row.part, {k: v for k, v in values.items() if v not in (None, "")}, aliases),)


def _names_a_life_limit(header: str) -> bool:
    forms, _ = read_header(header)
    return any(word in forms[0] for word in LIFE_LIMIT_WORDS)


def _check_interval(interval: Interval, header_unit: str, months: int | None) -> None:
    if months and interval.months and months != interval.months:
        detail = f"{interval.months} and {months} months"
        raise Fault("The row gives two different calendar limits", detail)
    if header_unit and interval.unit and header_unit != interval.unit:
        raise Fault("Units are mixed", f"{interval.unit} among {header_unit}")


def _system(name: str, code: str, context: Context) -> str:
    """Return a system's name with its chapter before it, where the list has a column for each."""
    if not (name and code):
        return name or code
    if not is_chapter(code):
        context.notices.append("A cell was not read as an ATA chapter")
        return name
    if is_chapter(name):
        if chapter_of(name) != chapter_of(code):
            raise Fault("The system and the ATA chapter disagree", f"{name} and {code}")
        return name
    joined = f"{chapter_of(code)} {name}"
    # A name such as "28 V supply" would make the chapter doubtful.
    return joined if is_chapter(joined) else chapter_of(code)


def _stock_values(row: Any, context: Context) -> dict[str, Any]:
    if row.stock_on_hand is not None and row.stock_on_hand < 0:
        raise Fault("The stock on hand is below 0", f"{row.stock_on_hand}")
    if row.stock_date and row.stock_date > context.today:
        raise Fault("A date is in the future", row.stock_date.isoformat())
    if row.turnaround_days is not None and not 0 < row.turnaround_days <= LONGEST_TURNAROUND:
        cause = f"The turnaround must be above 0 and at most {LONGEST_TURNAROUND:,} days"
        raise Fault(cause, f"{row.turnaround_days:g} days")
    for key, (least, most) in (("scrap_percent", (0, 100)), ("fill_percent", FILL_PERCENTS)):
        value = getattr(row, key)
        if value is not None and not least <= value <= most:
            name = LAYOUT.field(key).label.lower()
            raise Fault(f"The {name} must be from {least:g}% to {most:g}%", f"{value:g}%")
    values = {field.key: getattr(row, field.key) for field in stock_columns.FIELDS}
    if row.stock_on_hand is None:
        del values["stock_date"]
    return values


LAYOUT = Layout(
    LayoutName.PARTS,
    "Parts list",
    Target.PARTS,
    (
        f.PART,
        f.PART_NAME,
        Field("system", "System or ATA chapter", "text", "ata atachapter chapter wuc 계통 시스템"),
        Field("unit", "Life unit", "code", "lifeunit ageunit units 수명단위 단위", codes.UNITS),
        Field(
            "quantity",
            "Quantity per aircraft",
            "count",
            "qpa quantityperaircraft peraircraft 대당수량 수량 대당장착수량",
        ),
        Field("grade", "Grade", "text", "partgrade criticality 등급 부품등급"),
        Field("task", "Task", "code", "tasktype intervaltype 정비구분", codes.TASKS),
        calendar_columns.INTERVAL,
        calendar_columns.CALENDAR,
        Field("limit", "Mandatory limit", "number", "mandatorylimit lifelimit 수명한계"),
        Field("ladder", "Ladder", "text", "aircrafttype enginetype 기종"),
        Field(
            "planned_cost",
            "Cost of a planned task",
            "number",
            "preventivecost scheduledcost replacementcost cp 계획정비비용 예방정비비용",
        ),
        Field(
            "failure_cost",
            "Cost of a failure",
            "number",
            "correctivecost unscheduledcost unplannedcost cu 고장비용 고장정비비용",
        ),
        Field(
            "monthly_use", "Use per unit a month", "number", "usepermonth hourspermonth 월사용량"
        ),
        Field(
            "aliases",
            "Alternate part numbers",
            "text",
            "alternatepartnumbers alternatepartnumber alternatepn alternatepns alternates "
            "alternate "
            "altpn alias interchangeable 대체부품번호 대체품번",
        ),
        *stock_columns.FIELDS,
        *maker_columns.FIELDS,
        Field("ata_chapter_number", "ATA chapter, beside the system's name", "text"),
    ),
    (("part",),),
    convert,
    signs=(
        *("name", "system", "unit", "quantity", "grade", "interval", "aliases", "failure_cost"),
        calendar_columns.CALENDAR.key,
        *sorted(stock_columns.KEYS),
    ),
)
