"""What made a study's part look better, and the verdicts without it. Frozen with the result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from fleet.bettering import acts
from fleet.bettering.comparing import age_of, failures
from fleet.bettering.search import made_better
from fleet.bettering.types import Act, Betterment, Kind, MadeBetter
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.models import AuditEntry

from .. import engine
from .choices import described, policy_of, settings_of
from .models import Study
from .report import as_json
from .rows import Row, failures_set_aside, from_ledger, to_lives

Json = dict[str, Any]
# The key in a study's result.
MADE_BETTER = "made_better"
# A study keeps this many entries, the youngest failures first. Its verdicts count them all.
MOST_ENTRIES = 2000
DECISION = (
    *("action", "interval", "first_interval", "meets_target", "misses", "alert", "basis"),
    *("in_force_proven", "policy"),
)


def weigh(study: Study, part: Part, ledger: Ledger) -> None:
    """Add what made the part look better to a worked-out study. `ledger` is the whole part's."""
    assert study.result
    found = made_better(part, ledger)
    entries = [*_left_out_by_choice(study, ledger), *found.entries]
    entries.sort(key=lambda entry: (entry.kind, entry.age or 0, entry.serial))
    whole = uncorrected = None
    if policy := policy_of({}, study.facts):
        if is_steered(study.choices):
            whole = _verdict(from_ledger(ledger), (), study.facts)
        if found.entries:
            uncorrected = _verdict(*_counted_again(found, policy), study.facts)
        elif entries:
            uncorrected = whole
    study.result[MADE_BETTER] = {
        "counts": {kind.value: sum(entry.kind == kind for entry in entries) for kind in Kind},
        "entries": [_entry(entry) for entry in entries[:MOST_ENTRIES]],
        "untraced": [_act(act) for act in found.untraced],
        "whole": whole,
        "uncorrected": uncorrected,
    }


def verdicts_in(result: Mapping[str, Any]) -> list[Json]:
    """Return a study's own verdict, the whole part's and the uncorrected one, where it has them."""
    better = result.get(MADE_BETTER, {})
    found = (result["review"], better.get("whole"), better.get("uncorrected"))
    return [verdict for verdict in found if verdict]


def is_steered(choices: Mapping[str, Any]) -> bool:
    """Return whether the choices could give another verdict than the whole part's plain one."""
    return bool(described(choices) or choices.get("seed")) or choices.get("threshold") is not None


def _counted_again(found: MadeBetter, policy: engine.Policy) -> tuple[list[Row], tuple[str, ...]]:
    """Return the lives without the changes, and the serials of rows that may be failures.

    A failure that was set aside counts at its recorded age if that is within the next rung.
    Otherwise it stays set aside, and so counts against an extension as an early one.
    """
    reach = policy.next_rung or policy.interval
    lives = [
        replace(life, set_aside="") if life.set_aside and 0 < (age_of(life) or 0) <= reach else life
        for life in found.lives
    ]
    rows = [entry.serial or "no serial" for entry in found.entries if entry.kind == Kind.ROW]
    return from_ledger(Ledger(lives)), tuple(rows)


def _verdict(rows: Sequence[Row], doubtful: tuple[str, ...], facts: Json) -> Json:
    """Return the verdict on those lives with no choices made."""
    set_aside = failures_set_aside(rows) + doubtful
    settings = replace(settings_of({}, facts, brief=True), set_aside=set_aside)
    result = as_json(engine.analyze(to_lives(rows), settings))
    return {
        "headline": result["headline"],
        "failures": result["data"]["failures"],
        "units": result["data"]["units"],
        "of_unknown_age": len(set_aside),
        **{name: result["review"][name] for name in DECISION},
    }


def _left_out_by_choice(study: Study, ledger: Ledger) -> Iterator[Betterment]:
    """Yield the failures that the study's exclusions or its dates leave out."""
    choices = study.choices
    exclusions = choices.get("exclusions", {})
    start, end = choices.get("date_from"), choices.get("date_to")
    if not (exclusions or start or end):
        return
    studied = {row.key for row in map(Row._make, study.lives) if row.upper is not None}
    dates = f"The study covers {start or 'the first record'} to {end or 'the latest record'}."
    chosen = _choice(study)
    for life in failures(ledger.usable):
        if life.key not in studied:
            act = chosen._replace(what="Outside the study's dates", why=dates)
        elif life.key in exclusions:
            act = _exclusion(study, life.key, chosen)
        else:
            continue
        now = "This study leaves it out."
        yield Betterment(Kind.FAILURE, life.serial, life.upper, life.ended, now, [act])


def _choice(study: Study) -> Act:
    """Return who chose the study's choices: its author, or whoever adopted them."""
    assert study.part
    link = study.part.get_absolute_url()
    if study.user:
        return acts.act("", study.user, study.created, "", link)
    return acts.audited("", link, "Set a part's review choices")


def _exclusion(study: Study, key: str, chosen: Act) -> Act:
    why = study.choices["exclusions"][key]
    trail = AuditEntry.objects.filter(action="Excluded a life", after__life=key, reason=why)
    if entry := trail.filter(subject__endswith=f" of {study.title}").order_by("pk").last():
        return acts.act("Excluded", entry.actor, entry.time, why, f"{entry.link}lives/")
    return chosen._replace(what="Excluded", why=why)


def _entry(entry: Betterment) -> Json:
    return {
        "kind": entry.kind.value,
        "serial": entry.serial,
        "age": entry.age,
        "date": _day(entry.date),
        "now": entry.now,
        "acts": [_act(act) for act in entry.acts],
    }


def _act(act: Act) -> Json:
    return act._asdict() | {"when": _day(act.when)}


def _day(day: date | None) -> str | None:
    return day.isoformat() if day else None
