"""A scenario as a form. It is checked by the same code as a TOML file."""

from __future__ import annotations

import csv
import io
import re
from typing import Any

from django import forms

from relweb.core.web.forms import DateInput, Numbers

from ..engine.families import LABELS
from ..studies.pages.forms import ParametersField
from .spec import MOST_MODES, PARAMETERS, BadScenario, Spec

UNIT_COLUMNS = ("age", "count", "usage_per_month", "joins", "retires", "name", "calendar_age")
SECTIONS = {
    "spares": ("fill_rate", "turnaround_months", "scrap_rate"),
    "shutdown": (
        "engines_per_aircraft",
        "hours_per_flight",
        "months",
        "safe_landing",
        "catastrophic_share",
        "failures",
    ),
}


def _optional(label: str, help_text: str = "", **more: Any) -> forms.FloatField:
    return forms.FloatField(label=label, help_text=help_text, required=False, **more)


class ModeForm(forms.Form):
    name = forms.CharField(max_length=200)
    distribution = forms.ChoiceField(choices=LABELS, initial="weibull")
    parameters = ParametersField(widget=forms.TextInput({"placeholder": "shape=2, scale=700"}))
    replace_at = _optional("Replace at")
    calendar_months = forms.IntegerField(label="Calendar limit (months)", required=False)
    planned_cost = _optional("Planned cost")
    failure_cost = _optional("Failure cost")


ModeFormSet = forms.formset_factory(
    ModeForm, extra=1, can_delete=True, max_num=MOST_MODES, validate_max=True
)


class ScenarioForm(forms.Form):
    name = forms.CharField(max_length=200)
    months = forms.IntegerField(initial=36)
    unit = forms.CharField(label="Unit of age", initial="h", required=False, max_length=20)
    usage_per_month = forms.CharField(
        label="Use per unit a month", help_text="One number, 12 that repeat, or one for each month."
    )
    units = forms.CharField(
        widget=forms.Textarea({"rows": 6, "class": "cells", "placeholder": "10, 10\n0, 4, 25, 13"}),
        help_text="One line for like units: age, count, own monthly use, month of joining, "
        "month of retiring, name, calendar age in months. Only the age is needed.",
    )
    what_if = Numbers(
        label="What if", required=False, help_text="Other replacement ages for the first mode."
    )
    runs = forms.IntegerField(required=False, help_text="By default 1,000 to 10,000.")
    seed = forms.IntegerField(required=False)
    spares_fill_rate = _optional(
        "Fill rate", "The share of demands met from the shelf.", initial=0.95
    )
    spares_turnaround_months = _optional("Repair turnaround (months)", initial=2)
    spares_scrap_rate = _optional("Scrap rate", "From 0 to 1.", initial=0)
    shutdown_engines_per_aircraft = _optional(
        "Engines per aircraft", "Leave empty for no shutdown risk."
    )
    shutdown_hours_per_flight = _optional("Hours per flight")
    shutdown_months = _optional("Over months")
    shutdown_safe_landing = _optional("Chance of a safe landing", "With all engines out.")
    shutdown_catastrophic_share = _optional("Catastrophic share", "Of single failures.")
    shutdown_failures = _optional("Failures", "To use in place of the forecast count.")

    def __init__(self, data: Any, spec: Spec | None) -> None:
        initial, modes = _initial(spec) if spec else ({}, [])
        super().__init__(data, initial=initial)
        self.modes = ModeFormSet(data, initial=modes, prefix="modes")
        self.compares = "what_if" in (spec or {})

    @property
    def sections(self) -> dict[str, list[forms.BoundField]]:
        grouped = {
            key: [self[f"{key}_{name}"] for name in names] for key, names in SECTIONS.items()
        }
        return {"fleet": [f for f in self if f.name.partition("_")[0] not in SECTIONS], **grouped}

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.modes.is_valid()])

    def clean_usage_per_month(self) -> float | list[float]:
        text = self.cleaned_data["usage_per_month"]
        try:
            values = [float(word) for word in re.split(r"[\s,;]+", text) if word]
        except ValueError:
            raise forms.ValidationError("Give numbers with commas between them.") from None
        return values[0] if len(values) == 1 else values

    def clean_units(self) -> list[dict[str, Any]]:
        text, units = self.cleaned_data["units"], []
        lines = [line for line in text.splitlines() if line.strip()]
        for number, line in enumerate(lines, 1):
            try:
                row = next(
                    csv.reader(
                        [line], delimiter="\t" if "\t" in line else ",", skipinitialspace=True
                    )
                )
                cells = {k: v.strip() for k, v in zip(UNIT_COLUMNS, row, strict=False) if v.strip()}
                # "1,200" is an age with a thousands separator, or 200 units of age 1.
                if len(row) > len(UNIT_COLUMNS) or re.match(r"\s*\d{1,3},\d{3}(?!\d)", line):
                    raise ValueError
                units.append({k: v if k == "name" else float(v) for k, v in cells.items()})
            except (ValueError, csv.Error):
                raise forms.ValidationError(
                    f"Line {number} is unclear. Put a comma and a space between numbers, "
                    "and none inside."
                ) from None
        return units

    def spec(self) -> Spec:
        """The cleaned form as a TOML file would have it."""
        data = {k: v for k, v in self.cleaned_data.items() if v not in (None, "", [])}
        for section, names in SECTIONS.items():
            table = {
                name: data.pop(f"{section}_{name}") for name in names if f"{section}_{name}" in data
            }
            if table:
                data[section] = table
        if self.compares:
            data.setdefault("what_if", [])
        data["modes"] = []
        for form in self._kept():
            mode = {**form.cleaned_data.pop("parameters"), **form.cleaned_data}
            data["modes"].append({k: v for k, v in mode.items() if v is not None and k != "DELETE"})
        return data

    def show_faults(self, error: BadScenario) -> None:
        """Put each fault beside the field that it is about."""
        kept = self._kept()
        for path, message in error.faults[:30]:
            table, index, key = re.fullmatch(r"(\w*)(?:\[(\d+)\])?\.?(.*)", path).groups()  # type: ignore[union-attr]
            if table == "modes" and index:
                form = kept[int(index) - 1]
                form.add_error(
                    key if key in form.fields else "parameters", f"{key} {message}".strip()
                )
            elif table == "units" and index:
                self.add_error("units", f"Line {index}: {key} {message}.")
            elif (name := f"{table}_{key}".rstrip("_")) in self.fields:
                self.add_error(name, f"{message[0].upper()}{message[1:]}.")
            else:
                self.add_error(None, f"{path}: {message}")

    def _kept(self) -> list[Any]:
        """The forms of the modes that are filled in and not deleted."""
        return [f for f in self.modes if f.cleaned_data and not f.cleaned_data.get("DELETE")]


def _initial(spec: Spec) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The initial values of the form, and of its modes."""
    lines = []
    for units in spec["units"]:
        cells = [_cell(units.get(key, "")) for key in UNIT_COLUMNS]
        lines.append(", ".join(cells).rstrip(", "))
    usage = spec["usage_per_month"]
    initial = {
        **{key: value for key, value in spec.items() if key not in (*SECTIONS, "modes")},
        **{f"{key}_{name}": value for key in SECTIONS for name, value in spec.get(key, {}).items()},
        "units": "\n".join(lines),
        "usage_per_month": ", ".join(map(_cell, usage if isinstance(usage, list) else [usage])),
    }
    modes = [{**m, "parameters": {k: m[k] for k in PARAMETERS if k in m}} for m in spec["modes"]]
    return initial, modes


def _cell(value: Any) -> str:
    """A value as one CSV cell."""
    if not isinstance(value, str):
        return f"{value:.12g}"
    buffer = io.StringIO()
    csv.writer(buffer).writerow([" ".join(value.split()), ""])
    return buffer.getvalue().rstrip().removesuffix(",")


class TomlForm(forms.Form):
    file = forms.FileField(label="Scenario file", help_text="TOML, as a saved scenario downloads.")


class BacktestForm(forms.Form):
    cut = forms.DateField(label="Fit on the records up to", widget=DateInput())
