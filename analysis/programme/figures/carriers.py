"""What the figures need to know of aircraft and engines, read once for all parts."""

from __future__ import annotations

from functools import cache

from fleet.ledger.source import Source
from fleet.ledger.types import STALE
from fleet.models import Aircraft, Engine

from .series import FOREVER
from .spreading import Curve


class Carriers:
    """An `engine` is asked about if one is given, and otherwise the `aircraft`."""

    def __init__(self) -> None:
        self.source = Source()
        self.curve, self.seen = cache(self._curve), cache(self._seen)

    def silence(self, aircraft: int | None, engine: int | None = None) -> tuple[int, int]:
        """Return the day of its last record, and the day by which no other means that it left."""
        seen = self.seen(aircraft, engine)
        return (seen[1], seen[1] + STALE.days) if seen else (FOREVER, FOREVER)

    def _curve(self, unit: str, aircraft: int | None, engine: int | None = None) -> Curve | None:
        source = self.source
        meter = (
            source.engine_meter(unit, engine) if engine else source.aircraft_meter(unit, aircraft)
        )
        return Curve.of(meter.points, unit) if meter and meter.points else None

    def _seen(self, aircraft: int | None, engine: int | None = None) -> tuple[int, int] | None:
        """Return the day numbers of its first and its last record."""
        carrier: Aircraft | Engine
        if engine:
            carrier = self.source.engines[engine]
        elif aircraft:
            carrier = self.source.aircraft[aircraft]
        else:
            return None
        days = carrier.history().filter(voided=False).order_by("date").values_list("date")
        first, last = days.first(), days.last()
        return (first[0].toordinal(), last[0].toordinal()) if first and last else None
