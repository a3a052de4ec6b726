"""Keeping services and views to the roles that may use them."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from ..models import User
from .roles import Role

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request that has passed the sign-in middleware."""

    user: User


def require(user: User | None, *roles: Role) -> None:
    """Raise unless the user has one of the roles. None is the command line, which has them all."""
    if user is not None and not set(roles) & set(user.roles):
        raise PermissionDenied(f"This needs the {' or '.join(roles)} role. Ask an admin for it.")


def only(*roles: Role) -> Callable[[View], View]:
    """A decorator that keeps a view to users who have one of the roles."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            require(request.user, *roles)
            return view(request, *args, **kwargs)

        return guarded

    return decorate
