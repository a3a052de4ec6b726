"""The automatic review: every part whose records or policy changed is reviewed again, as
its own job.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import F, Q

from fleet.ledger import store
from fleet.models import Part
from fleet.revisions import RECORDS, outdate
from relweb import __version__
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.errors import Refused
from relweb.core.jobs import broker, queueing
from relweb.core.jobs.running import Attempt
from relweb.core.models import Job, User

from ...studies import services as studies
from ...studies.choices import described
from ...studies.models import Study
from ..models import Verdict
from ..schedule import due
from .monitoring import Monitor

# Urgencies: a missed target, then what nobody has judged, then the rest by their shortfall.
MISSES, UNJUDGED = 1000.0, 100.0


def request_outdated() -> list[Job]:
    """Queue one job for each part that needs a review and has none coming."""
    asked = Q(verdict__requested=F("revision"), verdict__requested_version=__version__)
    if not Part.objects.exclude(asked).exists():
        return []
    with transaction.atomic():
        database.lock("reviews")
        parts = list(Part.objects.exclude(asked))
        Verdict.objects.bulk_create(
            [Verdict(part=p, urgency=UNJUDGED) for p in parts], ignore_conflicts=True
        )
        verdicts = Verdict.objects.select_related("job").in_bulk(
            [p.pk for p in parts], field_name="part_id"
        )
        jobs = []
        for part in parts:
            verdict = verdicts[part.pk]
            verdict.requested, verdict.requested_version = part.revision, __version__
            # A job that is still waiting will read the part as it is when its turn comes.
            waiting = Job.objects.select_for_update().filter(
                pk=verdict.job_id or 0, state=Job.State.QUEUED
            )
            if not (verdict.job and verdict.job.active and waiting.values_list("pk")):
                title, link = f"Reviewing {part}", part.get_absolute_url()
                verdict.job = queueing.draft("review", title, link, queue=broker.BULK, part=part.pk)
                jobs.append(verdict.job)
        queueing.submit(*jobs)
        Verdict.objects.bulk_update(
            verdicts.values(), ["requested", "requested_version", "job"], 200
        )
    return jobs


def run(attempt: Attempt, part: int) -> None:
    subject = Part.objects.select_related("grade", "ladder", "verdict").get(pk=part)
    ledger = store.ledger_of(subject)
    rates = store.fitted_use(subject, ledger)
    study = Study(
        title=str(subject), note=subject.note, part=subject, choices=subject.verdict.choices
    )
    refusal = None
    try:
        studies.freeze(study, subject, ledger)
        studies.work_out(study, attempt.progress, brief=True)
    except Refused as error:
        # Standing choices can stop applying. The due list must be kept up all the same.
        refusal = error
    rate_alert = bool(Monitor(subject, ledger).alerts)

    def still_current() -> bool:
        same = Part.objects.select_for_update(no_key=True).filter(
            pk=part, revision=subject.revision
        )
        return bool(same.values_list("pk"))

    def keep_derived() -> None:
        store.keep(subject, ledger, rates)
        due.keep(subject, ledger, rates)

    if refusal:
        with transaction.atomic():
            if still_current():
                keep_derived()
        raise refusal
    with attempt.finishing():
        # If the part has changed meanwhile, another job is on its way.
        if still_current():
            keep_derived()
            study.save()
            Verdict.objects.filter(part=subject).update(
                study=study,
                revision=subject.revision,
                version=__version__,
                rate_alert=rate_alert,
                **_figures(study.result or {}),
            )


@transaction.atomic
def set_standing_choices(part: Part, choices: Mapping[str, Any], user: User, reason: str) -> None:
    """Use a planner's choices, such as a known shape or an exclusion, in every later review."""
    require(user, "planner")
    if choices.get("date_to") or choices.get("mode") or choices.get("group"):
        raise Refused(
            "The fleet review covers every failure of every unit, up to the latest records."
        )
    database.lock(RECORDS)
    verdict, _ = Verdict.objects.get_or_create(part=part, defaults={"urgency": UNJUDGED})
    Verdict.objects.filter(pk=verdict.pk).update(choices=dict(choices))
    outdate(Part.objects.filter(pk=part.pk))
    before, after = ({"choices": described(c)} for c in (verdict.choices, choices))
    audit.record(
        user, "Set a part's review choices", part, before=before, after=after, reason=reason
    )


def _figures(result: Mapping[str, Any]) -> dict[str, Any]:
    review = result["review"] or {}
    policy = review.get("policy", {})
    rung: dict[str, Any] = next(
        (r for r in review.get("rungs", ()) if r["interval"] == policy["interval"]), {}
    )
    value = rung.get("value")
    values = [v for v in (value, (review.get("first") or {}).get("value")) if v is not None]
    shortfall = (1 - min(values)) / (1 - policy["target"]) if values else None
    judged = review.get("action") not in (None, "insufficient_data")
    if shortfall is not None and (review["alert"] or (judged and shortfall > 1)):
        urgency = MISSES + shortfall
    elif judged:
        urgency = shortfall or 0.0
    else:
        urgency = UNJUDGED + min(shortfall or 0, UNJUDGED) if review else UNJUDGED / 2
    return {
        "action": review.get("action", ""),
        "interval": review["interval"] if judged else None,
        "first_interval": review.get("first_interval"),
        "meets_target": review.get("meets_target"),
        "alert": review.get("alert", False),
        "family": result["selected"] or "",
        "failures": result["data"]["failures"],
        "reliability": value,
        "lower": rung.get("lower"),
        "upper": rung.get("upper"),
        "warnings": len(result["warnings"]),
        "shortfall": shortfall,
        "urgency": urgency,
    }
