"""The list of parts, and setting one up."""

from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Choice, Column, Listing, own_page
from relweb.core.web.pages import form_page, posted

from .. import administration
from ..bulk import selection
from ..forms.parts import PartForm
from ..grading import suggest
from ..models import Grade, Part
from . import wording
from .changes import after_saving


def part_list(request: Request) -> HttpResponseBase:
    grades = {str(grade.number): (str(grade), Q(grade=grade)) for grade in Grade.objects.all()}
    listing = Listing(
        "parts",
        Part.objects.select_related("grade", "ladder"),
        [
            Column("Part number", "number", link=own_page),
            Column("Name", "name"),
            Column("System", "system"),
            Column("Grade", "grade__number", numeric=True),
            Column("Task", Part.get_task_display, sort="task"),
            Column("Interval", "interval", numeric=True),
            Column("Life unit", "unit"),
            Column("Ladder", "ladder__name"),
            Column("Quantity per aircraft", "quantity", page=False),
            Column("Calendar limit (months)", "calendar_months", numeric=True),
            Column("Mandatory limit", "limit", page=False),
            Column("Planned cost", "planned_cost", page=False),
            Column("Failure cost", "failure_cost", page=False),
            Column("Kind of mandatory limit", "limit_kind", page=False),
        ],
        search=["number", "name", "system"],
        choices=[
            Choice("grade", "Grade", grades | {"none": ("Ungraded", Q(grade=None))}),
            *selection.part_choices(Part.objects.all()),
        ],
        actions=selection.actions_for(request.user),
        empty="No parts yet. They appear when a log or a parts list names them.",
    )
    actions = [("Add a part", reverse("part-new"))] if Role.ADMIN in request.user.roles else []
    actions += selection.links_for(request.user)
    return listing.respond(request, "fleet/records.html", title="Parts", actions=actions)


@only(Role.ADMIN)
def edit_part(request: Request, pk: int | None = None) -> HttpResponse:
    part = get_object_or_404(Part, pk=pk) if pk else Part()
    title = f"Edit {part}" if pk else "New part"
    form = PartForm(posted(request), instance=part)
    # Validating copies the typed attributes onto the part, so the suggestion follows them.
    form.is_valid()

    def save() -> object:
        data = form.cleaned_data
        saved, waiting = administration.change_part(
            request.user, pk, form.values(), aliases=data["aliases"], reason=data["reason"]
        )
        return after_saving(request, waiting, "The part is saved.", saved)

    return form_page(
        request,
        form,
        save,
        title=title,
        template="fleet/part_form.html",
        suggestion=wording.suggested_grade(suggest(part)),
    )


@only(Role.ADMIN)
def suggestion(request: Request) -> HttpResponse:
    """Return the suggested grade for the attributes as they are being typed."""
    form = PartForm(request.GET)
    form.is_valid()
    return render(
        request,
        "fleet/suggestion.html",
        {"suggestion": wording.suggested_grade(suggest(form.instance))},
    )
