"""Forms for grades and ladders."""

from __future__ import annotations

from typing import Any

from django import forms

from relweb.core.web.forms import Numbers, Prose

from ..models import Grade, Ladder


class GradeForm(forms.ModelForm):
    reason = Prose(help_text="Its parts are reviewed again. A lower target waits for a reviewer.")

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
