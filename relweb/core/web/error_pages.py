"""Error pages that work without a session or the database."""

import logging

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

log = logging.getLogger(__name__)


def plain_page(status: int, title: str, message: str) -> HttpResponse:
    page = render_to_string("core/message.html", {"title": title, "message": message})
    return HttpResponse(page, status=status)


def database_down(error: Exception) -> HttpResponse:
    log.warning("The database is not answering: %s", error)
    return plain_page(
        503,
        "The database is not answering",
        "Nothing was changed. Try again in a minute, and tell an admin if it lasts.",
    )


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return plain_page(
        403, "That form has expired", "Nothing was changed. Go back, reload the page and try again."
    )
