"""Starting studies. Pages, the fleet review and commands share this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.db import transaction

from fleet import terms
from fleet.importing import services as imports
from fleet.models import Part, Upload
from fleet.models.uploads import pack
from relweb.core import audit
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.models import User

from ..engine.wording.warnings import Advice
from .choices import settings_of
from .jobs import JobKind
from .models import Study
from .rows import Row, from_table

Choices = Mapping[str, Any]
# Past this many lives or events a study is long enough to keep others waiting.
LARGE = 30_000


def study_part(part: Part, user: User | None, choices: Choices | None = None) -> Study:
    """A new study of the part's records, queued."""
    require(user, Role.PLANNER)
    study = Study(
        title=str(part), note=part.note, part=part, user=user, choices=dict(choices or {})
    )
    return _start(study, part.events.all()[: LARGE + 1].count())


def study_table(
    upload: Upload,
    user: User | None,
    *,
    title: str = "",
    unit: str = "",
    credit: str = "",
    choices: Choices | None = None,
    skip_bad_rows: bool = False,
) -> Study:
    """A new study of an uploaded life table, queued. Raises Refused if the file is not ready."""
    require(user, Role.PLANNER)
    result, report = imports.check_now(upload), upload.report
    if report["blocked"] or not report["life_table"]:
        raise Refused(report["blocked"] or "This file is not set to be read as a life table.")
    if imports.questions(upload):
        raise Refused("Answer the questions about this file first.")
    if report["rejected"] and not skip_bad_rows:
        raise Refused("The file has bad rows. Mend them, or tick the box to go on without them.")
    ((index, reading),) = result.readings.items()
    rows, sheet = from_table(reading), report["sheets"][index]
    facts: dict[str, Any] = {"unit": terms.symbol(sheet["unit"] or unit), "notes": sheet["notes"]}
    if report["rejected"]:
        message = f"Bad rows of the file that were left out: {report['rejected']:,}."
        facts["warnings"] = [asdict(Advice("rows_skipped", message, "Mend them and upload again."))]
    with transaction.atomic():
        upload.state = Upload.State.STUDIED
        upload.save()
        study = Study(
            title=title or upload.name,
            note=credit,
            upload=upload,
            user=user,
            choices=dict(choices or {}),
            facts=facts,
            life_data=pack(rows),
        )
        return _start(study, len(rows))


def study_again(study: Study, user: User | None, choices: Choices) -> Study:
    """A new study with other choices: of the same table, or of the part's records as they
    are now.
    """
    if study.part:
        return study_part(study.part, user, choices)
    require(user, Role.PLANNER)
    copied = {name: getattr(study, name) for name in ("title", "note", "upload", "facts")}
    again = Study(**copied, life_data=study.life_data, user=user, choices=dict(choices))
    return _start(again, len(study.lives))


@transaction.atomic
def exclude(study: Study, user: User, key: str, reason: str) -> Study:
    """A new study without the life, or with it again if there is no reason."""
    if key not in {Row(*row).key for row in study.lives}:
        raise Refused("This study has no such life.")
    exclusions = {**study.choices.get("exclusions", {}), key: reason}
    exclusions = {key: why for key, why in exclusions.items() if why}
    again = study_again(study, user, {**study.choices, "exclusions": exclusions})
    action = "Excluded a life" if reason else "Put a life back"
    audit.record(user, action, again, after={"life": key}, reason=reason)
    return again


@transaction.atomic
def complete(study: Study) -> None:
    """Ask for the charts and detail of a study that has only its verdict."""
    if Study.objects.select_for_update().filter(pk=study.pk, job=None).values_list("pk"):
        _queue(study, len(study.lives))
    study.refresh_from_db(fields=["job"])


@transaction.atomic
def _start(study: Study, size: int) -> Study:
    try:
        settings_of(study.choices, study.facts)
    except ValueError as error:
        raise Refused(str(error)) from None
    study.save()
    _queue(study, size)
    return study


def _queue(study: Study, size: int) -> None:
    job = queueing.draft(
        JobKind.STUDY,
        f"Studying {study.title}",
        study.get_absolute_url(),
        user=study.user,
        queue=Queue.BULK if size > LARGE else Queue.QUICK,
        priority=1,
        study=study.pk,
    )
    study.job = queueing.submit(job)[0]
    study.save(update_fields=["job"])
