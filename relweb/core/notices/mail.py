"""Copying notices to e-mail, in a job. A notice stays due until the mail server has taken it."""

from __future__ import annotations

import smtplib
import threading
import time
from datetime import timedelta
from queue import Empty, SimpleQueue

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from .. import database
from ..jobs import queueing
from ..jobs.queues import Queue
from ..jobs.running import Attempt
from ..models import Job, Notice

KIND = "mail"
# The subject is fixed, so that nothing that a user typed reaches a header.
SUBJECT = "A notice from Relweb"
FIRST_WAIT, LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=1)
LATE = timedelta(minutes=15)
# Seconds after which a job starts no more messages, and gives its worker back.
TURN = 2.0
# These concern one message. Any other error is taken to concern the server.
OF_ONE_MESSAGE = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def unsent() -> QuerySet[Notice]:
    return Notice.objects.filter(mail_due__isnull=False)


def stuck() -> QuerySet[Notice]:
    """The notices whose mail has failed, or has waited too long for a worker."""
    return unsent().filter(~Q(mail_error="") | Q(created__lt=timezone.now() - LATE))


def queue_mail() -> None:
    """Queue the one mail job, if mail is due."""
    if not (settings.EMAIL_URL and _due().exists()):
        return
    with transaction.atomic():
        database.lock(KIND)
        if not Job.objects.filter(kind=KIND, state__in=Job.ACTIVE).exists():
            # It goes behind all other work, and never to the workers that people wait for.
            link = reverse("unsent-mail")
            queueing.submit(
                queueing.draft(KIND, "Sending mail", link, queue=Queue.BULK, priority=-2)
            )


def run(attempt: Attempt) -> None:
    """Send the mail that is due. This is the job's handler."""
    end = time.monotonic() + TURN
    # Those that have failed least go first, so that one bad message cannot hold up the rest.
    for notice in _due().select_related("user").order_by("mail_failures", "pk")[:200]:
        attempt.progress(0, "Sending")
        if not _deliver(notice) or time.monotonic() > end:
            break
    attempt.end(Job.State.DONE)


def _due() -> QuerySet[Notice]:
    return Notice.objects.filter(mail_due__lte=timezone.now())


def _deliver(notice: Notice) -> bool:
    """Try one notice, and store the outcome. Returns whether the server is worth another try."""
    row = Notice.objects.filter(pk=notice.pk)
    if not (notice.user.is_active and notice.user.email):
        row.update(mail_due=None, mail_error="")
        return True
    error = _send(_message(notice))
    now = timezone.now()
    if error is None:
        row.update(mail_due=None, mailed=now, mail_error="")
        return True
    cause = f"{type(error).__name__}: {error}".replace("\0", "")[:500]
    wait = min(FIRST_WAIT * 2 ** min(notice.mail_failures, 10), LONGEST_WAIT)
    row.update(mail_due=now + wait, mail_failures=notice.mail_failures + 1, mail_error=cause)
    if isinstance(error, OF_ONE_MESSAGE):
        return True
    _due().update(mail_due=now + FIRST_WAIT, mail_error=cause)
    return False


def _message(notice: Notice) -> EmailMessage:
    path = notice.link or reverse("notices")
    where = f"{settings.PUBLIC_URL}{path}" if settings.PUBLIC_URL else f"In Relweb, open {path}"
    body = f"{notice.text}\n\n{where}\n"
    headers = {"Auto-Submitted": "auto-generated"}
    return EmailMessage(SUBJECT, body, to=[notice.user.email], headers=headers)


def _send(message: EmailMessage) -> Exception | None:
    """Return what kept the message from being sent, or None if it was sent.

    The socket's timeout starts again with each byte, so a thread bounds the whole exchange.
    """
    outcome: SimpleQueue[Exception | None] = SimpleQueue()

    def send() -> None:
        try:
            message.send()
        except Exception as error:
            outcome.put(error)
        else:
            outcome.put(None)

    threading.Thread(target=send, daemon=True).start()
    try:
        return outcome.get(timeout=settings.EMAIL_TIMEOUT)
    except Empty:
        return TimeoutError(f"The mail server took more than {settings.EMAIL_TIMEOUT:g} seconds.")
