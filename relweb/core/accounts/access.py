"""Roles and API tokens."""

import hashlib
import secrets
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone

from .. import audit
from ..models import Token, User

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: User


def require(user: User | None, *roles: str) -> None:
    """Raise unless the user has one of the roles. None is the command line, which has them all."""
    if user is not None and not set(roles) & set(user.roles):
        raise PermissionDenied(f"This needs the {' or '.join(roles)} role. Ask an admin for it.")


def only(*roles: str) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, *roles)
            return view(request, *args, **kwargs)

        return guarded

    return decorate


@transaction.atomic
def issue_token(user: User, name: str) -> str:
    secret = "rw_" + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, digest=_digest(secret))
    audit.record(user, "Issued an API token", name)
    return secret


@transaction.atomic
def revoke_token(token: Token, user: User) -> None:
    if token.user != user:
        require(user, "admin")
    if Token.objects.filter(pk=token.pk, revoked=None).update(revoked=timezone.now()):
        audit.record(user, "Revoked an API token", f"{token.name} ({token.user.username})")


def token_user(secret: str) -> User | None:
    return User.objects.filter(
        is_active=True, tokens__digest=_digest(secret), tokens__revoked=None
    ).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
