"""The columns that no role explains. One that could change the lives becomes a question."""

from __future__ import annotations

import re
from statistics import median

from ..cell_kinds import Kind
from ..headers.words import Tag
from ..layout import LayoutName
from ..sample import SampleColumn
from .behaviour import LARGEST_CODE, LONGEST_LIFE, at, close, determines, gains, is_round, refits
from .claims import OUTCOME_TAGS, measures_use
from .draft import Draft
from .figures.lone_ages import Use
from .history import History, row_days
from .outcomes import MOST_REASONS
from .remarks import CODES, MOST_CODES, PERSON, WITHOUT_REMOVALS, find_remarks
from .roles import FIGURES, Holds, Side
from .shape.dates import PAPERWORK_DAYS, follows_closely

STATION = re.compile(r"[A-Z]{3,4}")


def question_leftovers(draft: Draft, history: History, uses: list[Use]) -> None:
    """Doubt each free column that is not shown to be harmless."""
    find_remarks(draft)
    judge = Judge(draft, history, uses)
    still = [c for c in draft.free(*Kind) if len(c.values) < 2 and not c.header.has(Tag.REMARK)]
    later = draft.sample.later_values(still)
    for column in draft.free(*Kind):
        if later.get(column.index) and not column.header.has(Tag.GROUP, Tag.NAME):
            draft.doubt(column, "has other values further down, which could change the lives")
        elif why := judge.objection(column):
            draft.doubt(column, why)


class Judge:
    """Says of each free column why it could change the lives."""

    def __init__(self, draft: Draft, history: History, uses: list[Use]) -> None:
        self.draft, self.history, self.uses = draft, history, uses
        self.owners = draft.owners(Holds.METER)
        self.lists_removals = draft.layout not in WITHOUT_REMOVALS

    def objection(self, column: SampleColumn) -> str:
        """Return why the column could change the lives, or "" if it could not."""
        header = column.header
        if column.kind == Kind.EMPTY or self._is_a_copy(column):
            return ""
        if column.kind == Kind.DATE or header.has(Tag.DATE):
            return self._about_dates(column)
        if header.has(Tag.COUNT) and header.only(Tag.COUNT, Tag.OFF, Tag.ON, Tag.PART):
            if any(number != 1 for number in column.figures):
                return "says that a row is several units, but a log needs a row for each"
            return ""
        if _is_headed_as_harmless(column):
            return ""
        if column.texts == [str(n) for n in range(1, len(column.texts) + 1)] and header.only():
            return ""
        if why := self._could_fill_a_gap(column):
            return why
        if self._is_fixed(column):
            return ""
        if column.kind == Kind.NUMBER and _is_more_than_a_code(column):
            return "" if self._is_no_age(column) else "could be an age, a meter or a count"
        if self._could_be_an_outcome(column):
            return "could say how a life ended or began"
        return ""

    def _is_a_copy(self, column: SampleColumn) -> bool:
        return any(
            all(column.texts[row] in ("", other.texts[row]) for row in self.draft.rows)
            for other, role in self.draft.roles.items()
            if role.holds != Holds.NOTHING
        )

    def _about_dates(self, column: SampleColumn) -> str:
        dates = self.draft.all(Holds.DATE)
        if len(column.values) == 1 < column.values.total() and dates:
            return ""
        if any(follows_closely(column, date) or follows_closely(date, column) for date in dates):
            return ""
        # Paperwork on a period follows its removal, or its install while it lasts.
        latest = [
            max(filter(None, days), default=None)
            for days in zip(*(d.days for d in dates), strict=True)
        ]
        pairs = [(a, b) for a, b in zip(latest, column.days, strict=False) if a and b]
        if pairs and all(0 <= (b - a).days <= PAPERWORK_DAYS for a, b in pairs):
            return ""
        return "holds dates, which could change the lives"

    def _could_fill_a_gap(self, column: SampleColumn) -> str:
        """Return why the column may be one that the log lacks, if it may."""
        draft, names = self.draft, column.names
        could_be_names = column.kind == Kind.TEXT or column.is_whole
        if measures_use(column.header) or not could_be_names:
            return ""
        varies = not self._is_fixed(column)
        no_reason = self.lists_removals and not draft.one(Holds.REASON)
        if no_reason and varies and 1 < len(column.values) <= MOST_REASONS:
            return "could be the reason for removal"
        readings = draft.layout == LayoutName.READINGS
        has_digits = any(map(str.isdigit, "".join(column.values)))
        no_serial = not (draft.all(Holds.SERIAL) or readings)
        like_serials = has_digits and varies
        if no_serial and like_serials and not self._is_a_running_number(column):
            return "could be the serial, or a position"
        repeats = len(column.values) <= max(1, 0.5 * len(draft.rows))
        no_part = not (draft.all(Holds.PART) or draft.sample.answers.get("part") or readings)
        if no_part and repeats:
            return "could be the part number"
        needs_meter = draft.all(Holds.METER) or not draft.all(*FIGURES)
        no_aircraft = needs_meter and not self.owners
        if no_aircraft and has_digits and repeats:
            return "could be the aircraft"
        moved = self.owners and self.history.changes_within_stays(self.owners)
        no_engine = moved and not draft.one(Holds.ENGINE)
        if no_engine and has_digits and not self.history.changes_within_stays(names):
            return "stays the same where a unit changes aircraft, as an engine or an MSN would"
        return ""

    def _is_fixed(self, column: SampleColumn) -> bool:
        """Return whether it only describes the part, the aircraft or the whole file."""
        rows = self.draft.rows
        if measures_use(column.header) and not self.draft.all(*FIGURES):
            return False
        if column.kind == Kind.NUMBER and self._could_be_a_present_figure(column):
            return False
        texts = [column.names[row] or "(blank)" for row in rows]
        if len(set(texts)) == 1:
            return len(rows) > 1 or not column.header.has(*OUTCOME_TAGS)
        for owner in self.draft.all(Holds.PART, Holds.AIRCRAFT, Holds.MSN, Holds.ENGINE):
            keys = [owner.names[row] for row in rows]
            if 2 * len(set(keys)) <= len(rows) and determines(keys, texts):
                return True
        return False

    def _could_be_a_present_figure(self, column: SampleColumn) -> bool:
        """Return whether one number for each aircraft could be what ages its fitted units."""
        running = any(stay.on is not None and not stay.end for stay in self.history.stays)
        meters = self.draft.all(Holds.METER, Holds.ENGINE_METER)
        settled = any(self.draft.roles[meter].side == Side.NOW for meter in meters)
        if settled or not running:
            return False
        above_meters = any(m.figures and max(column.figures) >= max(m.figures) for m in meters)
        return above_meters and median(column.figures) < LONGEST_LIFE

    def _is_a_running_number(self, column: SampleColumn) -> bool:
        """Return whether it numbers the rows or the jobs, one after another."""
        numbers = [re.sub(r"\D", "", text) for text in column.texts]
        if not all(numbers) or len(numbers) < 4 or not column.is_whole:
            return False
        values = [int(number[-18:]) for number in numbers]
        days = row_days(self.draft)
        by_date = [value for _, value in sorted(zip(map(str, days), values, strict=True))]
        rising = sorted(values)
        in_order = values in (rising, rising[::-1]) or by_date == rising
        return in_order and max(values) - min(values) <= 3 * len(values)

    def _is_no_age(self, column: SampleColumn) -> bool:
        if self._is_a_running_number(column) or self._counts_down(column):
            return True
        if measures_use(column.header):
            return False
        if median(column.figures) > LONGEST_LIFE or min(column.figures) < 0:
            return True
        if not self.draft.all(*FIGURES) or self._stays_within_tsn(column):
            return False
        if is_round(column) and not any(map(is_round, self.draft.all(*FIGURES))):
            return True
        if not self.uses:
            return False
        if self.draft.layout == LayoutName.EVENTS:
            known = [gain for gain in gains(self.history, column, column) if gain is not None]
            if sum(gain < -1 for gain in known) >= max(2, 0.2 * len(known)):
                return True
        return all(self._breaks_with(column, use) for use in self.uses)

    def _stays_within_tsn(self, column: SampleColumn) -> bool:
        """Return whether it could be the time since overhaul that the log lacks."""
        tsn = self.draft.one(Holds.TSN, Side.OFF)
        if not tsn or self.draft.all(Holds.TSO):
            return False
        pairs = zip(column.numbers, tsn.numbers, strict=True)
        within = [own <= total or close(own, total) for own, total in pairs if own and total]
        return bool(within) and all(within)

    def _counts_down(self, column: SampleColumn) -> bool:
        """Return whether it is what remains of a limit, once a known age is taken off."""
        parts = [part or "?" for part in self.draft.names(Holds.PART)]
        for age in self.draft.all(*FIGURES):
            pairs = list(zip(column.numbers, age.numbers, strict=True))
            sums = ["" if a is None or b is None else f"{a + b:.0f}" for a, b in pairs]
            if sum(map(bool, sums)) > 2 * len(set(parts)) and determines(parts, sums):
                return True
        return False

    def _breaks_with(self, column: SampleColumn, use: Use) -> bool:
        """Return whether units fitted again show it to be no age, at install or at removal."""
        history = self.history
        used = {id(stay): gain for stay, gain in zip(history.stays, use.by_stay, strict=True)}
        tried = 0
        for earlier, later in refits(history):
            for side, gain in (("on", used[id(earlier)]), ("off", used[id(later)])):
                before, after = (at(column, getattr(stay, side)) for stay in (earlier, later))
                if before is None or after is None or gain is None:
                    continue
                if after == 0 or close(after - before, gain) or close(after, gain):
                    return False
                tried += 1
        return tried >= 2

    def _could_be_an_outcome(self, column: SampleColumn) -> bool:
        header, values = column.header, column.values
        if header.has(*OUTCOME_TAGS, Tag.TYPE, Tag.EVENT, Tag.OVERHAUL, Tag.SERIAL, Tag.OFF):
            return True
        worded = max(map(len, values)) > 1
        if worded and any(column.share_known(vocabulary) > 0.1 for vocabulary in CODES):
            return True
        # Codes are few, and they repeat.
        if len(values) > max(MOST_CODES, 0.3 * values.total()):
            return False
        if len(values) > 3 and len(values) > 0.8 * values.total():
            return False
        everywhere = values.total() >= 0.9 * len(column.texts)
        names = all(STATION.fullmatch(text) or PERSON.fullmatch(text) for text in values)
        if everywhere and names and len(values) > 2:
            return False
        # An outcome belongs to removals, and a condition to installs. A mark of a cancelled row
        # is on both, but has two values.
        on_both = self.draft.layout == LayoutName.EVENTS and everywhere
        steady = bool(self.history.whole) and not self.history.changes_within_stays(column.names)
        if not on_both:
            return True
        describes_stays = steady and not self.history.faults
        return len(values) <= 2 and not describes_stays


def _is_more_than_a_code(column: SampleColumn) -> bool:
    large = max(column.figures) > LARGEST_CODE
    return large or len(column.values) > 3 or measures_use(column.header)


def _is_headed_as_harmless(column: SampleColumn) -> bool:
    header = column.header
    describes = header.has(Tag.COUNT, Tag.GROUP, Tag.NAME, Tag.REMARK, Tag.PLACE)
    outcome = header.has(*OUTCOME_TAGS) and column.kind == Kind.TEXT
    return describes and not outcome and not measures_use(header)
