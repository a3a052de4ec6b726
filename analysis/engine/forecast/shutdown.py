"""In-flight shutdown risk, taking engines to fail independently."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .scenario import Shutdown


@dataclass(frozen=True)
class Risk:
    """Chances of at least one such event in the period, across the fleet."""

    per_flight: float
    one_engine_out: float
    all_engines_out: float
    crash: float


@dataclass(frozen=True)
class ShutdownRisk:
    """The risk over `months`, worked out in two ways.

    `handbook` divides failures by aircraft flights, as Abernethy does. `per_engine` divides by
    engine flights, which is one engine's own chance.
    """

    months: int
    failures: float
    flights: float
    handbook: Risk
    per_engine: Risk
    catastrophic_failures: float
    catastrophic: float


def shutdown_risk(settings: Shutdown, failures: float, engine_use: float) -> ShutdownRisk:
    """The fleet's risk from so many failures in so much use of all its engines together."""
    engines = settings.engines_per_aircraft
    flights = engine_use / engines / settings.hours_per_flight

    def risk(trials: float) -> Risk:
        p = min(failures / trials, 1.0) if trials else 0.0
        all_out = _at_least_once(p**engines, flights)
        return Risk(p, _at_least_once(p, trials), all_out, all_out * (1 - settings.safe_landing))

    severe = failures * settings.catastrophic_share
    return ShutdownRisk(
        settings.months,
        failures,
        flights,
        risk(flights),
        risk(flights * engines),
        severe,
        -math.expm1(-severe),
    )


def _at_least_once(chance: float, trials: float) -> float:
    return 1.0 if chance >= 1 else -math.expm1(trials * math.log1p(-chance))
