"""One operator's way of keeping records, drawn at random. The weights are a judgement."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Layout(StrEnum):
    EVENTS = "one event a row"
    CHANGES = "one change a row"
    PERIODS = "one period a row"
    REMOVALS = "removals alone"
    PRESENT_AGES = "removals and present ages"
    TWO_SHEETS = "installs and removals apart"
    LIFE_TABLE = "life table"


class Ages(StrEnum):
    METER = auto()
    TSN = auto()
    TSN_AND_METER = auto()
    TSI = auto()
    TSI_AND_TSN = auto()


class Precision(StrEnum):
    WHOLE = auto()
    TENTHS = auto()
    MINUTES = auto()


class Overhauls(StrEnum):
    """How the file shows an overhaul."""

    NONE = auto()
    TSO = auto()
    CONDITION = auto()
    REASON = auto()
    OWN_ROW = auto()


class Outcomes(StrEnum):
    REASON = auto()
    TYPE = auto()
    TYPE_AND_FINDING = auto()


class Serials(StrEnum):
    ALL = auto()
    SOME_UNKNOWN = auto()
    NONE = auto()


class Twist(StrEnum):
    NONE = auto()
    ENGINES = auto()
    NEW_REGISTRATION = auto()
    MODIFICATION = auto()
    NEW_METER = auto()


class Headers(StrEnum):
    ENGLISH = "English"
    KOREAN = "Korean"
    FOREIGN = "another language"
    SOME_INVENTED = "one to three invented"
    ALL_INVENTED = "all invented"
    ABSENT = "no header"


class Sides(StrEnum):
    """How headers tell the install's columns from the removal's."""

    IN_WORDS = auto()
    TWO_ROWS = auto()
    SAME_TWICE = auto()


class Repeats(StrEnum):
    WRITTEN = auto()
    DITTO = auto()
    BLANK = auto()


class Order(StrEnum):
    OLDEST_FIRST = auto()
    NEWEST_FIRST = auto()
    BY_AIRCRAFT = auto()
    SHUFFLED = auto()


class Format(StrEnum):
    CSV = auto()
    XLSX = auto()
    HTML = auto()
    ZIP = auto()


TICKS = {Precision.WHOLE: 1, Precision.TENTHS: 10, Precision.MINUTES: 60}
LISTS = (Layout.REMOVALS, Layout.PRESENT_AGES)
JULIAN = ("%y%j", "%Y%j")
LAYOUTS = {
    Layout.EVENTS: 19,
    Layout.CHANGES: 17,
    Layout.PERIODS: 19,
    Layout.REMOVALS: 10,
    Layout.PRESENT_AGES: 8,
    Layout.TWO_SHEETS: 7,
    Layout.LIFE_TABLE: 20,
}
HEADERS = {
    Headers.ENGLISH: 50,
    Headers.KOREAN: 14,
    Headers.FOREIGN: 8,
    Headers.SOME_INVENTED: 23,
    Headers.ALL_INVENTED: 3,
    Headers.ABSENT: 2,
}
DATES = {
    "en": {
        "%Y-%m-%d": 40,
        "%d/%m/%Y": 14,
        "%m/%d/%Y": 12,
        "%d-%b-%y": 12,
        "%d %b %Y": 5,
        "%Y%m%d": 4,
        "%Y-%m-%d 08:30": 5,
        "%y%j": 6,
        "%Y%j": 2,
    },
    "ko": {"%Y-%m-%d": 50, "%Y.%m.%d": 25, "%Y년 %m월 %d일": 10, "%Y%m%d": 15},
    "es": {"%d/%m/%Y": 80, "%Y-%m-%d": 20},
    "fr": {"%d/%m/%Y": 80, "%Y-%m-%d": 20},
    "de": {"%d.%m.%Y": 80, "%Y-%m-%d": 20},
}
EXTRAS = {
    "order": 0.3,
    "mechanic": 0.15,
    "station": 0.12,
    "cost": 0.07,
    "remarks": 0.3,
    "remaining": 0.06,
    "entered": 0.06,
    "name": 0.25,
    "ata": 0.15,
    "line": 0.12,
}


def pick(rng: Random, weights: Mapping[T, float]) -> T:
    return rng.choices(list(weights), list(weights.values()))[0]


@dataclass
class Style:
    """How any table is written down."""

    layout: Layout
    headers: Headers
    language: str
    format: Format
    sheet_per_aircraft: bool
    unit: str
    precision: Precision
    decimal_comma: bool
    dates: str
    sides: Sides
    title: bool
    header_each_page: bool


@dataclass
class LogHabits:
    """What a log records. The simulated fleet does nothing that these cannot show."""

    ages: Ages
    age_at_install: bool
    present_use: bool
    cycles_beside: bool
    overhauls: Overhauls
    outcomes: Outcomes
    serials: Serials
    twist: Twist
    refits: bool
    used_units: bool
    new_for_zero: bool
    void_rows: bool
    repeats: Repeats
    order: Order
    extras: list[str]

    @property
    def meter(self) -> bool:
        return self.ages in (Ages.METER, Ages.TSN_AND_METER)

    @property
    def tsn(self) -> bool:
        return self.ages not in (Ages.METER, Ages.TSI)

    @property
    def tsi(self) -> bool:
        return self.ages in (Ages.TSI, Ages.TSI_AND_TSN)


def draw_style(rng: Random) -> Style:
    layout, headers = pick(rng, LAYOUTS), pick(rng, HEADERS)
    language = pick(rng, {"en": 85, "ko": 15})
    if headers == Headers.FOREIGN:
        language = rng.choice(["es", "de", "fr"])
    elif headers in (Headers.ENGLISH, Headers.KOREAN):
        language = "en" if headers == Headers.ENGLISH else "ko"
    paired = layout in (Layout.PRESENT_AGES, Layout.TWO_SHEETS)
    per_aircraft = not paired and layout != Layout.LIFE_TABLE and rng.random() < 0.1
    formats = {Format.CSV: 58, Format.XLSX: 33, Format.HTML: 6, Format.ZIP: 3}
    if paired or per_aircraft:
        formats = {Format.XLSX: 80, Format.ZIP: 20}
    unit = pick(rng, {"hours": 88, "cycles": 12})
    precision = pick(rng, {Precision.WHOLE: 50, Precision.TENTHS: 36, Precision.MINUTES: 14})
    return Style(
        layout=layout,
        headers=headers,
        language=language,
        format=pick(rng, formats),
        sheet_per_aircraft=per_aircraft,
        unit=unit,
        precision=precision if unit == "hours" else Precision.WHOLE,
        decimal_comma=rng.random() < {"en": 0.08, "ko": 0}.get(language, 0.9),
        dates=pick(rng, DATES[language]),
        sides=pick(rng, {Sides.IN_WORDS: 68, Sides.TWO_ROWS: 20, Sides.SAME_TWICE: 12}),
        title=headers != Headers.ABSENT and rng.random() < 0.2,
        header_each_page=rng.random() < 0.05,
    )


def draw_log_habits(rng: Random, style: Style) -> LogHabits:
    layout = style.layout
    ages = pick(rng, _ages_of(layout))
    twist = _draw_twist(rng, style, ages)
    serials = pick(rng, {Serials.ALL: 88, Serials.SOME_UNKNOWN: 7, Serials.NONE: 5})
    if twist != Twist.NONE or layout not in (Layout.EVENTS, Layout.PERIODS, Layout.REMOVALS):
        serials = Serials.ALL
    outcomes = pick(rng, {Outcomes.REASON: 66, Outcomes.TYPE: 16, Outcomes.TYPE_AND_FINDING: 18})
    if twist == Twist.MODIFICATION:
        outcomes = Outcomes.REASON
    with_tsn = ages not in (Ages.METER, Ages.TSI)
    age_at_install = with_tsn and layout not in LISTS
    if layout == Layout.PERIODS and ages != Ages.TSN_AND_METER:
        age_at_install = ages == Ages.TSN and rng.random() < 0.6
    refits = serials != Serials.NONE and rng.random() < 0.7
    overhauls = Overhauls.NONE
    if refits and rng.random() < 0.5:
        overhauls = Overhauls.TSO if with_tsn else _draw_overhauls(rng, layout, outcomes)
    repeats = pick(rng, {Repeats.WRITTEN: 87, Repeats.DITTO: 6, Repeats.BLANK: 7})
    if overhauls == Overhauls.OWN_ROW:
        # A shop row has no aircraft, and its blank must not look filled down.
        repeats = Repeats.WRITTEN
    orders = {Order.OLDEST_FIRST: 50, Order.NEWEST_FIRST: 14, Order.BY_AIRCRAFT: 30}
    if serials == Serials.ALL and twist != Twist.NEW_METER:
        orders[Order.SHUFFLED] = 6
    return LogHabits(
        ages=ages,
        age_at_install=age_at_install,
        present_use=rng.random() < 0.6,
        cycles_beside=style.unit == "hours" and rng.random() < 0.15,
        overhauls=overhauls,
        outcomes=outcomes,
        serials=serials,
        twist=twist,
        refits=refits,
        used_units=age_at_install and rng.random() < 0.5,
        new_for_zero=rng.random() < 0.2,
        void_rows=rng.random() < 0.07,
        repeats=repeats,
        order=pick(rng, orders) if repeats == Repeats.WRITTEN else Order.BY_AIRCRAFT,
        extras=[key for key, share in EXTRAS.items() if rng.random() < share],
    )


def _ages_of(layout: Layout) -> dict[Ages, float]:
    if layout in LISTS:
        return {Ages.TSN: 45, Ages.TSI: 22, Ages.TSI_AND_TSN: 23, Ages.TSN_AND_METER: 10}
    if layout == Layout.PERIODS:
        return {
            Ages.METER: 38,
            Ages.TSN: 28,
            Ages.TSN_AND_METER: 10,
            Ages.TSI: 16,
            Ages.TSI_AND_TSN: 8,
        }
    return {Ages.METER: 50, Ages.TSN: 25, Ages.TSN_AND_METER: 25}


def _draw_twist(rng: Random, style: Style, ages: Ages) -> Twist:
    if style.layout in LISTS or style.sheet_per_aircraft:
        return Twist.NONE
    twists = {Twist.NONE: 76, Twist.NEW_REGISTRATION: 6, Twist.MODIFICATION: 6}
    if ages in (Ages.METER, Ages.TSN_AND_METER) and style.layout != Layout.PERIODS:
        twists[Twist.ENGINES] = 9
        if style.layout == Layout.EVENTS and style.unit == "hours":
            twists[Twist.NEW_METER] = 12
    return pick(rng, twists)


def _draw_overhauls(rng: Random, layout: Layout, outcomes: Outcomes) -> Overhauls:
    ways = [Overhauls.NONE]
    if outcomes == Outcomes.REASON:
        ways = [Overhauls.REASON]
    if layout not in LISTS:
        ways.append(Overhauls.CONDITION)
    if layout == Layout.EVENTS:
        ways.append(Overhauls.OWN_ROW)
    return rng.choice(ways)
