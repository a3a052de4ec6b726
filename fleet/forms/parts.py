"""The form for setting up a part."""

from __future__ import annotations

from typing import Any

from django import forms

from relweb.core.web.forms import Prose

from ..importing.files import cells
from ..models import Part
from ..models.parts import MAKER_FIELDS, STOCK_FIELDS

PART_SECTIONS = {
    "The part": ["number", "name", "system", "aliases", "unit", "quantity", "monthly_use", "note"],
    "Grade": ["duty", "labour_share", "cost_share", "grade"],
    "Interval": [
        *("task", "ladder", "interval", "calendar_months", "first_interval"),
        *("limit", "limit_kind"),
    ],
    "Costs": ["planned_cost", "failure_cost", "planned_labour", "failure_labour"],
    "The maker's figures": list(MAKER_FIELDS),
    "Spares": list(STOCK_FIELDS),
    "Reading the records": ["unscheduled_is_failure", "repair_keeps_age", "alert_sigmas"],
    "Why": ["reason"],
}


class PartForm(forms.ModelForm):
    aliases = forms.CharField(
        label="Alternate part numbers", required=False, max_length=2000, help_text="With commas."
    )
    reason = Prose(
        required=False,
        help_text="Needed for a lower grade or one that is not the suggested one, a new interval, "
        "or anything that lets a unit fly longer. A reviewer must approve a loosening.",
    )

    class Meta:
        model = Part
        fields = [
            n for names in PART_SECTIONS.values() for n in names if n not in ("aliases", "reason")
        ]
        widgets = {
            "note": forms.Textarea({"rows": 2}),
            "stock_date": forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        }
        help_texts = {"interval": "Once set, only an approved proposal can lengthen it."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.initial["aliases"] = ", ".join(a.number for a in self.instance.aliases.all())
        # Only what this admin changed is saved, so an approval made meanwhile is not undone.
        for field in self.fields.values():
            field.show_hidden_initial = bool(self.instance.pk)
        grade: Any = self.fields["grade"]
        grade.label_from_instance = lambda g: f"{g}: R at least {g.target:g}"

    @property
    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names] for title, names in PART_SECTIONS.items()}

    def clean_aliases(self) -> list[str]:
        names = [cells.text(name) for name in self.cleaned_data["aliases"].split(",")]
        if any(len(name) > 100 for name in names):
            raise forms.ValidationError("A part number has at most 100 characters.")
        return [name for name in names if name]

    def values(self) -> dict[str, Any]:
        names = self.changed_data if self.instance.pk else self.Meta.fields
        return {name: self.cleaned_data[name] for name in names if name in self.Meta.fields}
