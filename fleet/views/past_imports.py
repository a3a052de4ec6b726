"""The stored imports that would now be read differently, and importing one again."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.models import Job

from ..importing import services
from ..importing.past.rereading import Outcome, doubtful
from ..importing.preview.figures import counted
from ..models import Upload

HEADLINES = {
    Outcome.DIFFERENT: "It would now be read differently.",
    Outcome.QUESTION: "It would now raise a question.",
    Outcome.UNREADABLE: "It could not be read again.",
}
STOPPED = "Its job failed or was cancelled, so it is not known to read as it did."
LEAD = (
    "Files that an earlier release stored are read again and compared with their events. "
    "Nothing changes until you import one again and accept its preview."
)


def past_imports(request: Request) -> HttpResponse:
    found, waiting = findings()
    context = {
        "title": "Past imports",
        "lead": LEAD,
        "page": Paginator(found, 50).get_page(request.GET.get("page")),
        "waiting": f"Still to be read again: {counted(waiting, 'import')}." if waiting else "",
    }
    return render(request, "fleet/past_imports.html", context)


@require_POST
@only(Role.PLANNER, Role.ADMIN)
def import_again(request: Request, pk: int) -> HttpResponse:
    old = get_object_or_404(Upload, pk=pk)
    try:
        return redirect(services.import_again(old, request.user))
    except Refused as error:
        messages.error(request, str(error))
        return redirect(old)


def findings(**only_those: Any) -> tuple[list[dict[str, Any]], int]:
    """Return what was found about each doubtful import, and how many are yet to be read."""
    uploads = doubtful().filter(**only_those).only("name", "created", "rereading").order_by("pk")
    jobs = Job.objects.filter(kind="import.reread", state__in=Job.ACTIVE)
    under_way = set(jobs.values_list("pk", flat=True))
    found, waiting = [], 0
    for upload in uploads:
        mark = upload.rereading
        if mark is None or mark.get("job") in under_way:
            waiting += 1
        elif mark["outcome"] == Outcome.WAITING:
            headline = HEADLINES[Outcome.UNREADABLE]
            found.append({"upload": upload, "headline": headline, "how": [STOPPED]})
        else:
            headline = HEADLINES[mark["outcome"]]
            found.append({"upload": upload, "headline": headline, "how": mark["how"]})
    return found, waiting


def notice() -> str:
    """Return a sentence for the list of imports, or "" if every past import reads as it did."""
    found, waiting = findings()
    if found:
        return f"{counted(len(found), 'past import')} may not have been read rightly."
    return f"Past imports are being read again: {waiting:,} to go." if waiting else ""
