"""A simulated fleet's log in the native format, with the true lives behind it."""

from __future__ import annotations

import csv
import io
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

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
class Kind:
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


@dataclass
class Fleet:
    """Aircraft fly whole hours at a steady rate, so each reading fixes a date."""

    kinds: Sequence[Kind]
    aircraft: int
    years: float
    end: date
    seed: int = 0
    prefix: str = "SIM-"
    lives: dict[str, list[TrueLife]] = field(default_factory=dict)

    def rows(self) -> Iterator[list[Any]]:
        rng, days = random.Random(self.seed), round(365 * self.years)
        for number in range(1, self.aircraft + 1):
            tail, base = f"{self.prefix}{number:02}", ("North base", "South base")[number % 2]
            daily, start = rng.uniform(0.8, 1.3), rng.randrange(500, 3000)
            total = int(days * daily)
            for kind in self.kinds:
                for position in range(1, kind.quantity + 1):
                    for flown, event, serial, tsn, tso, reason, mode in self._position(
                        kind, total, rng
                    ):
                        day = self.end - timedelta(days - math.ceil(flown / daily))
                        place = (
                            ("", "", "") if event == "overhaul" else (tail, position, start + flown)
                        )
                        yield [
                            day,
                            event,
                            *place[:2],
                            kind.number,
                            serial,
                            tsn,
                            tso,
                            place[2],
                            reason,
                            mode,
                            base,
                        ]
            yield [self.end, "reading", tail, "", "", "", "", "", start + total, "", "", ""]

    def _position(self, kind: Kind, total: int, rng: random.Random) -> Iterator[tuple[Any, ...]]:
        lives, now = self.lives.setdefault(kind.number, []), 0
        shelf: list[tuple[str, int]] = []
        while True:
            # An overhauled unit comes back after the next one has had its turn.
            serial, before = shelf.pop(0) if len(shelf) > 1 else (f"{len(lives) + 1:05}", 0)
            fails, mode = min(
                (math.ceil(rng.weibullvariate(s, b)), m) for m, (b, s) in kind.modes.items()
            )
            limit = int(kind.interval) * (
                2 if now < total / 2 and rng.random() < kind.sampled else 1
            )
            if kind.inspected:
                limit = fails = math.ceil(fails / kind.interval) * int(kind.interval)
            age = min(fails, limit, total - now)
            ended = now + min(fails, limit) < total
            yield now, "install", serial, before, 0 if before else "", "", ""
            if (
                doubted := math.ceil(rng.expovariate(kind.no_fault_rate))
            ) < age and not kind.inspected:
                yield now + doubted, "remove", serial, "", "", "no fault found", ""
                yield now + doubted, "install", serial, "", "", "", ""
            for at in range(int(kind.interval), age, int(kind.interval)) if kind.inspected else ():
                yield now + at, "inspect", serial, "", "", "clear", ""
            failed = ended and fails <= limit
            sound = age - kind.interval if failed and kind.inspected else age
            lives.append((serial, 0, sound, age if failed else None))
            if not ended:
                return
            now += age
            if kind.inspected:
                yield now, "inspect", serial, "", "", "cracked", mode
            yield (
                now,
                "remove",
                serial,
                before + age,
                "",
                "failure" if failed else "scheduled",
                mode * failed,
            )
            yield now, "overhaul", serial, before + age, 0, "", ""
            shelf.append((serial, before + age))


def as_csv(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADER, *rows])
    return text.getvalue()
