"""The form page that most actions share."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ..errors import Refused


def posted(request: HttpRequest) -> Any:
    """The data to bind a form to: None on a first visit, even if an empty form would be valid."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: BaseForm,
    save: Callable[[], Any],
    *,
    title: str,
    button: str = "Save",
    done: str = "",
    template: str = "core/form.html",
    **context: Any,
) -> HttpResponse:
    """Show a form. Once it is valid, `save` does the work and returns where to go next."""
    if form.is_bound and form.is_valid():
        try:
            target = save()
        except Refused as error:
            form.add_error(None, str(error))
        else:
            if done:
                messages.success(request, done)
            return redirect(target)
    return render(request, template, {"form": form, "title": title, "button": button, **context})
