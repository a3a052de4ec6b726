"""What every request passes through."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from ..errors import Refused
from .error_pages import database_down, plain_page

# Plotly styles its charts inline, and draws its PNG export through data: and blob: images.
CONTENT_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
LARGEST_BODY = 520 * 2**20


class Guards:
    """Turns away malformed requests, adds security headers, and gives known errors a page."""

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
        response.headers.setdefault("Content-Security-Policy", CONTENT_POLICY)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refused):
            context = {"title": "That could not be done", "message": str(error)}
            return render(request, "core/message.html", context, status=409)
        if isinstance(error, OperationalError | InterfaceError):
            return database_down(error)
        return None


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponseBase | None:
        if request.path.startswith("/api/"):
            return None  # The API checks its own tokens, and answers in JSON.
        try:
            response = super().process_view(request, *args)
        except (OperationalError, InterfaceError) as error:
            return database_down(error)
        if response and "HX-Request" in request.headers:
            # Reload the whole page, or the sign-in form would land inside a fragment.
            return HttpResponse(status=401, headers={"HX-Refresh": "true"})
        return response
