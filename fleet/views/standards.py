"""Grades and ladders."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.web.pages import form_page, posted

from .. import administration
from ..forms.standards import GradeForm, LadderForm
from ..models import Grade, Ladder
from .changes import after_saving


def standards(request: Request) -> HttpResponse:
    context = {
        "title": "Grades and ladders",
        "may_edit": Role.ADMIN in request.user.roles,
        "grades": Grade.objects.annotate(used=Count("parts")).order_by("number"),
        "ladders": Ladder.objects.annotate(used=Count("parts")).order_by("name"),
    }
    return render(request, "fleet/standards.html", context)


@only(Role.ADMIN)
def edit_grade(request: Request, pk: int | None = None) -> HttpResponse:
    grade = get_object_or_404(Grade, pk=pk) if pk else Grade()
    form = GradeForm(posted(request), instance=grade)

    def save() -> object:
        waiting = administration.save_grade(request.user, grade, form.cleaned_data["reason"])
        return after_saving(request, waiting, "The grade is saved.", "standards")

    title = str(grade) if pk else "New grade"
    return form_page(request, form, save, title=title)


@only(Role.ADMIN)
def edit_ladder(request: Request, pk: int | None = None) -> HttpResponse:
    ladder = get_object_or_404(Ladder, pk=pk) if pk else Ladder()
    form = LadderForm(posted(request), instance=ladder)

    def save() -> object:
        waiting = administration.save_ladder(request.user, ladder, form.cleaned_data["reason"])
        return after_saving(request, waiting, "The ladder is saved.", "standards")

    title = f"Ladder for {ladder}" if pk else "New ladder"
    return form_page(request, form, save, title=title)
