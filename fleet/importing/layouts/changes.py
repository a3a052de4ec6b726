"""One change a row: the serial that came off, and the serial that went on."""

from dataclasses import replace
from typing import Any

from ...terms import FAILURES, EventKind
from ..mapping import fields as f
from ..mapping.fields import Field
from ..mapping.layout import Context, Layout
from ..problems import Fault
from .base import Record, checked, dated, failure_mode, removal_reason

SIDES = {
    "off": "off removed removal out old 장탈 탈거",
    "on": "on installed install fitted new 장착",
}


def sided(field: Field, side: str, names: str) -> Field:
    headers = [
        spelling
        for name in names.split()
        for word in SIDES[side].split()
        for spelling in (name + word, word + name)
    ]
    label = f"{field.label}, {side}"
    return replace(field, key=f"{field.key}_{side}", label=label, headers=" ".join(headers))


def convert(row: Any, context: Context) -> list[Record]:
    if not (row.serial_off or row.serial_on):
        raise Fault("No serial")
    shared = {
        "date": dated(row.date),
        "aircraft": row.aircraft,
        "position": row.position,
        "aircraft_hours": row.aircraft_hours,
        "aircraft_sorties": row.aircraft_sorties,
        "aircraft_cycles": row.aircraft_cycles,
        "group": row.group,
    }
    records = []
    if row.serial_off:
        reason = removal_reason(row.reason)
        records.append(
            Record(
                EventKind.REMOVE,
                part=row.part_off or row.part,
                serial=row.serial_off,
                tsn=row.tsn_off,
                tso=row.tso_off,
                tsi=row.tsi,
                reason=reason,
                mode=failure_mode(row, reason, context),
                code=row.reason.text,
                **shared,
            )
        )
    elif row.reason.text and row.reason.meaning in FAILURES:
        raise Fault("No serial", "a failure is recorded, but not which serial came off")
    if row.serial_on:
        part = row.part_on or row.part or row.part_off
        ages = {"tsn": row.tsn_on, "tso": row.tso_on}
        records.append(Record(EventKind.INSTALL, part=part, serial=row.serial_on, **ages, **shared))
    return [checked(record, context) for record in records]


SERIALS, PARTS = "serial serialnumber sn 일련번호", "part partnumber pn 부품번호"
LAYOUT = Layout(
    "changes",
    "One change a row: serial off and serial on",
    "events",
    (
        f.DATE.also(f.REMOVED_ON.headers),
        f.PART,
        *(sided(f.SERIAL, side, SERIALS) for side in SIDES),
        *(sided(f.PART, side, PARTS) for side in SIDES),
        f.AIRCRAFT,
        f.POSITION,
        sided(f.TSN, "off", "tsn csn timesincenew").also("tsn"),
        sided(f.TSN, "on", "tsn csn timesincenew"),
        sided(f.TSO, "off", "tso cso timesinceoverhaul 작동시간").also("tso 작동시간"),
        sided(f.TSO, "on", "tso cso timesinceoverhaul 작동시간"),
        f.TSI,
        f.HOURS.also("flighthours fh"),
        f.SORTIES,
        f.CYCLES,
        f.REASON,
        f.MODE,
        f.GROUP,
        f.PART_NAME,
    ),
    (("date",), ("serial_off",), ("serial_on",)),
    convert,
)
