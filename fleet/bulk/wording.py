"""A plan in words. Parts that change in the same way share a line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..control.part_edits import GUARDED
from ..control.part_rules import shown
from ..grading import suggest
from ..importing.preview.figures import counted
from ..models import Part
from .plan import Outcome, Plan
from .wishes import Wish, edited

IN_LIFE_UNIT = {"interval", "first_interval", "limit", "monthly_use"}
FIELDS = {field.name: field for field in Part._meta.concrete_fields}


class Change(NamedTuple):
    name: str
    old: str
    new: str
    waits: bool


class Line(NamedTuple):
    changes: tuple[Change, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def headline(plan: Plan) -> str:
    changing, refused = len(plan.changing), len(plan.refused)
    if not changing:
        return "Nothing can be saved." if refused else "Nothing would change."
    words = [f"{counted(changing, 'part')} will change."]
    if waiting := sum(bool(outcome.waiting) for outcome in plan.changing):
        words.append(f"For {waiting:,} of them, a change will wait for a reviewer.")
    if refused:
        words.append(f"{refused:,} {'is' if refused == 1 else 'are'} refused.")
    return " ".join([*words, "No part is changed until you save."])


def lines(plan: Plan) -> list[tuple[Line, list[Wish]]]:
    """Return each distinct line with its parts. Those that need a second look come first."""
    groups: dict[Line, list[Wish]] = {}
    for outcome in plan.changing:
        groups.setdefault(_line(outcome), []).append(outcome.wish)
    return sorted(groups.items(), key=lambda group: _is_plain(group[0]))


def refusals(plan: Plan) -> list[tuple[str, list[Wish]]]:
    groups: dict[str, list[Wish]] = {}
    for outcome in plan.refused:
        groups.setdefault(outcome.refusal, []).append(outcome.wish)
    return list(groups.items())


def reasons_needed(plan: Plan) -> list[str]:
    """Return what the one reason must answer for."""
    needs: Counter[str] = Counter()
    for outcome in plan.changing:
        if outcome.needs_reason:
            needs.update(_what_needs_a_reason(outcome))
    return [f"{counted(count, 'part')}: {need}" for need, count in needs.items()]


def saved(parts: int, waiting: int) -> str:
    text = f"Saved {counted(parts, 'part')}."
    if waiting:
        return f"{text} For {waiting:,} of them, a change is not in force until it is approved."
    return text


def value_in_words(part: Part, name: str, value: Any) -> str:
    if value in (None, ""):
        return "none"
    if choices := FIELDS[name].choices:
        return str(dict(choices).get(value, value))
    return f"{shown(value)} {part.symbol}" if name in IN_LIFE_UNIT else shown(value)


def _line(outcome: Outcome) -> Line:
    part, values = outcome.wish.part, outcome.wish.values
    assert part
    changes = tuple(
        Change(
            str(field.verbose_name),
            value_in_words(part, name, getattr(part, name)),
            value_in_words(part, name, values[name]),
            name in outcome.waiting,
        )
        for name, field in FIELDS.items()
        if name in values
    )
    new = edited(part, values)
    notes = list(_notes(part, new, values))
    if outcome.effect:
        notes.insert(0, outcome.effect)
    return Line(changes, tuple(_warnings(new, values)), tuple(notes))


def _warnings(new: Part, values: Iterable[str]) -> Iterable[str]:
    if against := _against_suggestion(new, values):
        yield against
    is_new = bool({"interval", "ladder"} & set(values))
    if is_new and new.interval and new.ladder and new.interval not in new.ladder.rungs:
        yield f"The interval is not a rung of the ladder ({shown(new.ladder.rungs)})."


def _notes(old: Part, new: Part, values: Iterable[str]) -> Iterable[str]:
    if new.is_scheduled and not old.is_scheduled and "task" not in values:
        yield f"The task is: {new.get_task_display().lower()}."
    if new.lacks:
        yield f"There is no verdict yet without: {', '.join(new.lacks)}."


def _against_suggestion(new: Part, values: Iterable[str]) -> str:
    suggestion = suggest(new)
    if not (suggestion and new.grade and {"grade", "duty"} & set(values)):
        return ""
    if new.grade.number == suggestion.grade:
        return ""
    side = "below" if new.grade.number > suggestion.grade else "above"
    because = suggestion.reason.lower()
    return f"{new.grade} is {side} the suggested grade {suggestion.grade} ({because})."


def _what_needs_a_reason(outcome: Outcome) -> list[str]:
    """Return every ground, since the part's own check stops at the first."""
    wish = outcome.wish
    assert wish.part
    needs = []
    if against := _against_suggestion(edited(wish.part, wish.values), wish.values):
        needs.append(against)
    if wish.part.is_scheduled and set(GUARDED) & set(wish.values):
        needs.append("An interval, task or limit that is in force changes.")
    if outcome.waiting:
        needs.append("A change loosens what is required, so a reviewer must approve it.")
    return needs or [outcome.needs_reason]


def _is_plain(line: Line) -> bool:
    return not (line.warnings or any(change.waits for change in line.changes))
