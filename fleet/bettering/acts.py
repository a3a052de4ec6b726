"""Who did what to the records, when and why."""

from __future__ import annotations

from datetime import date, datetime

from django.urls import reverse
from django.utils import timezone

from relweb.core import audit
from relweb.core.models import AuditEntry, User

from ..ledger.types import Entry
from ..models import Correction, Undoing, Upload
from .types import Act

NO_REASON = "No reason was given."


def act(what: str, who: User | str | None, time: datetime | None, why: str, link: str) -> Act:
    day: date | None = timezone.localdate(time) if time else None
    return Act(what, str(who or audit.NOBODY), day, why or NO_REASON, link)


def audited(what: str, link: str, action: str, why: str = "") -> Act:
    """Return an act from the latest audit entry of that action on the page at `link`."""
    entry = AuditEntry.objects.filter(link=link, action=action).order_by("pk").last()
    if not entry:
        return act(what, "Not known", None, why, link)
    return act(what, entry.actor, entry.time, why or entry.reason, link)


def upload_name(pk: int) -> str:
    return Upload.objects.values_list("name", flat=True).get(pk=pk)


def imported(what: str, upload: int, why: str) -> Act:
    what = f"{what} in the import of {upload_name(upload)}"
    return audited(what, reverse("upload", args=[upload]), "Imported a file", why)


def recorded(what: str, entry: Entry, why: str) -> Act:
    """Return the act that put an event on record."""
    return put_on_record(what, entry.id, entry.upload, why)


def put_on_record(what: str, event: int, upload: int | None, why: str) -> Act:
    link = reverse("event", args=[event])
    if upload:
        return imported(what, upload, why)._replace(link=link)
    by_hand = AuditEntry.objects.filter(link=link).order_by("pk").first()
    if not by_hand:
        return act(what, "Not known", None, why, link)
    return act(f"{what}, entered by hand", by_hand.actor, by_hand.time, why, link)


def corrected(correction: Correction) -> Act:
    if correction.upload_id:
        what = "Replaced by an import"
    else:
        what = "Corrected" if correction.new_id else "Voided"
    link = reverse("event", args=[correction.old_id])
    return act(what, correction.user, correction.time, correction.reason, link)


def undone(undoing: Undoing) -> Act:
    what = f"The import of {upload_name(undoing.upload_id)} was undone"
    link = reverse("upload", args=[undoing.upload_id])
    return act(what, undoing.user, undoing.time, undoing.reason, link)
