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
    lives: list[Life] = []
    latest: dict[int, int] = {}
    for stint in history.stints:
        use = _known_use(stint, history, style, habits)
        index = latest.get(id(stint.unit))
        if index is None:
            entry = stint.start.tsn if stint.start.tso is None else stint.start.tso
        elif stint.condition in (Condition.REPAIRED, Condition.OVERHAULED):
            index, entry = None, 0
        elif lives[index].part != stint.part:
            index, entry = None, int(lives[index].lower)
        if index is None:
            index = latest[id(stint.unit)] = len(lives)
            lives.append(Life(stint.part, stint.unit.serial, entry, entry, None))
        age = lives[index].lower + use
        upper = age if stint.reason == Reason.FAILURE else None
        lives[index] = replace(lives[index], lower=age, upper=upper)
    return Counter(life.rounded(TICKS[style.precision]) for life in lives if not life.empty)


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
