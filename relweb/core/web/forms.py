"""Form rendering, fields that several apps use, and the account forms."""

from __future__ import annotations

import math
import re
from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.forms.renderers import TemplatesSetting

from ..models import User

ACCOUNT_FIELDS = ["first_name", "last_name", "is_planner", "is_reviewer", "is_admin"]


class Renderer(TemplatesSetting):
    form_template_name = "core/fields.html"
    field_template_name = "core/field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class Prose(forms.CharField):
    """A reason or a comment."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 3}), max_length=4000, **options)


class Numbers(forms.CharField):
    """A short list of positive numbers, typed with commas, spaces or slashes between them."""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return ", ".join(f"{number:.10g}" for number in value)
        return value

    def clean(self, value: Any) -> list[float]:
        text = super().clean(value)
        words = [word for word in re.split(r"[\s,;/]+", text) if word]
        # "600, 1,200" must not become 600, 1 and 200.
        if re.search(r"(?<![\d.])\d{1,2},\d{3}(?!\d)", text) and (
            re.search(r"[\s;/]", text) or len(words) == 2 or ",0" in text
        ):
            raise forms.ValidationError("Write thousands without a comma: 600, 1200.")
        try:
            numbers = [float(word) for word in words]
        except ValueError:
            raise forms.ValidationError("Give numbers with commas between them.") from None
        if len(numbers) > 50 or not all(0 < number < math.inf for number in numbers):
            raise forms.ValidationError("Give up to 50 numbers, each above 0.")
        return sorted(set(numbers))


class ReasonForm(forms.Form):
    reason = Prose(help_text="Kept in the audit trail.")


class FirstAdminForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name"]


class NewAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", *ACCOUNT_FIELDS]


class AccountForm(forms.ModelForm):
    class Meta:
        model = User
        fields = [*ACCOUNT_FIELDS, "is_active"]
        help_texts = {"is_active": "Untick to end this account's sign-ins and API tokens."}


class TokenForm(forms.Form):
    name = forms.CharField(label="What will use it?", max_length=100)
