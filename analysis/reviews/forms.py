"""Forms for proposals, decisions and control points."""

from __future__ import annotations

import re
from typing import Any

from django import forms
from django.utils import timezone

from fleet.importing.files import cells
from fleet.models import Aircraft
from relweb.core.web.forms import DateInput, Prose

from .models import PointInspection, Proposal
from .proposals.workflow import DECISIONS, FIELDS
from .schedule.control_files import LAYOUTS

MOST_BYTES = 5 * 2**20


def _yes_or_no(label: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        choices={"": "Choose…", "True": "Yes", "False": "No"},
        coerce=lambda text: text == "True",
        empty_value=None,
        required=False,
    )


class ProposalForm(forms.Form):
    interval = forms.TypedChoiceField(label="New interval", coerce=float)
    first_interval = forms.TypedChoiceField(label="First inspection", coerce=float)
    maintenance_ready = _yes_or_no("Can maintenance support it?")
    supply_ready = _yes_or_no("Can supply support it?")
    support_note = Prose(
        label="Note on support", required=False, help_text="Needed if either answer is no."
    )
    justification = Prose(
        required=False,
        help_text="Needed for any departure from the recommendation, or a rejected fit.",
    )

    def __init__(self, data: Any, proposal: Proposal, review: dict[str, Any], unit: str) -> None:
        policy = review["policy"]
        advised = {"interval": review["interval"], "first_interval": review["first_interval"]}
        initial = {name: getattr(proposal, name) for name in FIELDS} if proposal.pk else advised
        initial = initial | {"first_interval": initial["first_interval"] or initial["interval"]}
        super().__init__(
            data, initial={k: float(v) if k in advised else v for k, v in initial.items()}
        )
        now = {
            "interval": policy["interval"],
            "first_interval": policy["first_interval"] or policy["interval"],
        }
        for name, advice in advised.items():
            notes = {advice: " (recommended)", now[name]: " (in force)"}
            ages = sorted(a for a in {*policy["ladder"], now[name]} if a <= (policy["limit"] or a))
            field: Any = self.fields[name]
            field.choices = [(str(float(a)), f"{a:,.10g} {unit}{notes.get(a, '')}") for a in ages]
        if policy["task"] != "inspection":
            del self.fields["first_interval"]


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={name: name for name in DECISIONS})
    checksum = forms.CharField(widget=forms.HiddenInput)
    comment = Prose()
    effective = forms.DateField(
        label="Effective date, if approved",
        widget=DateInput(),
        initial=timezone.localdate,
        required=False,
    )


class ControlImportForm(forms.Form):
    kind = forms.ChoiceField(
        label="The file holds", choices={n: lay.label for n, lay in LAYOUTS.items()}
    )
    file = forms.FileField()
    tails = forms.CharField(
        label="For control points: the aircraft that have them",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Tail numbers with commas between them.",
    )
    cumulative = forms.ChoiceField(
        label="For exceedances: each count is",
        choices={
            "": "The peaks at that load factor alone",
            "1": "The peaks at that load factor or above",
        },
        required=False,
    )
    exponent = forms.FloatField(
        label="For exceedances: the exponent m", initial=3, min_value=1, max_value=10
    )

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > MOST_BYTES:
            raise forms.ValidationError(f"Such a table has at most {MOST_BYTES // 2**20} MB.")
        return self.cleaned_data["file"]

    def clean_cumulative(self) -> bool:
        return bool(self.cleaned_data["cumulative"])

    def clean_tails(self) -> list[str]:
        tails = [cells.text(tail) for tail in re.split(r"[,;\n]", self.cleaned_data["tails"])]
        if any(len(tail) > 100 for tail in tails):
            raise forms.ValidationError("A tail number has at most 100 characters.")
        if self.data.get("kind") == "points" and not any(tails):
            raise forms.ValidationError("Name the aircraft that these points are on.")
        return list(dict.fromkeys(filter(None, tails)))


class InspectionForm(forms.ModelForm):
    aircraft = forms.ModelChoiceField(
        Aircraft.objects.filter(control_points__isnull=False).distinct()
    )
    hours = forms.FloatField(label="Aircraft hours at the inspection", min_value=0, max_value=1e7)
    note = Prose(required=False)

    class Meta:
        model = PointInspection
        fields = ["aircraft", "point", "date", "hours", "cracked", "note"]
        widgets = {"date": DateInput()}
