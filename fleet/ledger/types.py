"""What goes into the ledger and what comes out. Needs no database."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from ..terms import REASONS

# A survivor whose age is this much older than the latest records is probably older by now.
STALE = timedelta(days=180)


class FindingCode(StrEnum):
    """What is wrong or doubtful in the records of a serial."""

    TWO_PLACES = "two_places"
    POSITION_TAKEN = "position_taken"
    NOT_INSTALLED = "not_installed"
    AGE_BACKWARDS = "age_backwards"
    METER_BACKWARDS = "meter_backwards"
    AFTER_SCRAP = "after_scrap"
    NO_AGE = "no_age"
    AGES_DISAGREE = "ages_disagree"
    UNRECORDED_USE = "unrecorded_use"
    NO_READING = "no_reading"
    ZERO_LIFE = "zero_life"
    WHICH_UNIT = "which_unit"
    ENGINE_MOVED = "engine_moved"
    AGE_NOT_CARRIED = "age_not_carried"


class Ending(StrEnum):
    """How a life can end, besides by a removal's reason or the place where the unit is now."""

    OVERHAUL = "overhaul"
    RESTORED = "restored"
    UNRECORDED_USE = "unrecorded_use"


CODES: dict[str, str] = {
    FindingCode.TWO_PLACES: "A serial is in two places",
    FindingCode.POSITION_TAKEN: "Two serials are in one position",
    FindingCode.NOT_INSTALLED: "Removal before installation",
    FindingCode.AGE_BACKWARDS: "An age runs backwards",
    FindingCode.METER_BACKWARDS: "A meter runs backwards or leaps",
    FindingCode.AFTER_SCRAP: "Used after it was scrapped",
    FindingCode.NO_AGE: "No age can be worked out",
    FindingCode.AGES_DISAGREE: "Age and meter disagree",
    FindingCode.UNRECORDED_USE: "Use that is not on record",
    FindingCode.NO_READING: "No reading to age it by",
    FindingCode.ZERO_LIFE: "Failed with no time in service",
    FindingCode.WHICH_UNIT: "It is not clear which unit a row is about",
    FindingCode.ENGINE_MOVED: "Its engine moved, and has no meter",
    FindingCode.AGE_NOT_CARRIED: "Its age under another part number is not known",
}
ENDINGS: dict[str, str] = {
    Ending.OVERHAUL: "Overhauled",
    Ending.RESTORED: "Restored",
    Ending.UNRECORDED_USE: "Records break off",
}


class Entry(NamedTuple):
    """An event of one serial. `meter` is the aircraft's. Meters are in the part's life unit."""

    id: int
    kind: str
    date: date
    undated: bool
    aircraft: int | None
    position: str
    installed_on: datetime.date | None
    tsn: float | None
    tso: float | None
    tsi: float | None
    meter: float | None
    reason: str
    mode: str
    group: str
    engine: int | None = None
    engine_meter: float | None = None
    part: int = 0
    upload: int | None = None
    row: int | None = None

    @property
    def carrier(self) -> tuple[str, int] | None:
        """Return what the unit is on: its engine if the row names one, or else its aircraft."""
        if self.engine:
            return "engine", self.engine
        return ("aircraft", self.aircraft) if self.aircraft else None

    @property
    def bare(self) -> bool:
        """Return whether the row gives neither a place nor an age."""
        return self.carrier is None and (self.tsn, self.tso, self.tsi) == (None, None, None)

    def elsewhere(self, other: Entry | Stint) -> bool:
        """Return whether the two are known to be in different places."""
        if self.engine and other.engine:
            return self.engine != other.engine
        return None not in (self.aircraft, other.aircraft) and self.aircraft != other.aircraft


@dataclass(frozen=True)
class Rules:
    unscheduled_is_failure: bool = False
    repair_keeps_age: bool = False
    inspection_restores: bool = False


class Start(NamedTuple):
    """The day from which calendar time counts. If it is not `known`, it was then or earlier."""

    day: date
    known: bool


NO_START = Start(date.max, False)


@dataclass
class Life:
    """`upper` is None for a survivor. A life with a `set_aside` code is kept out of studies."""

    serial: str
    number: int
    entry: float = 0.0
    lower: float = 0.0
    upper: float | None = None
    mode: str = ""
    group: str = ""
    ending: str = ""
    set_aside: str = ""
    # Its install is not on record, or gave no age, so it is taken to have been watched from new.
    unknown_entry: bool = False
    estimated: bool = False
    # (date, age) at each event; the first has no date if the install's is unknown.
    track: list[tuple[date | None, float]] = field(default_factory=list)
    # When the unit was last new, overhauled or renewed by a repair, and last found sound.
    renewed: Start = NO_START
    inspected: Start | None = None

    @property
    def key(self) -> str:
        return f"{self.serial}#{self.number}"

    @property
    def outcome(self) -> str:
        if self.upper is None:
            ending = ENDINGS.get(self.ending) or REASONS.get(self.ending, "")
            return f"Survivor ({ending.lower()})"
        if self.upper == self.entry:
            return "Failure on fit"
        return "Failure" if self.upper == self.lower else "Failure, found at inspection"

    @property
    def fault(self) -> str:
        return CODES.get(self.set_aside, "")

    @property
    def started(self) -> date | None:
        return self.track[0][0] if self.track else None

    @property
    def ended(self) -> date | None:
        return self.track[-1][0] if self.track else None


@dataclass
class Stint:
    """One period on one aircraft or engine. `end` is None while it lasts.

    On an engine, `aircraft` is the last that the engine was on.
    """

    serial: str
    aircraft: int | None
    position: str
    start: date | None
    event: int
    end: date | None = None
    engine: int | None = None
    # Whether the engine's own meter ages it, and not the aircraft's.
    by_engine: bool = False
    lives: list[Life] = field(default_factory=list)
    # (date, the serial's total use), for spreading its use over the calendar.
    track: list[tuple[date | None, float]] = field(default_factory=list)
    # The removal that ended it, if one did, and the id of that event.
    removed: tuple[Removal, int] | None = None


class SinceNew(NamedTuple):
    """A unit's use since new, through every overhaul. If it is not `known`, it may be more."""

    use: float
    known: bool

    def left(self, limit: float) -> float | None:
        """Return the use left before a life limit, or None if the records cannot tell."""
        return limit - self.use if self.known or self.use >= limit else None


class Fitted(NamedTuple):
    stint: Stint
    life: Life | None
    as_of: date
    inspected_at: float | None
    since_new: SinceNew


class Removal(NamedTuple):
    serial: str
    date: date | None
    reason: str
    use: float | None


class Note(NamedTuple):
    """A finding. `lives` are those that it sets aside; with none, it is only a doubt."""

    code: FindingCode
    serial: str
    event: int
    message: str
    lives: tuple[Life, ...] = ()


@dataclass
class Ledger:
    lives: list[Life] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    stints: list[Stint] = field(default_factory=list)
    fitted: list[Fitted] = field(default_factory=list)
    removals: list[Removal] = field(default_factory=list)
    # The date of the part's latest record, and whether any record lacked a date.
    last_date: date | None = None
    undated: bool = False
    # Whether a cut-off date met installs that could not be dated.
    unplaced: bool = False
    # How many installed units are aged in days on an aircraft that has no recent record.
    unseen: int = 0
    # The names given to units that have no serial, each with the serial that its rows are under.
    unnamed: dict[str, str] = field(default_factory=dict)

    @property
    def usable(self) -> list[Life]:
        return [life for life in self.lives if not life.set_aside]

    @property
    def set_aside(self) -> list[Life]:
        return [life for life in self.lives if life.set_aside]
