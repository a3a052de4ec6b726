"""The pages of saved import profiles."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from relweb.core.accounts.access import Request, only
from relweb.core.accounts.roles import Role
from relweb.core.lists.listing import Column, Listing
from relweb.core.web.forms import ReasonForm
from relweb.core.web.pages import form_page, posted

from ..importing import profiles
from ..importing.layouts import LAYOUTS
from ..models import Profile


class NameForm(forms.Form):
    name = forms.CharField(
        max_length=100, help_text="Scripts that ask for this profile by name must be changed too."
    )


def profile_list(request: Request) -> HttpResponseBase:
    listing = Listing(
        "profiles",
        Profile.objects.order_by("name"),
        [
            Column("Profile", "name", link=_page),
            Column("Reads", _layouts),
            Column("Saved", "saved"),
        ],
        search=["name"],
        empty="No profile yet. One is saved when you name the mapping of a file that you accept.",
    )
    lead = "A file whose headers match a profile is read as that profile says."
    return listing.respond(request, title="Import profiles", lead=lead)


def detail(request: Request, pk: int) -> HttpResponse:
    profile = get_object_or_404(Profile, pk=pk)
    context = {
        "title": f"Profile {profile.name}",
        "profile": profile,
        "sheets": [_sheet(sheet) for sheet in profile.sheets],
    }
    return render(request, "fleet/import_profile.html", context)


@only(Role.PLANNER, Role.ADMIN)
def rename(request: Request, pk: int) -> HttpResponse:
    profile = get_object_or_404(Profile, pk=pk)
    form = NameForm(posted(request), initial={"name": profile.name})

    def save() -> str:
        profiles.rename(pk, form.cleaned_data["name"], request.user)
        return _page(profile)

    return form_page(request, form, save, title=f"Rename {profile.name}", button="Rename")


@only(Role.PLANNER, Role.ADMIN)
def delete(request: Request, pk: int) -> HttpResponse:
    profile = get_object_or_404(Profile, pk=pk)
    form = ReasonForm(posted(request))

    def save() -> str:
        profiles.delete(pk, request.user, form.cleaned_data["reason"])
        return reverse("import-profiles")

    return form_page(
        request,
        form,
        save,
        title=f"Delete {profile.name}",
        button="Delete",
        done="The profile was deleted.",
        lead="Files that were imported with it stay as they are. The next is read afresh.",
    )


def _page(profile: Profile) -> str:
    return reverse("import-profile", args=[profile.pk])


def _layouts(profile: Profile) -> str:
    names = dict.fromkeys(sheet["layout"] for sheet in profile.sheets if sheet["layout"])
    return "; ".join(LAYOUTS[name].label if name in LAYOUTS else name for name in names)


def _sheet(saved: dict[str, Any]) -> dict[str, Any]:
    layout = LAYOUTS.get(saved["layout"])
    labels = {field.key: field.label for field in layout.fields} if layout else {}
    columns = sorted(saved["columns"].items())
    return {
        "heading": layout.label if layout else "A sheet that is left out",
        "columns": [(header, labels.get(key, key) or "Not used") for header, key in columns],
        "answers": sorted(saved["answers"].items()),
    }
