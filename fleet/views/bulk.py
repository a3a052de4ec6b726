"""Setting many parts up at once: the form, the parts list in Excel, and their preview."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from relweb.core import files
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.lists import selection

from .. import administration
from ..bulk import plan, sheet_writing, wording
from ..bulk.sheet_reading import EditedList
from ..bulk.wishes import Wish, same_for_all
from ..forms.bulk import VALUES, BulkForm, ConfirmForm, ListForm
from ..importing.files import cells
from ..importing.files.sheets import check_size, read_sheets
from ..importing.preview.figures import counted
from ..models import Part

NONE_SELECTED = "Tick the parts first."


@only(Role.ADMIN)
def set_up(request: Request) -> HttpResponse:
    """Show the form for the selected parts, then its preview, and then save."""
    try:
        parts = _selected(request)
    except Refused as error:
        return _back_to_list(request, error)
    data = request.POST
    form = BulkForm(data if "typed" in data else None, list(parts))
    ids = selection.joined(part.pk for part in parts)
    if "back" in data or not form.is_valid():
        title = f"Set up {counted(len(parts), 'part')}"
        context = {"title": title, "form": form, "parts": parts, "ids": ids}
        return render(request, "fleet/bulk/form.html", context)
    values, unit = form.values(), form.cleaned_data["unit"]
    carried = {name: data.get(name, "") for name in (*VALUES, "unit", "typed")}
    if ladder := form.new_ladder():
        if not ladder.pk:
            administration.save_ladder(request.user, ladder, "")
            messages.success(request, f"The ladder {ladder} is saved.")
        values["ladder"], carried["ladder"] = ladder, str(ladder.pk)
    return _preview_or_save(
        request,
        lambda: same_for_all(parts.all(), values, unit),
        carried | {selection.FIELD: ids},
        address=reverse("parts-set-up"),
    )


def download(request: Request) -> HttpResponseBase:
    """Return the parts list, filled in, of the selected parts or else of them all."""
    try:
        parts = _selected(request) if request.method == "POST" else Part.objects.all()
    except Refused as error:
        return _back_to_list(request, error)
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it.
    sheet_writing.write(file, parts)
    file.seek(0)
    return FileResponse(
        file, as_attachment=True, filename=f"Parts list {timezone.localdate()}.xlsx"
    )


@only(Role.ADMIN)
def send_back(request: Request) -> HttpResponse:
    form = ListForm(request.POST, request.FILES) if request.FILES else ListForm()
    try:
        if form.is_valid():
            return _from_file(request, form.cleaned_data["file"])
        if "digest" in request.POST:
            return _from_kept_file(request, request.POST["digest"], request.POST.get("name", ""))
    except Refused as error:
        messages.error(request, str(error))
    context = {"title": "Send a parts list back", "form": form, "button": "Preview"}
    return render(request, "fleet/bulk/send.html", context)


def _from_kept_file(request: Request, digest: str, name: str) -> HttpResponse:
    if not (re.fullmatch("[0-9a-f]{64}", digest) and files.path_of(digest).exists()):
        raise Refused("The file is no longer here. Send it again.")
    edited = EditedList.of(read_sheets(files.path_of(digest).read_bytes()))
    return _from_list(request, edited, digest, name)


def _from_file(request: Request, file: UploadedFile) -> HttpResponse:
    check_size(file.size or 0)
    data = file.read()
    edited = EditedList.of(read_sheets(data))
    return _from_list(request, edited, files.keep([data])[0], file.name or "")


def _from_list(request: Request, edited: EditedList, digest: str, name: str) -> HttpResponse:
    name = cells.text(name)[-255:]
    return _preview_or_save(
        request,
        edited.wishes,
        {"digest": digest, "name": name},
        address=reverse("parts-list-send"),
        source=name,
        notes=edited.all_notes(),
        rows=counted(len(edited.rows), "row"),
    )


def _preview_or_save(
    request: Request,
    find_wishes: Callable[[], Sequence[Wish]],
    carried: Mapping[str, Any],
    source: str = "",
    **context: Any,
) -> HttpResponse:
    """Save if the admin has confirmed a preview that still holds, or else show a new one."""
    confirm = ConfirmForm(request.POST)
    if "save" in request.POST:
        try:
            return _save(request, confirm, find_wishes, source)
        except Refused as error:
            messages.error(request, str(error))
    found = plan.preview(request.user, find_wishes())
    context |= {
        "title": "Preview of the changes",
        "plan": found,
        "headline": wording.headline(found),
        "lines": wording.lines(found),
        "refusals": wording.refusals(found),
        "reasons_needed": wording.reasons_needed(found),
        "unchanged": len(found.outcomes) - len(found.changing) - len(found.refused),
        "reason": request.POST.get("reason", ""),
        "carried": carried,
        "source": source,
    }
    return render(request, "fleet/bulk/preview.html", context)


def _save(
    request: Request, confirm: ConfirmForm, find_wishes: Callable[[], Sequence[Wish]], source: str
) -> HttpResponse:
    if not confirm.is_valid():
        raise Refused(" ".join(map(str, confirm.errors.get("reason", [plan.STALE]))))
    data = confirm.cleaned_data
    count, waiting = plan.save(
        request.user,
        find_wishes,
        plan.Seal.read(data["seal"]),
        reason=data["reason"],
        skip_refused=data["skip"],
        source=source,
    )
    messages.success(request, wording.saved(count, len(waiting)))
    return redirect("changes" if waiting else "grading-queue")


def _selected(request: Request) -> QuerySet[Part]:
    parts = Part.objects.filter(pk__in=selection.selected_ids(request.POST))
    if not parts.exists():
        raise Refused(NONE_SELECTED)
    return parts.select_related("grade", "ladder")


def _back_to_list(request: Request, error: Refused) -> HttpResponse:
    messages.error(request, str(error))
    came_from = urlsplit(request.headers.get("Referer", ""))
    if came_from.path in (reverse("parts"), reverse("grading-queue")):
        return redirect(f"{came_from.path}?{came_from.query}")
    return redirect("grading-queue")
