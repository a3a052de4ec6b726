"""The one place that decides whether an edit takes effect or waits for a second person.

It makes the edit in a savepoint, and compares what is due and required before and after.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.module_loading import import_string

from relweb.core import audit, database
from relweb.core.errors import Refused
from relweb.core.models import User
from relweb.core.notices.services import notify, reviewers

from ..models import WaitingChange
from ..revisions import RECORDS, successors
from .edits import Edit, Scope, as_json
from .effects import Effect, due_rows, requirement_rows
from .registers import AGES, DUE, REQUIREMENTS


@transaction.atomic
def submit(
    user: User | None, edits: Sequence[Edit], reason: str = "", *, source: str = ""
) -> list[WaitingChange]:
    """Return what waits of each edit, having made all that loosens nothing.

    A loosening needs a `reason`. One from a file, its `source`, waits until it is given one.
    """
    database.lock(RECORDS)
    why = reason or source
    # Most often nothing loosens, and one comparison settles a whole batch.
    if _make_unless_it_loosens(edits, user, why):
        return []
    waiting = []
    for edit in edits:
        if len(edits) > 1 and _make_unless_it_loosens([edit], user, why):
            continue
        if rest := _make_harmless_pieces(edit, user, why):
            effect = effect_of([rest], user, why)
            if not why.strip():
                raise Refused(
                    f"{effect.sentence} So this needs a reason, and then a reviewer's approval."
                )
            waiting.append(_hold(rest, effect, user, reason, source, rest != edit))
    return waiting


@transaction.atomic
def effect_of(edits: Sequence[Edit], user: User | None, reason: str) -> Effect:
    """Return what the edits would do. Nothing is kept."""
    database.lock(RECORDS)
    return _try(edits, user, reason, may_keep=False)[0]


def _try(
    edits: Sequence[Edit], user: User | None, reason: str, *, may_keep: bool
) -> tuple[Effect, bool]:
    """Return the edits' effect, and whether they were kept.

    They can be kept only if no task can move, since the due list before them is measured last.
    """
    scope = _scope_of(edits)
    required = _measure(REQUIREMENTS, scope)
    with transaction.atomic():
        _apply(edits, user, reason)
        required_after = _measure(REQUIREMENTS, scope)
        rows = [*requirement_rows(required, required_after)]
        moved = {
            old.part
            for key, old in required.items()
            if old.moves_due and old.value != required_after[key].value
        }
        if may_keep and not (moved or scope.aircraft or Effect(rows).loosens):
            return Effect(rows), True
        if moved:
            moved |= successors(moved)
        moving = replace(scope, parts=frozenset(moved))
        due_after, ages_after = _measure(DUE, moving), _measure(AGES, moving)
        transaction.set_rollback(True)
    rows += due_rows(_measure(DUE, moving), due_after)
    if ages_after:
        rows += requirement_rows(_measure(AGES, moving), ages_after)
    return Effect(sorted(rows, key=lambda row: (not row.loosens, row.is_due, row))), False


@contextmanager
def rehearsal() -> Iterator[None]:
    """Roll back whatever is written inside."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def tell_reviewers(change: WaitingChange) -> None:
    text = f"{change} waits for your decision. {change.summary}"
    notify(reviewers(but=change.author), text, change.get_absolute_url())


def _make_unless_it_loosens(edits: Sequence[Edit], user: User | None, reason: str) -> bool:
    effect, kept = _try(edits, user, reason, may_keep=True)
    if effect.loosens:
        return False
    if not kept:
        _apply(edits, user, reason)
    return True


def _make_harmless_pieces(edit: Edit, user: User | None, reason: str) -> Edit | None:
    """Return the rest of an edit that loosens, having made its pieces that do not."""
    if len(edit.pieces) == 1:
        return edit
    left = []
    for piece in edit.pieces:
        try:
            made = _make_unless_it_loosens([replace(edit, pieces=[piece])], user, reason)
        except Refused:
            # It is valid only with another piece, so it goes with the rest.
            made = False
        if not made:
            left.append(piece)
    rest = replace(edit, pieces=left)
    if not left or (rest != edit and _make_unless_it_loosens([rest], user, reason)):
        return None
    return rest


def _hold(
    edit: Edit, effect: Effect, user: User | None, reason: str, source: str, partly: bool
) -> WaitingChange:
    basis = as_json(edit.basis())
    alike = WaitingChange.objects.filter(
        state=WaitingChange.State.WAITING, kind=edit.KIND, target=edit.target
    )
    # A nightly import sends the same list again, and a form can be sent twice.
    for other in alike.defer("effect"):
        same_request = (other.author, other.reason) == (user, reason) or (source and other.source)
        if same_request and (other.pieces, other.basis) == (edit.pieces, basis):
            return other
    subject, link = edit.subject()
    change = WaitingChange.objects.create(
        kind=edit.KIND,
        target=edit.target,
        pieces=edit.pieces,
        basis=basis,
        subject=subject,
        link=link,
        source=source,
        author=user,
        reason=reason,
        partly_applied=partly,
        summary=effect.sentence,
        effect=effect.rows,
    )
    after = {"asked": edit.asked(), "effect": change.summary}
    audit.record(user, "Asked for a change", change, after=after, reason=reason or source)
    if change.signed:
        tell_reviewers(change)
    return change


def _apply(edits: Sequence[Edit], user: User | None, reason: str) -> None:
    for edit in edits:
        edit.apply(user, reason)


def _scope_of(edits: Sequence[Edit]) -> Scope:
    scopes = [edit.scope() for edit in edits]
    return Scope(
        frozenset(pk for scope in scopes for pk in scope.parts),
        frozenset(pk for scope in scopes for pk in scope.aircraft),
    )


def _measure(register: list[str], scope: Scope) -> dict[Hashable, Any]:
    found: dict[Hashable, Any] = {}
    # With nothing to measure the due list, every edit would pass for harmless.
    assert register
    if scope.parts or scope.aircraft:
        for path in register:
            found |= import_string(path)(scope)
    return found
