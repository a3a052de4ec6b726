"""Trying the wishes for many parts, and then saving exactly what was shown."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import User

from ..administration import save_parts
from ..control import gate
from ..models import Grade, Ladder, WaitingChange
from ..revisions import RECORDS
from .wishes import Wish

# Whatever a preview's lines and notes rest on, beside the fields that they change.
CONTEXT = ("unit", "task", "interval", "ladder", "grade", "duty", "labour_share", "cost_share")
TRIAL_REASON = "A preview"
STALE = "Something has changed since the preview, so nothing was saved. Check this new preview."


@dataclass(frozen=True)
class Outcome:
    """What saving would do with one wish. The fields in `waiting` need a reviewer first."""

    wish: Wish
    refusal: str = ""
    needs_reason: str = ""
    waiting: frozenset[str] = frozenset()
    effect: str = ""

    @property
    def changes(self) -> bool:
        return bool(self.wish.values) and not self.refusal


@dataclass(frozen=True)
class Plan:
    outcomes: Sequence[Outcome]

    @property
    def changing(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.changes]

    @property
    def refused(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.refusal]

    @property
    def needs_reason(self) -> bool:
        return any(outcome.needs_reason for outcome in self.outcomes)

    @property
    def seal(self) -> Seal:
        waiting = {o.wish.part.pk: o.waiting for o in self.changing if o.wish.part and o.waiting}
        return Seal(
            _digest_of_wishes([outcome.wish for outcome in self.outcomes]),
            _digest_of_waiting(waiting),
            frozenset(i for i, outcome in enumerate(self.outcomes) if outcome.refusal),
        )


@dataclass(frozen=True)
class Seal:
    """What a preview showed: digests of the changes and of what waits, and the refused wishes."""

    wishes: str
    waiting: str
    refused: frozenset[int]

    def __str__(self) -> str:
        return " ".join([self.wishes, self.waiting, *map(str, sorted(self.refused))])

    @classmethod
    def read(cls, text: str) -> Seal:
        try:
            wishes, waiting, *refused = text.split()
            return cls(wishes, waiting, frozenset(map(int, refused)))
        except ValueError:
            raise Refused(STALE) from None


def preview(user: User | None, wishes: Iterable[Wish]) -> Plan:
    """Return what saving would do. Nothing is kept.

    Each part is tried in a transaction of its own, so that other people can work in between.
    """
    require(user, Role.ADMIN)
    return Plan([_outcome(user, wish) for wish in wishes])


@transaction.atomic
def save(
    user: User | None,
    find_wishes: Callable[[], Sequence[Wish]],
    seal: Seal,
    *,
    reason: str = "",
    skip_refused: bool = False,
    source: str = "",
) -> tuple[int, list[WaitingChange]]:
    """Return the number of parts saved and the changes that wait, having saved all or none.

    The wishes are found again under the lock, and must come out as the preview showed them.
    """
    require(user, Role.ADMIN)
    database.lock(RECORDS)
    wishes = find_wishes()
    refused = {i for i, wish in enumerate(wishes) if wish.refusal}
    if _digest_of_wishes(wishes) != seal.wishes or not refused <= seal.refused:
        raise Refused(STALE)
    if seal.refused and not skip_refused:
        raise Refused("Nothing was saved. Mend what is refused, or go on without it.")
    values = {
        wish.part.pk: wish.values
        for i, wish in enumerate(wishes)
        if wish.part and wish.values and i not in seal.refused
    }
    if not values:
        raise Refused("There is nothing to save.")
    try:
        waiting = save_parts(user, values, reason)
    except Refused as error:
        raise Refused(f"Nothing was saved. {error}") from None
    if _digest_of_waiting({c.target: _fields_of(c) for c in waiting}) != seal.waiting:
        raise Refused(STALE)
    counts = {"parts": len(values), "waiting": len(waiting), "left out": len(seal.refused)}
    audit.record(user, "Set parts up in bulk", source or "Parts", after=counts, reason=reason)
    return len(values), waiting


def _outcome(user: User | None, wish: Wish) -> Outcome:
    if wish.refusal or not wish.values:
        return Outcome(wish, wish.refusal)
    needs_reason = ""
    # What is refused with no reason and passes with one needs a reason.
    for reason in ("", TRIAL_REASON):
        try:
            waiting = _rehearse(user, wish, reason)
        except Refused as error:
            needs_reason = str(error)
            continue
        if waiting is None:
            return Outcome(wish, needs_reason=needs_reason)
        return Outcome(wish, "", needs_reason, _fields_of(waiting), waiting.summary)
    return Outcome(wish, refusal=needs_reason)


def _rehearse(user: User | None, wish: Wish, reason: str) -> WaitingChange | None:
    assert wish.part
    with gate.rehearsal():
        return next(iter(save_parts(user, {wish.part.pk: wish.values}, reason)), None)


def _fields_of(change: WaitingChange) -> frozenset[str]:
    return frozenset(name for piece in change.pieces for name in piece)


def _digest_of_wishes(wishes: Sequence[Wish]) -> str:
    facts: list[Any] = []
    for wish in wishes:
        facts += [wish.label, wish.refusal]
        facts += [(name, _meaning(value)) for name, value in sorted(wish.values.items())]
        if wish.part and wish.values:
            names = (*CONTEXT, *sorted(wish.values))
            facts += [wish.part.pk, *(_meaning(getattr(wish.part, name)) for name in names)]
    return _digest(facts)


def _digest_of_waiting(waiting: Mapping[Any, frozenset[str]]) -> str:
    return _digest(sorted((pk, sorted(names)) for pk, names in waiting.items()))


def _meaning(value: Any) -> Any:
    if isinstance(value, Grade):
        return value.pk, value.target
    if isinstance(value, Ladder):
        return value.pk, value.unit, value.rungs
    return value


def _digest(facts: Any) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()
