"""A simulated fleet's log in the native format, with the true lives behind it."""

from __future__ import annotations

import csv
import io
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

HEADER = [
    "date",
    "event",
    "aircraft",
    "position",
    "part_number",
    "serial_number",
    "tsn",
    "tso",
    "aircraft_hours",
    "reason",
    "failure_mode",
    "group",
]
# (serial, entry, lower, upper or None)
TrueLife = tuple[str, float, float, float | None]


@dataclass(frozen=True)
class SimulatedPart:
    """A simulated part. `modes` gives each failure mode's Weibull shape and scale.

    Units come off at `interval`, but in the early years a `sampled` share runs to twice that.
    With `inspected` they stay on, and a failure is found only at an inspection at that interval.
    """

    number: str
    modes: dict[str, tuple[float, float]]
    interval: float
    quantity: int = 2
    sampled: float = 0.0
    inspected: bool = False
    no_fault_rate: float = 1 / 9000


class Entry(NamedTuple):
    """One event at a position, after the aircraft has flown `flown` hours. "" is a blank cell."""

    flown: int
    event: str
    serial: str
    tsn: int | str = ""
    tso: int | str = ""
    reason: str = ""
    mode: str = ""


@dataclass
class SimulatedFleet:
    """Aircraft fly whole hours at a steady rate, so each reading fixes a date."""

    kinds: Sequence[SimulatedPart]
    aircraft: int
    years: float
    end: date
    seed: int = 0
    prefix: str = "SIM-"
    lives: dict[str, list[TrueLife]] = field(default_factory=dict)
    # By tail: its first day, its hours then, and its hours a day.
    paces: dict[str, tuple[date, int, float]] = field(default_factory=dict)

    def rows(self) -> Iterator[list[Any]]:
        """The log's rows, in the order of `HEADER`. Reading them fills `lives` and `paces`."""
        rng = random.Random(self.seed)
        for number in range(1, self.aircraft + 1):
            yield from self._aircraft(number, rng)

    def hours_on(self, tail: str, day: date) -> int:
        """An aircraft's hours at the end of a day."""
        first_day, start, daily = self.paces[tail]
        return start + int((day - first_day).days * daily)

    def _aircraft(self, number: int, rng: random.Random) -> Iterator[list[Any]]:
        tail = f"{self.prefix}{number:02}"
        base = "South base" if number % 2 else "North base"
        days = round(365 * self.years)
        daily, start = rng.uniform(0.8, 1.3), rng.randrange(500, 3000)
        total = int(days * daily)
        self.paces[tail] = self.end - timedelta(days), start, daily
        for kind in self.kinds:
            for position in range(1, kind.quantity + 1):
                for entry in self._position(kind, total, rng):
                    in_shop = entry.event == "overhaul"
                    yield [
                        self.end - timedelta(days - math.ceil(entry.flown / daily)),
                        entry.event,
                        "" if in_shop else tail,
                        "" if in_shop else position,
                        kind.number,
                        entry.serial,
                        entry.tsn,
                        entry.tso,
                        "" if in_shop else start + entry.flown,
                        entry.reason,
                        entry.mode,
                        base,
                    ]
        yield [self.end, "reading", tail, "", "", "", "", "", start + total, "", "", ""]

    def _position(self, kind: SimulatedPart, total: int, rng: random.Random) -> Iterator[Entry]:
        """The events at one position, as one unit follows another for `total` hours."""
        lives = self.lives.setdefault(kind.number, [])
        interval = int(kind.interval)
        shelf: list[tuple[str, int]] = []
        now = 0
        while True:
            # An overhauled unit comes back after the next one has had its turn.
            serial, tsn = shelf.pop(0) if len(shelf) > 1 else (f"{len(lives) + 1:05}", 0)
            fails, mode = min(
                (math.ceil(rng.weibullvariate(scale, shape)), name)
                for name, (shape, scale) in kind.modes.items()
            )
            sampled = now < total / 2 and rng.random() < kind.sampled
            limit = 2 * interval if sampled else interval
            if kind.inspected:
                limit = fails = math.ceil(fails / kind.interval) * interval
            age = min(fails, limit, total - now)
            ended = now + min(fails, limit) < total
            failed = ended and fails <= limit

            yield Entry(now, "install", serial, tsn, tso=0 if tsn else "")
            doubted = math.ceil(rng.expovariate(kind.no_fault_rate))
            if kind.inspected:
                for at in range(interval, age, interval):
                    yield Entry(now + at, "inspect", serial, reason="clear")
            elif doubted < age:
                yield Entry(now + doubted, "remove", serial, reason="no fault found")
                yield Entry(now + doubted, "install", serial)
            sound = age - kind.interval if failed and kind.inspected else age
            lives.append((serial, 0, sound, age if failed else None))
            if not ended:
                return

            now += age
            tsn += age
            if kind.inspected:
                yield Entry(now, "inspect", serial, reason="cracked", mode=mode)
            if failed:
                yield Entry(now, "remove", serial, tsn, reason="failure", mode=mode)
            else:
                yield Entry(now, "remove", serial, tsn, reason="scheduled")
            yield Entry(now, "overhaul", serial, tsn, tso=0)
            shelf.append((serial, tsn))


def as_csv(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADER, *rows])
    return text.getvalue()
