"""The forms for accounts and API tokens."""

from django import forms
from django.contrib.auth.forms import UserCreationForm

from ..models import User

ACCOUNT_FIELDS = ["first_name", "last_name", "email", "is_planner", "is_reviewer", "is_admin"]


class FirstAdminForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email"]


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
