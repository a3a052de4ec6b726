"""The forms of a study."""

from __future__ import annotations

from datetime import date
from typing import Any

from django import forms

from fleet import terms
from fleet.importing.forms import UploadForm
from fleet.models import Grade
from relweb.core.web.forms import DateInput, Numbers

from ...engine.estimation.fitting import METHODS
from ...engine.families import LABELS
from ...engine.uncertainty.bounds import KINDS
from ..choices import settings_of
from ..models import Study
from ..parameters import parse_parameters, show_parameters


class ParametersField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return show_parameters(value) if isinstance(value, dict) else value

    def clean(self, value: Any) -> dict[str, float]:
        try:
            return parse_parameters(super().clean(value))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def _number(label: str, help_text: str = "", least: float = 1e-9) -> forms.FloatField:
    field = forms.FloatField(label=label, help_text=help_text, required=False, min_value=least)
    field.widget.attrs["min"] = 0
    return field


class NamingForm(forms.Form):
    title = forms.CharField(
        required=False, max_length=200, help_text="By default, the file's name."
    )
    unit = forms.ChoiceField(
        label="Ages are in",
        choices={**terms.UNITS, "": "Some other unit"},
        required=False,
        initial="hours",
        help_text="Used only if the header names no unit.",
    )


class TableForm(UploadForm, NamingForm):
    field_order = ["file", "text", "title", "unit"]


class CheckedTableForm(NamingForm):
    skip = forms.BooleanField(label="Go on without the bad rows", required=False)


class ChoicesForm(forms.Form):
    family = forms.ChoiceField(choices={"": "Best fit", **LABELS}, required=False)
    method = forms.ChoiceField(choices=METHODS, required=False)
    mode = forms.ChoiceField(label="Failure mode", required=False)
    group = forms.ChoiceField(required=False)
    date_from = forms.DateField(label="Records from", widget=DateInput(), required=False)
    date_to = forms.DateField(label="Records up to", widget=DateInput(), required=False)
    target = forms.TypedChoiceField(label="Grade", coerce=float, required=False, empty_value=None)
    interval = _number("Present interval")
    ladder = Numbers(required=False, help_text="Such as 150, 300, 600.")
    yearly_use = _number("Fleet use a year", "All units together.")
    cost_ratio = _number("Cost ratio", "A failure's cost over a planned task's.")
    bounds = forms.ChoiceField(choices=KINDS, required=False)
    confidence = forms.TypedChoiceField(
        choices={"0.9": "90%", "0.8": "80%", "0.95": "95%", "0.99": "99%"},
        coerce=float,
        required=False,
        help_text="Two-sided. The review always uses one-sided 95%.",
    )
    shape = _number("Known Weibull shape", "Weibayes, for parts that rarely fail.")
    shape_source = forms.CharField(label="Source of that shape", required=False, max_length=500)
    threshold = _number("Threshold", "An age before which nothing can fail.", 0)
    given = ParametersField(
        label="Given parameters", required=False, help_text="Such as shape=2, scale=700."
    )
    inspection_ages = Numbers(
        required=False, help_text="Failures just before them become intervals."
    )

    def __init__(self, data: Any, study: Study) -> None:
        super().__init__(data, initial=study.choices)
        self.study = study
        fields: dict[str, Any] = self.fields
        labels = (study.result or {}).get("labels", {})
        for name in ("mode", "group"):
            names = {*labels.get(f"{name}s", ()), study.choices.get(name)} - {None, ""}
            fields[name].choices = [("", "All"), *((label, label) for label in sorted(names))]
            if not names:
                del fields[name]
        grades = {str(g.target): f"{g}: R at least {g.target:g}" for g in Grade.objects.all()}
        if kept := study.choices.get("target"):
            grades.setdefault(str(kept), f"R at least {kept:g}")
        fields["target"].choices = [("", "No review"), *grades.items()]
        unwanted = ("target", "interval", "ladder") if study.part_id else ("date_from", "date_to")
        for name in unwanted:
            del fields[name]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("shape") and not data.get("shape_source"):
            self.add_error("shape_source", "Say where the shape comes from.")
        if (data.get("date_from") or date.min) > (data.get("date_to") or date.max):
            self.add_error("date_to", "The range ends before it starts.")
        review = [bool(data.get(name)) for name in ("target", "interval", "ladder")]
        if self.errors:
            return
        if any(review) and not all(review):
            raise forms.ValidationError(
                "A review needs a grade, the present interval and a ladder."
            )
        try:
            settings_of(self.choices(), self.study.facts)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def choices(self) -> dict[str, Any]:
        """The choices to store: those that are neither empty nor the default."""
        values = {**self.study.choices, **self.cleaned_data}
        defaults = {"method": "mle", "bounds": "corrected", "confidence": 0.9}
        return {
            name: value.isoformat() if isinstance(value, date) else value
            for name, value in values.items()
            if value not in (None, "", [], {}, defaults.get(name))
        }


class QueryForm(forms.Form):
    percent = forms.FloatField(
        label="Age by which this % fail", required=False, min_value=1e-6, max_value=99.9999
    )
    age = forms.FloatField(
        label="Reliability at this age", required=False, min_value=0, max_value=1e15
    )
