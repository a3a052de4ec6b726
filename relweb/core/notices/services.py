"""Telling people what they should know."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from ..models import Notice, User


def notify(users: Iterable[User | None], text: str, link: str) -> None:
    """Give each active user one notice, in the caller's transaction. `link` is a path on this site.

    No mail server is contacted here. Whether to mail is settled now, so that setting up mail
    later does not send old notices.
    """
    now = timezone.now()
    Notice.objects.bulk_create(
        Notice(
            user=user,
            text=text,
            link=link,
            created=now,
            mail_due=now if settings.EMAIL_URL and user.email else None,
        )
        for user in dict.fromkeys(users)
        if user and user.is_active
    )


def reviewers(but: User | None = None) -> QuerySet[User]:
    """The active accounts that may decide, without the one whose work it is."""
    found = User.objects.filter(Q(is_reviewer=True) | Q(is_superuser=True), is_active=True)
    return (found.exclude(pk=but.pk) if but else found).order_by("pk")
