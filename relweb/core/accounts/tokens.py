"""Issuing, revoking and checking API tokens."""

import hashlib
import secrets

from django.db import transaction
from django.utils import timezone

from .. import audit
from ..models import Token, User
from .access import require
from .roles import Role


@transaction.atomic
def issue_token(user: User, name: str) -> str:
    """A new token's secret. Only its hash is stored, so it cannot be shown again."""
    secret = "rw_" + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, digest=_digest(secret))
    audit.record(user, "Issued an API token", name)
    return secret


@transaction.atomic
def revoke_token(token: Token, user: User) -> None:
    if token.user != user:
        require(user, Role.ADMIN)
    if Token.objects.filter(pk=token.pk, revoked=None).update(revoked=timezone.now()):
        audit.record(user, "Revoked an API token", f"{token.name} ({token.user.username})")


def token_user(secret: str) -> User | None:
    return User.objects.filter(
        is_active=True, tokens__digest=_digest(secret), tokens__revoked=None
    ).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
