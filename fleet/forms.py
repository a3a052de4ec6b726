"""Forms for parts, grades, ladders and events."""

from __future__ import annotations

from typing import Any

from django import forms

from relweb.core.web.forms import DateInput, Numbers, Prose

from . import terms
from .importing.files import cells
from .importing.layouts.base import Record
from .importing.problems import Fault
from .models import Event, Grade, Ladder, Part

PART_SECTIONS = {
    "The part": ["number", "name", "system", "aliases", "unit", "quantity", "monthly_use", "note"],
    "Grade": ["duty", "labour_share", "cost_share", "grade"],
    "Interval": ["task", "ladder", "interval", "first_interval", "limit"],
    "Costs": ["planned_cost", "failure_cost", "planned_labour", "failure_labour"],
    "Reading the records": ["unscheduled_is_failure", "repair_keeps_age", "alert_sigmas"],
    "Why": ["reason"],
}


class PartForm(forms.ModelForm):
    aliases = forms.CharField(
        label="Alternate part numbers", required=False, max_length=2000, help_text="With commas."
    )
    reason = Prose(
        required=False,
        help_text="Needed for a grade that is not the suggested one, or a new interval.",
    )

    class Meta:
        model = Part
        fields = [
            n for names in PART_SECTIONS.values() for n in names if n not in ("aliases", "reason")
        ]
        widgets = {"note": forms.Textarea({"rows": 2})}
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


class GradeForm(forms.ModelForm):
    reason = Prose(help_text="Every part of this grade is reviewed again.")

    class Meta:
        model = Grade
        fields = ["number", "name", "target"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["number"].disabled = bool(self.instance.pk)


class LadderForm(forms.ModelForm):
    rungs = Numbers(help_text="The scheduled checks, such as 150, 300, 600.")
    reason = Prose(required=False, help_text="Every part on this ladder is reviewed again.")

    class Meta:
        model = Ladder
        fields = ["name", "unit", "rungs"]


class Name(forms.CharField):
    def clean(self, value: Any) -> str:
        try:
            return str(super().clean(cells.name(value or "")))
        except Fault as fault:
            raise forms.ValidationError(f"{fault.cause}.") from None


def _figure(label: str) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=0, max_value=1e12)


class EventForm(forms.Form):
    """Its fields are those of one kind of event."""

    part = Name(label="Part number")
    serial = Name()
    date = forms.DateField(widget=DateInput())
    aircraft = Name(required=False)
    position = Name(required=False)
    reason = forms.ChoiceField()
    mode = forms.CharField(label="Failure mode", required=False, max_length=200)
    installed_on = forms.DateField(label="Install date", widget=DateInput(), required=False)
    tsn = _figure("Time since new")
    tso = _figure("Time since overhaul")
    tsi = _figure("Time since install")
    aircraft_hours = _figure("Aircraft hours")
    aircraft_sorties = _figure("Aircraft sorties")
    aircraft_cycles = _figure("Aircraft cycles")
    group = forms.CharField(
        required=False, max_length=200, help_text="A wing, base or modification state."
    )

    OMITTED = {
        "install": ("reason", "mode", "installed_on", "tsi"),
        "overhaul": ("reason", "mode", "installed_on", "tsi", "position"),
        "inspect": ("installed_on",),
        "scrap": ("installed_on",),
        "status": ("mode",),
        "reading": (
            "part",
            "serial",
            "position",
            "reason",
            "mode",
            "installed_on",
            "tsn",
            "tso",
            "tsi",
            "group",
        ),
    }
    REASONS = {"inspect": terms.FINDINGS, "status": terms.PLACES}

    def __init__(self, data: Any, kind: str, old: Event | None = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.kind, self.old = kind, old
        reason: Any = self.fields["reason"]
        reason.choices = [("", "Choose…"), *self.REASONS.get(kind, terms.REMOVAL_REASONS).items()]
        reason.label = {"inspect": "Finding", "status": "Where it is"}.get(kind, "Reason")
        reason.required = kind != "scrap"
        self.fields["aircraft"].required = kind == "reading" or (kind == "install" and not old)
        for name in self.OMITTED.get(kind, ()):
            del self.fields[name]
        if old:
            self.initial = {name: getattr(old, name) for name in self.fields}
            self.initial["part"] = old.part and old.part.number
            self.fields["why"] = Prose(
                label="Why is it wrong?", help_text="The old values are kept."
            )
            if old.undated:
                self.initial["date"], self.fields["date"].required = None, False

    def clean(self) -> None:
        ages = [self.cleaned_data.get(name) for name in ("tsn", "tso", "tsi")]
        needed = self.kind in ("install", "remove", "inspect") and not self.old
        if needed and ages == [None] * 3 and not self.errors:
            self.add_error("tsn", "Give the unit's age: time since new, overhaul or install.")

    def record(self) -> Record:
        values = {k: v for k, v in self.cleaned_data.items() if k != "why"}
        values = {k: cells.text(v) if isinstance(v, str) else v for k, v in values.items()}
        return Record(**{"kind": self.kind, "part": "", "serial": "", **values})
