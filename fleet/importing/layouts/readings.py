"""Aircraft readings: total hours, sorties and cycles by date."""

from typing import Any

from ...terms import EventKind
from ..mapping import fields as f
from ..mapping.layout import Context, Layout
from .base import Record, checked, dated


def convert(row: Any, context: Context) -> tuple[Record]:
    record = Record(
        EventKind.READING,
        dated(row.date),
        "",
        "",
        row.aircraft,
        aircraft_hours=row.aircraft_hours,
        aircraft_sorties=row.aircraft_sorties,
        aircraft_cycles=row.aircraft_cycles,
    )
    return (checked(record, context),)


LAYOUT = Layout(
    "readings",
    "Aircraft readings",
    "events",
    (
        f.DATE,
        f.AIRCRAFT,
        f.HOURS.also("totalhours cumulativehours hours hrs fh totalfh totaltime 시간 총비행시간"),
        f.SORTIES.also("totalsorties cumulativesorties sorties flights 소티 누적소티"),
        f.CYCLES.also("totalcycles cumulativecycles cycles fc totalfc landings 사이클 누적사이클"),
    ),
    (("date",), ("aircraft",), ("aircraft_hours", "aircraft_sorties", "aircraft_cycles")),
    convert,
)
