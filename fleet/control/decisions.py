"""Signing for, approving, rejecting and withdrawing a waiting change."""

from __future__ import annotations

import hashlib
import json
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.accounts.ties import recent_ties
from relweb.core.errors import Refused
from relweb.core.models import User
from relweb.core.notices.services import notify

from ..models import WaitingChange
from ..revisions import RECORDS
from . import gate
from .edits import Edit, as_json, edit_of
from .effects import Effect

State = WaitingChange.State


class Review(NamedTuple):
    """What a reviewer is shown. An approval must quote its `checksum`."""

    asked: list[str]
    effect: Effect
    checksum: str


@transaction.atomic
def review(change: WaitingChange) -> Review:
    """Return what the change would do today. Raises Refused if it can no longer be made."""
    database.lock(RECORDS)
    edit = _edit(change)
    if as_json(edit.basis()) != change.basis:
        raise Refused(
            "What it would replace has changed since it was asked for, so it cannot be approved. "
            "Withdraw or reject it, and ask again."
        )
    effect = gate.effect_of([edit], change.author, change.reason or change.source)
    asked = edit.asked()
    seen = [change.pk, change.author_id, change.reason, edit.subject(), asked, effect.rows]
    return Review(asked, effect, hashlib.sha256(json.dumps(seen).encode()).hexdigest())


def may_sign_or_withdraw(change: WaitingChange, user: User) -> bool:
    return change.author == user if change.author_id else Role.ADMIN in user.roles


@transaction.atomic
def sign(pk: int, user: User, reason: str) -> None:
    """Give a change from a file or the command line its reason, and become its author."""
    change = _locked(pk)
    if not may_sign_or_withdraw(change, user):
        raise PermissionDenied("Only its author can sign for it, or an admin if it has none.")
    if change.signed:
        raise Refused("It already has its reason.")
    if not reason.strip():
        raise Refused("Give a reason.")
    change.author, change.reason = user, reason
    change.save()
    audit.record(user, "Signed for a change", change, reason=reason)
    gate.tell_reviewers(change)


@transaction.atomic
def approve(pk: int, user: User, checksum: str, comment: str = "") -> None:
    change = _for_reviewer(pk, user)
    if not (change.author and change.signed):
        raise Refused("Nobody has given a reason for it yet.")
    now = review(change)
    if checksum != now.checksum:
        raise Refused("Its effect has changed since you opened it. Read it again, then decide.")
    origin = f" {change.source}." if change.source else ""
    _edit(change).apply(change.author, f"{change.reason} ({change}, approved by {user}.{origin})")
    change.summary, change.effect = now.effect.sentence, now.effect.rows
    change.ties = " ".join(recent_ties(user, change.author))
    _close(change, State.APPROVED, user, comment)


@transaction.atomic
def reject(pk: int, user: User, comment: str) -> None:
    change = _for_reviewer(pk, user)
    if not comment.strip():
        raise Refused("Say why you reject it.")
    _close(change, State.REJECTED, user, comment)


@transaction.atomic
def withdraw(pk: int, user: User, comment: str = "") -> None:
    change = _locked(pk)
    if not may_sign_or_withdraw(change, user):
        raise PermissionDenied("Only its author can withdraw it, or an admin if it has none.")
    _close(change, State.WITHDRAWN, user, comment)


def _edit(change: WaitingChange) -> Edit:
    return edit_of(change.kind, change.target, change.pieces)


def _locked(pk: int) -> WaitingChange:
    database.lock(RECORDS)
    change = WaitingChange.objects.get(pk=pk)
    if not change.waiting:
        raise Refused(f"It has already been {change.state}.")
    return change


def _for_reviewer(pk: int, user: User) -> WaitingChange:
    require(user, Role.REVIEWER)
    change = _locked(pk)
    if change.author == user:
        raise Refused("You asked for this change, so another reviewer must decide on it.")
    return change


def _close(change: WaitingChange, state: WaitingChange.State, user: User, comment: str) -> None:
    change.state, change.decider, change.decided = state, user, timezone.now()
    change.comment = comment
    change.save()
    after = {"effect": change.summary, "accounts": change.ties}
    audit.record(user, f"{state.label} a change", change, after=after, reason=comment)
    if change.author and change.author != user:
        text = f"{change} was {state.value} by {user}. {comment}".strip()
        notify([change.author], text, change.get_absolute_url())
