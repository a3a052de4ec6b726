"""What the pages of aircraft and of engines share."""

from collections.abc import Iterable
from typing import Any

from relweb.core.lists.listing import Column, Listing, page_of
from relweb.core.templatetags.display import plain

from ..ledger.identity.engines import Move
from ..ledger.meters import replaced
from ..models import Aircraft, Engine


def meter_columns(units: Iterable[str]) -> list[Column]:
    def value(unit: str) -> Any:
        return lambda carrier: carrier.meter(unit).get("value")

    def last_read(carrier: Aircraft | Engine) -> str:
        return max((meter["date"] or "" for meter in carrier.meters.values()), default="")

    return [
        *(
            Column(unit.capitalize(), value(unit), sort=f"meters__{unit}__value", numeric=True)
            for unit in units
        ),
        Column("Last reading", last_read),
    ]


def fitted_listing(carrier: Aircraft | Engine) -> Listing:
    fitted = carrier.fitted.select_related("part", "serial", "engine")
    columns = [
        Column("Part", "part", link=page_of("part"), sort="part__number"),
        Column("Position", "position"),
        Column("Serial", "serial", link=page_of("serial"), sort="serial__number"),
        Column("Installed", "since"),
        Column(
            "Age", lambda i: None if i.age is None else round(i.age, 1), sort="age", numeric=True
        ),
        Column("Unit", "part__unit"),
        Column("As of", "as_of"),
    ]
    if isinstance(carrier, Aircraft) and fitted.filter(engine__isnull=False).exists():
        columns.append(Column("Engine", "engine__number", link=page_of("engine")))
    return Listing(
        f"fitted to {carrier}",
        fitted.order_by("part__number", "position"),
        columns,
        search=["part__number", "part__name", "serial__number"],
        empty=f"The records show nothing fitted to this {carrier.METER} now.",
    )


def replacements(carrier: Aircraft | Engine) -> list[str]:
    """Return a sentence for each change of meter."""
    return [
        f"The meter of {unit} was replaced on {day}: the old one ended at {plain(old)}, and the "
        f"new one began at {plain(new)}. The total above goes on from the old one."
        for unit, meter in carrier.meters.items()
        for day, old, new in replaced(meter)
    ]


def arrival(move: Move) -> str:
    return f"{move.day}" if move.dated else f"First seen {move.day}"


def departure(move: Move | None) -> str:
    if move is None:
        return "No later move is on record"
    return f"{move.day}" if move.dated else f"Last seen {move.day}"
