"""What every request passes through."""

import logging
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string

from ..errors import Refused

# Plotly styles its charts inline, and draws its PNG export through data: and blob: images.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
LARGEST_BODY = 520 * 2**20

log = logging.getLogger(__name__)


class Guards:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if length.isdigit() and int(length) > LARGEST_BODY:
            response = plain_page(413, "That file is too large", "Split it, and send the parts.")
        elif "%00" in request.get_full_path():
            response = plain_page(400, "That address is not valid", "It holds a null character.")
        else:
            response = self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refused):
            context = {"title": "That could not be done", "message": str(error)}
            return render(request, "core/message.html", context, status=409)
        if isinstance(error, OperationalError | InterfaceError):
            return _database_down(error)
        return None


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponseBase | None:
        if request.path.startswith("/api/"):
            return None  # The API checks its own tokens, and answers in JSON.
        try:
            response = super().process_view(request, *args)
        except (OperationalError, InterfaceError) as error:
            return _database_down(error)
        if response and "HX-Request" in request.headers:
            # Reload the whole page, or the sign-in form would land inside a fragment.
            return HttpResponse(status=401, headers={"HX-Refresh": "true"})
        return response


def plain_page(status: int, title: str, message: str) -> HttpResponse:
    """An error page that needs neither a session nor the database."""
    page = render_to_string("core/message.html", {"title": title, "message": message})
    return HttpResponse(page, status=status)


def _database_down(error: Exception) -> HttpResponse:
    log.warning("The database is not answering: %s", error)
    return plain_page(
        503,
        "The database is not answering",
        "Nothing was changed. Try again in a minute, and tell an admin if it lasts.",
    )
