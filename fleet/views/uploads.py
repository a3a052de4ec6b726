"""The import pages."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from relweb import examples
from relweb.core import files
from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.lists import exports
from relweb.core.lists.listing import Column, Listing, own_page
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from .. import terms
from ..bulk.sheet_reading import seems_filled_list
from ..importing import mending, profiles, services
from ..importing.files import cells
from ..importing.files.text import ENCODINGS
from ..importing.forms import UploadForm, posted_mappings, sheet_editors
from ..importing.layouts import LAYOUTS
from ..importing.past.replacing import REPLACES
from ..importing.preview.questions import flag
from ..models import Part, Profile, Upload
from . import bulk, past_imports, preview, wording

LARGE = ("problem_data", "duplicate_data")
UNDER_WAY = (Upload.State.CHECKING, Upload.State.STORING, Upload.State.UNDOING)


def uploads(request: Request) -> HttpResponseBase:
    counts = [
        Column(key.capitalize(), lambda u, key=key: u.report.get(key), numeric=True)  # type: ignore[misc]
        for key in ("accepted", "duplicates", "rejected")
    ]
    listing = Listing(
        "imports",
        Upload.objects.select_related("user").defer(*LARGE).order_by("-pk"),
        [
            Column("File", "name", link=own_page),
            Column("Sent", "created"),
            Column("By", "user__username"),
            Column("State", Upload.get_state_display, sort="state"),
            *counts,
        ],
        search=["name"],
        empty="No file has been imported yet. Upload a log to begin.",
    )
    actions = [("Upload a log", reverse("upload-new"))] if request.user.keeps_records else []
    return listing.respond(
        request, "fleet/uploads.html", title="Imports", actions=actions, past=past_imports.notice()
    )


@only(Role.PLANNER, Role.ADMIN)
def new(request: Request) -> HttpResponseBase:
    file: Any = request.FILES.get("file")
    if file and Role.ADMIN in request.user.roles and seems_filled_list(file):
        return bulk.send_back(request)
    form = UploadForm(posted(request), request.FILES or None)

    def save() -> Upload:
        upload = form.receive(request.user)
        services.start_check(upload, request.user)
        return upload

    return form_page(
        request,
        form,
        save,
        title="Upload a log",
        button="Check the file",
        template="fleet/upload_new.html",
        layouts=LAYOUTS.values(),
    )


def detail(request: Request, pk: int) -> HttpResponse:
    # Read apart, the job could finish in between, and the page would wait for it for ever.
    upload = get_object_or_404(Upload.objects.select_related("job").defer(*LARGE), pk=pk)
    editors = sheet_editors(upload)
    stored = upload.state == Upload.State.STORED
    parts = Part.objects.filter(pk__in=upload.report.get("parts", [])) if stored else ()
    may_act = request.user.keeps_records
    editable = may_act and upload.state == Upload.State.CHECKED
    questions = services.questions(upload)
    for question in (question for editor in editors for question in editor["questions"]):
        question |= {"answers": preview.answers(question), "flag": flag(question["key"], "...")}
    context = {
        "title": upload.name,
        "upload": upload,
        "report": upload.report,
        "editors": editors,
        "open_questions": questions,
        "stored": stored,
        "may_restart": may_act and upload.state != Upload.State.UNDOING,
        "under_way": upload.state in UNDER_WAY,
        **_outcome(upload, editors, len(questions)),
        "events": [(terms.KINDS[k], n) for k, n in upload.report.get("events", {}).items()],
        **(_profile_offer(upload) if editable else {}),
        "findings": past_imports.findings(pk=pk)[0],
        "replaces": upload.options.get(REPLACES),
        "layouts": LAYOUTS.values(),
        "encodings": ENCODINGS,
        "part_links": wording.part_links(parts),
        "may_act": may_act,
        "editable": editable,
    }
    return render(request, "fleet/upload.html", context)


@require_POST
@only(Role.PLANNER, Role.ADMIN)
def act(request: Request, pk: int) -> HttpResponse:
    """Return to the upload's page, having done what the pressed button asks.

    One form holds the mapping and the buttons, so an edit cannot be lost by accepting.
    """
    upload, data = get_object_or_404(Upload, pk=pk), request.POST
    try:
        mappings = posted_mappings(upload, data)
        encoding = data.get("encoding", "") if data.get("encoding") in ENCODINGS else ""
        recoded = encoding != upload.options.get("encoding", "")
        edited = recoded or [asdict(mapping) for mapping in mappings] != upload.mapping
        asked = "check" in data or "restart" in data
        if "discard" in data:
            services.discard(upload, request.user)
        elif edited or asked:
            upload.options["encoding"] = encoding
            afresh = recoded or "restart" in data
            services.start_check(upload, request.user, [] if afresh else mappings)
            if not asked:
                messages.info(request, "You changed how the file is read, so it is checked again.")
        elif "study" in data:
            return redirect("study-upload", upload.pk)
        else:
            services.accept(
                upload,
                request.user,
                skip_bad_rows="skip" in data,
                replace="replace" in data,
                profile=cells.text(data.get("profile", ""))[:100],
                overwrite="overwrite" in data,
            )
    except Refused as error:
        messages.error(request, str(error))
    return redirect(upload)


@only(Role.PLANNER, Role.ADMIN)
def undo(request: Request, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    form = ReasonForm(posted(request))

    def save() -> Upload:
        services.start_undo(upload, request.user, form.cleaned_data["reason"])
        return upload

    lead = (
        "Its events are removed, and any that it replaced stand again. Events that a later file "
        "also holds stay. The file itself is kept."
    )
    return form_page(request, form, save, title=f"Undo {upload.name}", button="Undo", lead=lead)


def original(request: Request, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload.objects.defer(*LARGE), pk=pk)
    return FileResponse(
        files.path_of(upload.digest).open("rb"),
        as_attachment=True,
        filename=exports.file_name(upload.name),
        content_type="application/octet-stream",
    )


def bad_rows(request: Request, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if not upload.problem_data:
        raise Http404
    name = f"{upload.name.rpartition('.')[0] or upload.name} bad rows"
    return exports.excel_response(name, mending.bad_rows(upload))


def example(request: Request, name: str) -> FileResponse:
    if name not in examples.DOWNLOADS:
        raise Http404
    return FileResponse((examples.FOLDER / name).open("rb"), as_attachment=True)


def _outcome(upload: Upload, editors: list[dict[str, Any]], questions: int) -> dict[str, Any]:
    """Return what the page says about a checked file, or nothing if it has no report yet."""
    report = upload.report
    if upload.state in UNDER_WAY or not report:
        return {}
    stored = upload.state == Upload.State.STORED
    sheet_names = [editor["report"]["name"] for editor in editors]
    return {
        "read_back": preview.read_back(upload, bool(questions)),
        "show_counts": stored or not (report["blocked"] or questions),
        "show_bad_rows": report["causes"] and (stored or not questions),
        "headline": wording.upload_headline(upload, questions),
        "tone": wording.upload_tone(upload, questions),
        "sheet_counts": [wording.sheet_counts(editor) for editor in editors],
        "sheets": [(editor, wording.sheet_heading(editor)) for editor in editors],
        "new_parts": wording.first_few(report["new_parts"]),
        "new_aircraft": wording.first_few(report["new_aircraft"]),
        "causes": wording.problem_groups(report["causes"], sheet_names),
        "notices": wording.problem_groups(report["notices"], sheet_names),
    }


def _profile_offer(upload: Upload) -> dict[str, Any]:
    """Return a name for the mapping that no differing profile has, and the one it departs from."""
    used = next((mapping["profile"] for mapping in upload.mapping if mapping["profile"]), "")
    wanted = used or (upload.name.rpartition(".")[0] or upload.name)[:90]
    name = profiles.harmless_name(wanted, profiles.sheets_of(upload))
    return {
        "profile": name,
        "departs_from": used if name != used else "",
        "any_profile": Profile.objects.exists(),
    }
