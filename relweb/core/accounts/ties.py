"""Whether a second person's account was lately in the first person's hands."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from ..models import AuditEntry, User

LATELY = timedelta(days=7)
CREATED, CHANGED, PASSWORD_RESET = "Created an account", "Changed an account", "Reset a password"


def recent_ties(approver: User, author: User, at: datetime | None = None) -> list[str]:
    """Return a sentence for each hold that the author took on the approver's account lately.

    It looks at the seven days before `at`, which is now unless it is given.
    """
    at, name = at or timezone.now(), approver.username
    entries = AuditEntry.objects.filter(
        # A person's name can be edited. The username cannot, and it has no brackets.
        Q(subject=name) | Q(subject__endswith=f" ({name})"),
        actor=author.username,
        action__in=(CREATED, CHANGED, PASSWORD_RESET),
        time__range=(at - LATELY, at),
    )
    return [
        f"{author.username} {deed} on {timezone.localdate(entry.time)}."
        for entry in entries.order_by("pk")
        if (deed := _deed(entry, name))
    ]


def with_ties(comment: str, approver: User, author: User) -> str:
    """Return an approval's comment, followed by any hold that the author has on the approver."""
    ties = recent_ties(approver, author)
    return f"{comment}\nNoted by Relweb: {' '.join(ties)}" if ties else comment


def _deed(entry: AuditEntry, name: str) -> str:
    if entry.action == CREATED:
        return f"created the account {name}"
    if entry.action == PASSWORD_RESET:
        return f"reset the password of {name}"
    if entry.after.get("reviewer"):
        return f"made {name} a reviewer"
    if entry.after.get("active"):
        return f"made the account {name} active again"
    return ""
