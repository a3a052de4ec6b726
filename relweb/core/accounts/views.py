"""Signing in, the first admin, accounts and API tokens."""

import secrets
from pathlib import Path

from axes.utils import reset as unlock
from django.conf import settings
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.db import transaction
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from ...folders import secret
from .. import audit, database
from ..errors import Refused
from ..lists.listing import Column, Listing
from ..models import Token, User
from ..web.pages import form_page, posted
from . import ties
from .access import Request, only
from .forms import AccountForm, FirstAdminForm, NewAccountForm, TokenForm
from .roles import Role
from .tokens import issue_token, revoke_token


def setup_path() -> str | None:
    """The one-time address that creates the first admin, while there is no account."""
    if User.objects.exists():
        return None
    return reverse("setup", args=[secret(Path(settings.DATA_DIR) / "setup-key")])


@login_not_required
def setup(request: HttpRequest, key: str) -> HttpResponse:
    if not secrets.compare_digest(request.path.encode(), (setup_path() or "").encode()):
        raise Http404
    form = FirstAdminForm(posted(request))

    @transaction.atomic
    def save() -> str:
        database.lock("accounts")
        if User.objects.exists():
            raise Refused("The first admin has already been created. Sign in instead.")
        form.instance.is_planner = form.instance.is_reviewer = form.instance.is_admin = True
        user = form.save()
        audit.record(user, "Created the first admin", user)
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return "home"

    return form_page(request, form, save, title="Create the first admin", button="Create")


@only(Role.ADMIN)
def accounts(request: Request) -> HttpResponseBase:
    listing = Listing(
        "accounts",
        User.objects.order_by("username"),
        [
            Column("Account", "username", link=lambda user: reverse("account", args=[user.pk])),
            Column("Name", User.get_full_name),
            Column("Roles", lambda user: user.roles_text),
            Column("Active", "is_active"),
            Column("Last sign-in", "last_login"),
        ],
        search=["username", "first_name", "last_name"],
    )
    return listing.respond(request, title="Accounts", actions=[("Add", reverse("account-new"))])


@only(Role.ADMIN)
def account(request: Request, pk: int | None = None) -> HttpResponse:
    user = get_object_or_404(User, pk=pk) if pk else None
    if user and user.is_superuser:
        # Its roles become ordinary ones, or unticking them here would do nothing.
        user.is_planner = user.is_reviewer = user.is_admin = True
        user.is_superuser = False
    form_class = AccountForm if user else NewAccountForm
    form = form_class(posted(request), instance=user)
    before = audit.snapshot(user, AccountForm.Meta.fields) if user else {}

    @transaction.atomic
    def save() -> str:
        database.lock("accounts")
        saved = form.save()
        if not User.objects.filter(Q(is_admin=True) | Q(is_superuser=True), is_active=True):
            raise Refused("That would leave nobody to manage accounts. Make another admin first.")
        action = ties.CHANGED if user else ties.CREATED
        after = audit.snapshot(saved, AccountForm.Meta.fields)
        audit.record(request.user, action, saved, before=before, after=after)
        return "accounts"

    return form_page(
        request,
        form,
        save,
        title=f"Account {user.username}" if user else "New account",
        done="The account is saved.",
        template="core/account.html",
        account=user,
        tokens=user.tokens.filter(revoked=None) if user else (),
    )


@only(Role.ADMIN)
def reset_password(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    form = SetPasswordForm(user, posted(request))

    @transaction.atomic
    def save() -> str:
        form.save()
        unlock(username=user.username)
        audit.record(request.user, ties.PASSWORD_RESET, user)
        return "accounts"

    title = f"New password for {user.username}"
    return form_page(request, form, save, title=title, done="The password is reset.")


def change_password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, posted(request))

    @transaction.atomic
    def save() -> str:
        update_session_auth_hash(request, form.save())
        audit.record(request.user, "Changed their password", request.user)
        return "profile"

    return form_page(request, form, save, title="Change password", done="Your password is changed.")


def profile(request: Request) -> HttpResponse:
    form, issued = TokenForm(posted(request)), None
    if form.is_valid():
        issued, form = issue_token(request.user, form.cleaned_data["name"]), TokenForm()
    tokens = request.user.tokens.filter(revoked=None)
    context = {"title": "Your account", "form": form, "issued": issued, "tokens": tokens}
    response = render(request, "core/profile.html", context)
    response["Cache-Control"] = "no-store"
    return response


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    revoke_token(token, request.user)
    if token.user == request.user:
        return redirect("profile")
    return redirect("account", token.user_id)
