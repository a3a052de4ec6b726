"""Form rendering, and the fields that several apps use."""

from __future__ import annotations

import math
import re
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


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
        if _has_thousands_comma(text, words):
            raise forms.ValidationError("Write thousands without a comma: 600, 1200.")
        try:
            numbers = [float(word) for word in words]
        except ValueError:
            raise forms.ValidationError("Give numbers with commas between them.") from None
        if len(numbers) > 50 or not all(0 < number < math.inf for number in numbers):
            raise forms.ValidationError("Give up to 50 numbers, each above 0.")
        return sorted(set(numbers))


def _has_thousands_comma(text: str, words: list[str]) -> bool:
    """Whether a comma seems to mark thousands: "600, 1,200" must not become 600, 1 and 200."""
    if not re.search(r"(?<![\d.])\d{1,2},\d{3}(?!\d)", text):
        return False
    other_separators = re.search(r"[\s;/]", text) is not None
    return other_separators or len(words) == 2 or ",0" in text


class ReasonForm(forms.Form):
    reason = Prose(help_text="Kept in the audit trail.")
