"""The lives that follow from a log alone, by the rules under "From events to lives"."""

from collections import Counter
from dataclasses import dataclass, replace

from .habits import LISTS, TICKS, Layout, LogHabits, Style
from .history import Condition, History, Reason, Stint


@dataclass(frozen=True)
class Life:
    """A survivor has no `upper`. The serial is blank where the file gives none."""

    part: str
    serial: str
    entry: float
    lower: float
    upper: float | None

    def rounded(self, ticks: int = 1) -> "Life":
        """Return the life in hours or cycles, to two places."""
        upper = None if self.upper is None else round(self.upper / ticks, 2)
        entry, lower = round(self.entry / ticks, 2), round(self.lower / ticks, 2)
        return Life(self.part, self.serial, entry, lower, upper)

    @property
    def empty(self) -> bool:
        """A survivor that was never seen in use tells nothing, and is not compared."""
        return self.upper is None and self.lower == self.entry


def shows_present_use(style: Style, habits: LogHabits) -> bool:
    """Return whether the file says how far the fitted units have got by its last day."""
    if style.layout == Layout.EVENTS:
        return habits.present_use and habits.meter
    if style.layout == Layout.PERIODS:
        return habits.present_use and (habits.meter or not habits.age_at_install)
    return style.layout == Layout.PRESENT_AGES


def lives_of(history: History, style: Style, habits: LogHabits) -> Counter[Life]:
    """Return the lives that the file tells of, in hours or cycles."""
    by_unit: dict[int, list[Life]] = {}
    for stint in history.stints:
        lives = by_unit.setdefault(id(stint.unit), [])
        entry = _entry_age(stint, lives)
        if entry is not None:
            lives.append(Life(stint.part, stint.unit.serial, entry, entry, None))
        age = lives[-1].lower + _known_use(stint, history, style, habits)
        upper = age if stint.reason == Reason.FAILURE else None
        lives[-1] = replace(lives[-1], lower=age, upper=upper)
    every = (life for lives in by_unit.values() for life in lives)
    return Counter(life.rounded(TICKS[style.precision]) for life in every if not life.empty)


def _entry_age(stint: Stint, earlier: list[Life]) -> float | None:
    """Return the age at which a stint opens a life, or None if it goes on with the last."""
    if not earlier:
        return stint.start.tsn if stint.start.tso is None else stint.start.tso
    if stint.condition in (Condition.REPAIRED, Condition.OVERHAULED):
        return 0
    if stint.part != earlier[-1].part:
        return earlier[-1].lower
    return None


def _known_use(stint: Stint, history: History, style: Style, habits: LogHabits) -> int:
    """Return the use in a stint that the file shows, which may be less than there was."""
    start = stint.start.reading
    if stint.reason or shows_present_use(style, habits):
        return stint.end.reading.use - start.use
    if style.layout in LISTS or not habits.meter:
        return 0
    # Every removal is followed by an install, so the installs hold all the rows' readings.
    readings = [other.start.reading for other in history.stints] + history.meter_change
    return max(r.use for r in readings if r.carrier == start.carrier) - start.use
