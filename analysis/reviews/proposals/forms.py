"""The forms for a proposal and for a decision on it."""

from __future__ import annotations

import math
from typing import Any

from django import forms
from django.utils import timezone

from relweb.core.web.forms import DateInput, Prose

from ...engine.decisions.policy import Task
from ..models import Proposal
from .workflow import FIELDS, Decision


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
        if proposal.pk:
            initial = {name: getattr(proposal, name) for name in FIELDS}
        else:
            initial = dict(advised)
        initial["first_interval"] = float(initial["first_interval"] or initial["interval"])
        initial["interval"] = float(initial["interval"])
        super().__init__(data, initial=initial)
        in_force = {
            "interval": policy["interval"],
            "first_interval": policy["first_interval"] or policy["interval"],
        }
        limit = policy["limit"] or math.inf
        for name, advice in advised.items():
            notes = {advice: " (recommended)", in_force[name]: " (in force)"}
            ages = sorted(age for age in {*policy["ladder"], in_force[name]} if age <= limit)
            field: Any = self.fields[name]
            field.choices = [
                (str(float(age)), f"{age:,.10g} {unit}{notes.get(age, '')}") for age in ages
            ]
        if policy["task"] != Task.INSPECTION:
            del self.fields["first_interval"]


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={decision.value: decision.value for decision in Decision})
    checksum = forms.CharField(widget=forms.HiddenInput)
    comment = Prose()
    effective = forms.DateField(
        label="Effective date, if approved",
        widget=DateInput(),
        initial=timezone.localdate,
        required=False,
    )

    def __init__(self, data: Any, checksum: str, shortening: Proposal | None) -> None:
        super().__init__(data, initial={"checksum": checksum})
        self.shortening = shortening
        if shortening and shortening.change:
            self.fields["drop_shortening"] = forms.BooleanField(
                label="Drop the approved shortening",
                help_text=f"{shortening} is to take effect on {shortening.change.effective}. "
                "Approving this proposal drops it.",
                required=False,
            )

    def clean_drop_shortening(self) -> int | None:
        ticked = self.cleaned_data["drop_shortening"]
        return self.shortening.pk if ticked and self.shortening else None


class CancelAnswerForm(forms.Form):
    agree = _yes_or_no("Cancel the shortening?")
    agree.required = True
    comment = Prose()
