"""What an edit does to what is due and to what is required: the comparison, and its words."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

# Whether going from the first value to the second loosens.
Rule = Callable[[Any, Any], bool]
ROUNDING = 1e-6


class Requirement(NamedTuple):
    """One setting. If it `moves_due`, the due list of its `part` is compared when it changes."""

    subject: str
    name: str
    value: Any
    text: str
    loosens: Rule
    part: int | None = None
    moves_due: bool = False


class Due(NamedTuple):
    """The next task of an installed unit or a control point. `expected` is its date by use."""

    subject: str
    task: str
    unit: str
    remaining: float | None
    expected: date | None
    limited_by_use: bool = True
    calendar_due: date | None = None
    calendar_start_known: bool = False

    def __str__(self) -> str:
        if self.calendar_due is None:
            return self._by_use()
        day = f"{'on' if self.calendar_start_known else 'no later than'} {self.calendar_due}"
        if self.limited_by_use:
            return f"{self._by_use()}; calendar limit {day}"
        return f"{self.task} {day}"

    def _by_use(self) -> str:
        if self.remaining is None:
            return f"{self.task}; when is unknown"
        amount = f"{round(abs(self.remaining), 2):,.10g} {self.unit}"
        if self.remaining <= 0:
            return f"{self.task}, overdue by {amount}"
        return f"{self.task} in {amount}" + (f", about {self.expected}" if self.expected else "")


class Row(NamedTuple):
    subject: str
    name: str
    before: str
    after: str
    loosens: bool
    is_due: bool


@dataclass(frozen=True)
class Effect:
    rows: list[Row]

    @property
    def loosens(self) -> bool:
        return any(row.loosens for row in self.rows)

    @property
    def sentence(self) -> str:
        weaker = [row for row in self.rows if row.loosens and not row.is_due]
        later = sum(row.loosens and row.is_due for row in self.rows)
        tighter = sum(not row.loosens for row in self.rows)
        if later:
            tasks = "1 task" if later == 1 else f"{later:,} tasks"
            words = [f"{tasks} on the due list would fall due later, or could not be compared."]
        else:
            words = ["No task now on the due list would fall due later."]
        if weaker:
            names = ", ".join(dict.fromkeys(row.name for row in weaker))
            subjects = list(dict.fromkeys(row.subject for row in weaker))
            whose = subjects[0] if len(subjects) == 1 else f"{len(subjects):,} items"
            words.append(f"It loosens what is required of {whose}: {names}.")
        if tighter:
            words.append(f"It also tightens {tighter:,} of the rows, and those wait with it.")
        return " ".join(words)


def never(old: Any, new: Any) -> bool:
    return False


def always(old: Any, new: Any) -> bool:
    """The rule for values that cannot be compared."""
    return bool(old != new)


def if_raised(old: float | None, new: float | None) -> bool:
    """The rule for a ceiling. Having none is the loosest."""
    return old is not None and (new is None or new > old)


def if_lowered(old: float | None, new: float | None) -> bool:
    """The rule for a floor, or for a switch that is stricter when on."""
    return old is not None and (new is None or new < old)


def if_removed(old: Any, new: Any) -> bool:
    return old is not None and new is None


def requirement_rows(
    before: Mapping[Hashable, Requirement], after: Mapping[Hashable, Requirement]
) -> Iterator[Row]:
    """Yield the requirements that loosen or tighten. One that is new is a first set-up."""
    for key, old in before.items():
        new = after.get(key)
        if new is None:
            yield Row(old.subject, old.name, old.text, "none", True, False)
        elif old.value != new.value:
            loosens = old.loosens(old.value, new.value)
            if loosens or old.loosens(new.value, old.value):
                yield Row(old.subject, old.name, old.text, new.text, loosens, False)


def due_rows(before: Mapping[Hashable, Due], after: Mapping[Hashable, Due]) -> Iterator[Row]:
    """Yield the tasks that move, leave the list or join it."""
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        loosens = is_later(old, new)
        if (one := old or new) and (loosens or is_later(new, old)):
            was, now = (str(due) if due else "Not on the due list" for due in (old, new))
            yield Row(one.subject, "next task", was, now, loosens, True)


def is_later(old: Due | None, new: Due | None) -> bool:
    """Return whether a task is put off. What cannot be compared counts as put off."""
    if old is None:
        return False
    if new is None or (old.task, old.unit) != (new.task, new.unit):
        return True
    return _is_later_by_calendar(old, new) or _is_later_by_use(old, new)


def _is_later_by_calendar(old: Due, new: Due) -> bool:
    if old.calendar_due is None:
        return False
    if new.calendar_due is None:
        return True
    # An unknown start stands near the top of the list, as an unknown age does.
    return new.calendar_due > old.calendar_due or (
        new.calendar_start_known and not old.calendar_start_known
    )


def _is_later_by_use(old: Due, new: Due) -> bool:
    if not old.limited_by_use:
        return False
    if not new.limited_by_use:
        return True
    if old.remaining is None:
        # An unknown age stands near the top of the list, and calls for action now.
        return new.remaining is not None and new.remaining > 0
    if new.remaining is None or new.remaining > old.remaining + ROUNDING:
        return True
    if new.remaining <= 0 or old.expected is None:
        return False
    return new.expected is None or new.expected > old.expected
