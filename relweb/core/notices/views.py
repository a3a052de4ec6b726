"""A person's notices and e-mail address, and the admin's list of unsent mail."""

from django import forms
from django.conf import settings
from django.db import transaction
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.http import require_POST

from .. import audit
from ..accounts.access import Request, only
from ..accounts.roles import Role
from ..errors import Refused
from ..lists.listing import Column, Listing
from ..templatetags.display import badge
from ..web.pages import form_page, posted
from . import mail


class AddressForm(forms.Form):
    email = forms.EmailField(
        label="E-mail address",
        max_length=254,
        required=False,
        help_text="Leave it empty to get notices in Relweb only.",
    )


class ReadForm(forms.Form):
    # The newest notice that the page showed. One that came after it stays unread.
    newest = forms.IntegerField(min_value=0)


def notice_list(request: Request) -> HttpResponseBase:
    user = request.user
    newest = user.notices.order_by("-pk").values_list("pk", flat=True).first() or 0
    listing = Listing(
        "notices",
        user.notices.filter(pk__lte=newest).order_by("-pk"),
        [
            Column("When", "created"),
            Column(
                "State",
                lambda notice: "Read" if notice.read else "New",
                show=lambda notice: "Read" if notice.read else badge("warn", "New"),
            ),
            Column("Notice", "text", link=lambda notice: notice.link),
        ],
        search=["text"],
        empty="Work that waits for you, and decisions on your own work, will appear here.",
    )
    unread = user.unread_notices
    lead = f"You have {unread or 'no'} new notice{pluralize(unread)}."
    if settings.EMAIL_URL and not user.email:
        lead += " To get notices by e-mail too, add an address to your account."
    return listing.respond(
        request, "core/notices.html", title="Notices", lead=lead, unread=unread, newest=newest
    )


@require_POST
def mark_read(request: Request) -> HttpResponse:
    form = ReadForm(request.POST)
    if not form.is_valid():
        raise Refused("Open your notices, and mark them as read there.")
    shown = request.user.notices.filter(read=None, pk__lte=form.cleaned_data["newest"])
    shown.update(read=timezone.now())
    return redirect("notices")


def change_address(request: Request) -> HttpResponse:
    user = request.user
    form = AddressForm(posted(request), initial={"email": user.email})

    @transaction.atomic
    def save() -> str:
        before = audit.snapshot(user, ["email"])
        user.email = form.cleaned_data["email"]
        user.save(update_fields=["email"])
        after = audit.snapshot(user, ["email"])
        audit.record(user, "Changed their e-mail address", user, before=before, after=after)
        return "profile"

    return form_page(request, form, save, title="E-mail address", done="Your address is saved.")


@only(Role.ADMIN)
def unsent_mail(request: Request) -> HttpResponseBase:
    listing = Listing(
        "unsent mail",
        mail.unsent().select_related("user").order_by("pk"),
        [
            Column("Written", "created"),
            Column("Account", "user__username"),
            Column("Address", "user__email"),
            Column("Failed tries", "mail_failures", numeric=True),
            Column("Next try", "mail_due"),
            Column("Last error", "mail_error"),
        ],
        search=["user__username", "user__email", "mail_error"],
        empty="No mail is waiting.",
    )
    if not settings.EMAIL_URL:
        lead = "Relweb sends no mail, because EMAIL_URL is not set."
    elif count := mail.stuck().count():
        lead = (
            f"Mail is stuck for {count:,} notice{pluralize(count)}. Relweb will keep trying. "
            "Check the mail server, the address and the workers."
        )
    else:
        lead = "No mail is stuck."
    return listing.respond(request, title="Unsent mail", lead=lead)
