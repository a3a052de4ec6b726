from django import forms

from relweb.core.web.forms import Prose


class MonthInput(forms.DateInput):
    input_type = "month"


class MonthForm(forms.Form):
    month = forms.DateField(
        input_formats=["%Y-%m"],
        widget=MonthInput({"placeholder": "YYYY-MM"}, "%Y-%m"),
        error_messages={"invalid": "Write the month as YYYY-MM."},
        help_text="The report is built from the records. Nothing else needs to be typed.",
    )


class IssueForm(forms.Form):
    checksum = forms.CharField(widget=forms.HiddenInput)
    comment = Prose(required=False, help_text="Printed on the report, with your name.")
