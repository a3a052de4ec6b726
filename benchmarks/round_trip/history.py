"""What happened to a small simulated fleet. Use is counted in whole ticks, so sums are exact."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum, auto
from random import Random

from .habits import TICKS, LogHabits, Outcomes, Overhauls, Serials, Style, Twist, pick

PART_NUMBERS = ["P-{}", "{}-114-3", "65B{}-7", "AB{}C", "2915-01-{}-4471", "77{}10"]
TAILS = ["HL7{}", "N{}AX", "A{}", "81-{}", "EC-{}", "{}"]
SERIALS = ["S{}", "SN-{}", "A{}K", "0{}", "{}", "21-{}B"]
POSITIONS = [("1", "2"), ("LH", "RH"), ("L", "R"), ("#1", "#2"), ("FWD", "AFT")]


class Reason(StrEnum):
    FAILURE = auto()
    SCHEDULED = auto()
    NO_FAULT = auto()
    ROBBED = auto()
    OVERHAUL = auto()
    MODIFICATION = auto()


class Condition(StrEnum):
    NEW = auto()
    SERVICEABLE = auto()
    REPAIRED = auto()
    OVERHAULED = auto()


@dataclass
class Carrier:
    """An aircraft or an engine: the thing whose meter a part ages with."""

    number: str
    tail: str
    meter: int
    cycles: int
    daily_use: float
    # The use that a replaced meter took away with it.
    lost: int = 0


@dataclass
class Unit:
    part: str
    serial: str
    condition: Condition = Condition.NEW
    tsn: int = 0
    tso: int | None = None
    csn: int = 0


@dataclass(frozen=True)
class MeterReading:
    day: date
    carrier: str
    tail: str
    use: int
    shown: int
    cycles: int


@dataclass(frozen=True)
class Moment:
    reading: MeterReading
    tsn: int
    tso: int | None
    csn: int


@dataclass
class Stint:
    """A unit's stay in one position. With no reason it is still fitted, and `end` is now."""

    unit: Unit
    part: str
    position: str
    condition: Condition
    start: Moment
    end: Moment
    reason: Reason | None = None
    successor: "Stint | None" = None


@dataclass
class History:
    positions: int
    stints: list[Stint] = field(default_factory=list)
    meter_change: list[MeterReading] = field(default_factory=list)
    present: dict[str, MeterReading] = field(default_factory=dict)


class Simulation:
    """Fits every position with a unit, then changes one unit every few weeks."""

    def __init__(self, rng: Random, style: Style, habits: LogHabits) -> None:
        self.rng, self.habits, self.ticks = rng, habits, TICKS[style.precision]
        self.day = date(2012, 1, 1) + timedelta(rng.randrange(2500))
        self.tail_form, self.serial_form = rng.choice(TAILS), rng.choice(SERIALS)
        self.serial_numbers = rng.sample(range(1000, 9999), 200)
        fewest = 2 if style.sheet_per_aircraft or habits.twist == Twist.ENGINES else 1
        first = rng.randrange(101, 900)
        self.carriers = [self._carrier(first + i) for i in range(rng.randint(fewest, 4))]
        numbers = rng.sample(range(100, 999), pick(rng, {1: 5, 2: 3, 3: 2}))
        self.parts = [rng.choice(PART_NUMBERS).format(number) for number in numbers]
        self.positions = rng.choice(POSITIONS)[: rng.randint(1, 2)]
        self.history = History(len(self.positions))
        self.shelf: dict[str, list[Unit]] = {part: [] for part in self.parts}
        self.fitted: list[tuple[Carrier, str, Stint]] = []

    def run(self) -> History:
        for carrier in self.carriers:
            for part in self.parts:
                for position in self.positions:
                    stint = self._install(self._spare(part), carrier, position)
                    self.fitted.append((carrier, part, stint))
            self._fly()
        changes = self.rng.randint(8, 45)
        for step in range(changes):
            self._change(must_fail=step == 1)
            self._fly()
            if step in (changes // 3, 2 * changes // 3):
                self._twist(first=step == changes // 3)
                self._fly()
        for carrier, _, stint in self.fitted:
            stint.end = self._moment(stint.unit, carrier)
        self.history.present = {c.number: self._reading(c) for c in self.carriers}
        return self.history

    def _carrier(self, number: int) -> Carrier:
        rng = self.rng
        maker = f"E-{number * 7}" if self.habits.twist == Twist.ENGINES else str(20000 + number * 7)
        hours = rng.uniform(300, 15000)
        return Carrier(
            maker,
            self.tail_form.format(number),
            round(hours * self.ticks),
            round(hours * 0.7),
            rng.uniform(1, 5),
        )

    def _fly(self) -> None:
        days = self.rng.randint(6, 45)
        self.day += timedelta(days)
        for carrier in self.carriers:
            hours = days * carrier.daily_use * self.rng.uniform(0.6, 1.4)
            use, cycles = round(hours * self.ticks), round(hours * self.rng.uniform(0.55, 0.85))
            carrier.meter += use
            carrier.cycles += cycles
            for unit in (stint.unit for on, _, stint in self.fitted if on is carrier):
                unit.tsn += use
                unit.csn += cycles
                if unit.tso is not None:
                    unit.tso += use

    def _change(self, must_fail: bool) -> None:
        # Older units come off sooner.
        waits = [(self.day - stint.start.reading.day).days for _, _, stint in self.fitted]
        slot = self.rng.choices(range(len(self.fitted)), waits)[0]
        carrier, part, old = self.fitted[slot]
        unit = old.unit
        old.end = self._moment(unit, carrier)
        old.reason = Reason.FAILURE if must_fail else self._reason(unit.part == part)
        if old.reason == Reason.MODIFICATION:
            unit.part, unit.condition = f"{part}-2", Condition.SERVICEABLE
            spare = unit
        else:
            spare = self._spare(part)
            self._send_to_shop(unit, part, old.reason)
        old.successor = self._install(spare, carrier, old.position)
        self.fitted[slot] = carrier, part, old.successor

    def _reason(self, unmodified: bool) -> Reason:
        habits = self.habits
        weights = {Reason.FAILURE: 55, Reason.SCHEDULED: 25}
        if habits.outcomes != Outcomes.TYPE:
            weights[Reason.NO_FAULT] = 10
        if habits.outcomes == Outcomes.REASON and habits.refits:
            weights[Reason.ROBBED] = 7
        if habits.overhauls == Overhauls.REASON:
            weights[Reason.OVERHAUL] = 15
        if habits.twist == Twist.MODIFICATION and unmodified:
            weights[Reason.MODIFICATION] = 20
        return pick(self.rng, weights)

    def _send_to_shop(self, unit: Unit, part: str, reason: Reason) -> None:
        if not self.habits.refits or not unit.serial:
            return
        if reason in (Reason.FAILURE, Reason.SCHEDULED) and self.rng.random() < 0.4:
            return
        unit.condition = Condition.REPAIRED if reason == Reason.FAILURE else Condition.SERVICEABLE
        shown = self.habits.overhauls not in (Overhauls.NONE, Overhauls.REASON)
        due = reason == Reason.SCHEDULED or (reason == Reason.FAILURE and self.rng.random() < 0.4)
        if reason == Reason.OVERHAUL or (shown and due):
            unit.condition, unit.tso = Condition.OVERHAULED, 0
        self.shelf[part].append(unit)

    def _spare(self, part: str) -> Unit:
        rng, habits = self.rng, self.habits
        if self.shelf[part] and rng.random() < 0.6:
            return self.shelf[part].pop(0)
        unit = Unit(part, self.serial_form.format(self.serial_numbers.pop()))
        unknown = habits.serials == Serials.SOME_UNKNOWN and rng.random() < 0.2
        if unknown or habits.serials == Serials.NONE:
            unit.serial = ""
        if habits.used_units and rng.random() < 0.35:
            unit.condition = Condition.SERVICEABLE
            unit.tsn = rng.randint(40 * self.ticks, 900 * self.ticks)
            if habits.overhauls == Overhauls.TSO and rng.random() < 0.4:
                unit.tso, unit.tsn = unit.tsn, unit.tsn + rng.randint(500, 3000) * self.ticks
            unit.csn = round(0.7 * unit.tsn / self.ticks)
        return unit

    def _install(self, unit: Unit, carrier: Carrier, position: str) -> Stint:
        now = self._moment(unit, carrier)
        self.history.stints.append(Stint(unit, unit.part, position, unit.condition, now, now))
        return self.history.stints[-1]

    def _twist(self, first: bool) -> None:
        carrier, twist = self.carriers[0], self.habits.twist
        if twist == Twist.ENGINES:
            other = self.rng.choice(self.carriers[1:])
            carrier.tail, other.tail = other.tail, carrier.tail
        elif twist == Twist.NEW_REGISTRATION and first:
            carrier.tail = self.tail_form.format(self.rng.randint(910, 999))
        elif twist == Twist.NEW_METER and first:
            last = self._reading(carrier)
            carrier.lost = carrier.meter
            self.history.meter_change = [last, self._reading(carrier)]

    def _reading(self, carrier: Carrier) -> MeterReading:
        shown = carrier.meter - carrier.lost
        return MeterReading(
            self.day, carrier.number, carrier.tail, carrier.meter, shown, carrier.cycles
        )

    def _moment(self, unit: Unit, carrier: Carrier) -> Moment:
        return Moment(self._reading(carrier), unit.tsn, unit.tso, unit.csn)
