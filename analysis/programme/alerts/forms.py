"""The forms of levels and alerts. The services hold the rules."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from relweb.core.models import User
from relweb.core.web.forms import DateInput, Prose

from .level_sets import USUAL_BASELINE
from .models import METHODS


def possible_owners() -> QuerySet[User]:
    has_role = Q(is_planner=True) | Q(is_reviewer=True) | Q(is_admin=True) | Q(is_superuser=True)
    return User.objects.filter(has_role, is_active=True).order_by("username")


class LevelSetForm(forms.Form):
    starts = forms.DateField(
        label="First month",
        input_formats=["%Y-%m"],
        widget=forms.DateInput({"placeholder": "YYYY-MM"}, format="%Y-%m"),
        help_text="As YYYY-MM. The levels stand for 12 months from then. A month that has "
        "already begun under another level keeps that level.",
        error_messages={"invalid": "Write the month as YYYY-MM, such as 2025-01."},
    )
    baseline_months = forms.IntegerField(
        initial=USUAL_BASELINE,
        help_text="The months before the first month that the levels are set from. "
        "Only complete months count, and a level needs 12.",
    )
    method = forms.ChoiceField(
        choices=list(METHODS.items()),
        help_text="Use the method that your authority approved. The default gives the fewest "
        "false alerts.",
    )
    factor = forms.FloatField(
        required=False,
        help_text="The multiple of the mean (1.3 if blank), or the number of standard "
        "deviations (2 if blank).",
    )
    keep_lower = forms.BooleanField(
        label="Keep the old level where the new one would be higher",
        required=False,
        help_text="A slow rise then cannot raise the level year after year.",
    )
    only_lacking = forms.BooleanField(
        label="Only parts and chapters that have no level for the first month", required=False
    )

    def __init__(self, data: Any, *, single: bool, **options: Any) -> None:
        super().__init__(data, **options)
        if single:
            del self.fields["only_lacking"]


class ProposeForm(forms.Form):
    reason = Prose(required=False, help_text="Needed if a level is higher or a baseline is rising.")


class DecideForm(forms.Form):
    decision = forms.ChoiceField(choices=[("approve", "Approve"), ("reject", "Reject")])
    comment = Prose(required=False, help_text="Needed to reject.")


class OwnerForm(forms.Form):
    owner = forms.ModelChoiceField(possible_owners())


class FindingForm(forms.Form):
    finding = Prose(help_text="What caused the removals, or why you hold that nothing did.")


class ActionForm(OwnerForm):
    field_order = ["text"]
    text = Prose(label="What is to be done")
    due = forms.DateField(label="Due date", widget=DateInput())


class DoneForm(forms.Form):
    done = forms.DateField(
        label="Date done",
        widget=DateInput(),
        help_text="The day from which it could affect removals. The rate is compared around it.",
    )
    note = Prose(required=False)


class CloseForm(forms.Form):
    comment = Prose(help_text="Why the alert can be closed.")
    seen = forms.CharField(widget=forms.HiddenInput)


class ConfirmForm(forms.Form):
    """It has only its button."""
