"""What a part requires of its units, and which way each of its fields loosens."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from django.db.models import Field

from ..models import Part, PartAlias
from ..models.parts import MAKER_FIELDS, STOCK_FIELDS
from .edits import Scope
from .effects import Requirement, Rule, always, if_lowered, if_raised, if_removed, never


def _if_no_longer_life(old: str, new: str) -> bool:
    return old == Part.LimitKind.LIFE and new != old


# These bear neither on the due list nor on what a unit must meet.
FREE = {
    *("id", "name", "system", "note", "quantity", "alert_sigmas"),
    *("duty", "labour_share", "cost_share", "grade_reason"),
    *("planned_cost", "failure_cost", "planned_labour", "failure_labour"),
    *("revision", "derived", "ledger_rules", "system_from_log"),
    *STOCK_FIELDS,
    *MAKER_FIELDS,
}
# A field that is neither here nor in FREE loosens whenever it changes.
RULES: dict[str, Rule] = {
    "grade": if_lowered,
    "limit": if_raised,
    "limit_kind": _if_no_longer_life,
    "interval": if_raised,
    "calendar_months": if_raised,
    # Other rungs move nothing without a proposal. With no ladder there is no verdict.
    "ladder": if_removed,
    "unit": always,
    "task": always,
    "unscheduled_is_failure": if_lowered,
    "repair_keeps_age": if_lowered,
    # These are judged by the due list alone, or with the alternate numbers.
    "first_interval": never,
    "monthly_use": never,
    "number": never,
}
# No ledger is derived for a change to these.
MOVES_NO_TASK = {"grade", "ladder"}
# These hold from when they are set. The others hold once the part has an interval or a limit.
HOLD_AT_ONCE = {"grade", "limit", "interval", "calendar_months"}
COME_WITH_THE_FIRST_INTERVAL = {"task", "unscheduled_is_failure", "repair_keeps_age"}
SOME_AT_A_TIME = 5000


def requirements(scope: Scope) -> dict[Hashable, Requirement]:
    fields = [field for field in Part._meta.concrete_fields if field.name not in FREE]
    found: dict[Hashable, Requirement] = {}
    ordered = sorted(scope.parts)
    for start in range(0, len(ordered), SOME_AT_A_TIME):
        some = ordered[start : start + SOME_AT_A_TIME]
        aliases = defaultdict(list)
        for pk, number in PartAlias.objects.filter(part__in=some).values_list("part", "number"):
            aliases[pk].append(number)
        for part in Part.objects.filter(pk__in=some).select_related("grade", "ladder"):
            for field in fields:
                found["part", part.pk, field.name] = _requirement(part, field)
            found["part", part.pk, "numbers"] = _numbers(part, aliases[part.pk])
    return found


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.10g}"
    if isinstance(value, list):
        return ", ".join(map(shown, value)) or "none"
    return "none" if value in (None, "") else str(value)


def _is_set_up(part: Part) -> bool:
    return bool(part.is_scheduled or part.limit)


def _requirement(part: Part, field: Field[Any, Any]) -> Requirement:
    name, value = str(field.verbose_name), getattr(part, field.attname)
    text = shown(getattr(part, field.name))
    if field.name == "grade" and part.grade:
        name, value = "reliability target", part.grade.target
        text = f"{part.grade.target:.10g} ({part.grade})"
    holds = field.name in HOLD_AT_ONCE or _is_set_up(part)
    # The first interval comes with its task and its way of counting, whatever limit there was.
    if not part.is_scheduled and field.name in COME_WITH_THE_FIRST_INTERVAL:
        holds = False
    rule = RULES.get(field.name, always) if holds else never
    # Another part may have taken over these units, and reads their ages by this life unit.
    listed = part.is_scheduled or bool(part.life_limit)
    moves = field.name not in MOVES_NO_TASK and (listed or field.name == "unit")
    return Requirement(part.number, name, value, text, rule, part.pk, moves)


def _numbers(part: Part, aliases: list[str]) -> Requirement:
    """Return the part's numbers. Records under a lost one would make a part with no interval."""
    numbers = sorted([part.number, *aliases])
    rule = _if_any_is_lost if _is_set_up(part) or part.grade_id else never
    value = frozenset(number.upper() for number in numbers)
    return Requirement(part.number, "numbers that name the part", value, shown(numbers), rule)


def _if_any_is_lost(old: frozenset[str], new: frozenset[str]) -> bool:
    return not old <= new
