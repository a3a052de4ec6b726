"""The forms for importing a control-point table and for recording an inspection."""

from __future__ import annotations

import re
from typing import Any

from django import forms

from fleet.importing.files import cells
from fleet.models import Aircraft
from relweb.core.web.forms import DateInput, Prose

from ..models import PointInspection
from .control_layouts import LAYOUTS, Table

MOST_BYTES = 5 * 2**20


class ControlImportForm(forms.Form):
    kind = forms.ChoiceField(
        label="The file holds", choices={name: layout.label for name, layout in LAYOUTS.items()}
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
        if self.data.get("kind") == Table.POINTS and not any(tails):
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
