"""The forms for setting many parts up at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms

from relweb.core.web.forms import Numbers, Prose

from .. import terms
from ..bulk.wishes import AS_SUGGESTED, grades_by_number
from ..importing.preview.figures import counted
from ..models import Ladder, Part
from ..models.parts import positive

LEAVE = "Leave as it is"
VALUES = ("duty", "grade", "task", "ladder", "interval", "calendar_months")
SECTIONS = {
    "Grade": ["duty", "grade"],
    "Interval": ["unit", "task", "ladder", "interval", "calendar_months"],
}


class BulkForm(forms.Form):
    """The same values for every selected part. A blank leaves a value as it is."""

    duty = forms.ChoiceField(
        label="What they do",
        required=False,
        choices=[("", LEAVE), *Part.Duty.choices],
        help_text="A grade is suggested from this.",
    )
    grade = forms.ChoiceField(
        required=False, help_text="It sets the share of units that must last the interval."
    )
    unit = forms.ChoiceField(
        label="Life unit of the figures",
        required=False,
        help_text="Parts that count another unit are left out.",
    )
    task = forms.ChoiceField(required=False, choices=[("", LEAVE), *terms.TASKS.items()])
    ladder = forms.ModelChoiceField(
        Ladder.objects.none(),
        required=False,
        empty_label=LEAVE,
        help_text="The scheduled checks that an interval can move between.",
    )
    interval = forms.FloatField(
        required=False,
        validators=[positive],
        help_text="The one in force today. Once set, only an approved proposal can lengthen it.",
    )
    calendar_months = forms.IntegerField(
        label="Calendar limit (months)",
        required=False,
        min_value=1,
        max_value=terms.LONGEST_CALENDAR_LIMIT,
        help_text="For “or 24 months, whichever comes first”.",
    )
    ladder_name = forms.CharField(label="Aircraft or engine type", required=False, max_length=100)
    rungs = Numbers(required=False, help_text="The scheduled checks, such as 150, 300, 600.")

    def __init__(self, data: Any, parts: Sequence[Part]) -> None:
        super().__init__(data)
        fields: Any = self.fields
        self.grades = grades_by_number()
        fields["grade"].choices = [
            ("", LEAVE),
            (AS_SUGGESTED, "As suggested for each part"),
            *((number, f"{g}: R at least {g.target:g}") for number, g in self.grades.items()),
        ]
        self.units = Counter(part.unit for part in parts)
        fields["ladder"].queryset = Ladder.objects.filter(unit__in=self.units)
        fields["ladder"].label_from_instance = _ladder_label
        if not fields["ladder"].queryset:
            fields["ladder"].help_text = "There is none for these parts yet. Make one below."
        fields["unit"].choices = [
            ("", "Choose…"),
            *((u, f"{terms.UNITS[u]}: {counted(n, 'part')}") for u, n in self.units.most_common()),
        ]
        if len(self.units) == 1:
            # Sent all the same, so that figures keep their unit if a part's is changed meanwhile.
            (unit,) = self.units
            fields["unit"].widget, fields["unit"].initial = forms.HiddenInput(), unit
            fields["interval"].label = f"Interval ({unit})"
            fields["rungs"].label = f"Rungs ({unit})"

    @property
    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {
            title: [self[name] for name in names if not self[name].is_hidden]
            for title, names in SECTIONS.items()
        }

    def clean_grade(self) -> Any:
        choice = self.cleaned_data["grade"]
        return self.grades[int(choice)] if choice.isdecimal() else choice

    def clean(self) -> None:
        if "unit" in self.errors:
            raise forms.ValidationError("The parts' life unit has changed. Select them again.")
        if self.errors:
            return
        data = self.cleaned_data
        name, rungs, ladder = data["ladder_name"], data["rungs"], data["ladder"]
        if not (self.values() or name or rungs):
            raise forms.ValidationError("Fill in at least one value.")
        if bool(name) != bool(rungs):
            self.add_error("rungs" if name else "ladder_name", "A new ladder needs this too.")
        if name and ladder:
            self.add_error("ladder", "Choose a ladder or make a new one, not both.")
        if (data["interval"] or ladder or name) and not data["unit"]:
            units = " and ".join(self.units)
            raise forms.ValidationError(
                f"These parts count {units}. One interval or ladder cannot serve them all, "
                "so choose the life unit of the figures."
            )
        if ladder and ladder.unit != data["unit"]:
            self.add_error("ladder", f"It is in {ladder.unit}, not {data['unit']}.")
        new = self.new_ladder() if name and rungs else None
        if new and not new.pk and Ladder.objects.filter(name__iexact=name).exists():
            self.add_error("ladder_name", "Another ladder has this name.")

    def values(self) -> dict[str, Any]:
        return {name: value for name in VALUES if (value := self.cleaned_data.get(name))}

    def new_ladder(self) -> Ladder | None:
        """Return the ladder that was typed. It is a stored one if the form was sent twice."""
        data = self.cleaned_data
        if not data["ladder_name"]:
            return None
        typed = Ladder(name=data["ladder_name"], unit=data["unit"], rungs=data["rungs"])
        stored = Ladder.objects.filter(name=typed.name, unit=typed.unit).first()
        return stored if stored and stored.rungs == typed.rungs else typed


class ConfirmForm(forms.Form):
    seal = forms.CharField()
    reason = Prose(required=False)
    skip = forms.BooleanField(required=False)


class ListForm(forms.Form):
    file = forms.FileField(
        label="The edited parts list", help_text="The workbook that you downloaded, saved as xlsx."
    )


def _ladder_label(ladder: Ladder) -> str:
    return f"{ladder} ({Numbers().prepare_value(ladder.rungs)} {ladder.unit})"
