"""The automatic review: a job for each part whose records or policy have changed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import Count, F, Q

from fleet.ledger import store
from fleet.ledger.types import Ledger
from fleet.models import Event, Part
from fleet.revisions import RECORDS, outdate
from fleet.terms import EventKind
from relweb import __version__
from relweb.core import audit, database
from relweb.core.accounts.access import require
from relweb.core.accounts.roles import Role
from relweb.core.errors import Refused
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt
from relweb.core.models import Job, User
from relweb.core.staging.turns import Turns

from ...forecasts.spares import keeping as spares
from ...studies import running as studies
from ...studies.choices import described
from ...studies.made_better import weigh
from ...studies.made_better_wording import misses
from ...studies.models import Study
from .. import registers
from ..jobs import JobKind
from ..models import Verdict
from ..schedule import due
from ..trials import progress as trials
from .changes import before_upgrade, is_unproven_extension
from .figures import UNJUDGED, figures_of
from .monitoring import Monitor
from .new_rules import apply_new_rules
from .overview.figures import overview_figures

QUEUED_AT_ONCE = 250


def queue_outdated_reviews() -> list[Job]:
    """Return the jobs queued: one for each part that needs a review and has none coming."""
    # In case the upgrade was stopped before it had finished this.
    apply_new_rules()
    asked = Q(verdict__requested=F("revision"), verdict__requested_version=__version__)
    outdated = Part.objects.exclude(asked)
    if not outdated.exists():
        return []
    removed = Event.objects.filter(part__in=outdated, kind=EventKind.REMOVE, voided=False)
    removals = dict(removed.values_list("part").annotate(Count("pk")).order_by())
    # Parts that are set up go first, as the due list waits for them. Then the most removed.
    in_order = sorted(outdated.all(), key=lambda p: (bool(p.lacks), -removals.get(p.pk, 0)))
    jobs, turns = [], Turns()
    # A large import outdates the whole fleet, and others must be able to write meanwhile.
    for start in range(0, len(in_order), QUEUED_AT_ONCE):
        pks = [part.pk for part in in_order[start : start + QUEUED_AT_ONCE]]
        with turns.take():
            database.lock("reviews")
            parts = outdated.in_bulk(pks)
            jobs += _queue_reviews([parts[pk] for pk in pks if pk in parts])
    return jobs


def _queue_reviews(parts: list[Part]) -> list[Job]:
    pks = [part.pk for part in parts]
    known = set(Verdict.objects.filter(part__in=pks).values_list("part", flat=True))
    new = [Verdict(part=part, urgency=UNJUDGED) for part in parts if part.pk not in known]
    Verdict.objects.bulk_create(new, ignore_conflicts=True)
    verdicts = Verdict.objects.only("part", "job").in_bulk(pks, field_name="part_id")
    # A job that is still waiting will read the part as it is when its turn comes.
    waiting = Job.objects.select_for_update().filter(
        pk__in=[verdict.job_id for verdict in verdicts.values()], state=Job.State.QUEUED
    )
    priorities = dict(waiting.order_by("pk").values_list("pk", "priority"))
    jobs = {}
    for part in parts:
        # A part that is set up after a large import must not wait for all the others.
        priority, job = 0 if part.is_scheduled else -1, verdicts[part.pk].job_id or 0
        if job not in priorities:
            title, link = f"Reviewing {part}", part.get_absolute_url()
            jobs[part.pk] = queueing.draft(
                JobKind.REVIEW, title, link, queue=Queue.BULK, priority=priority, part=part.pk
            )
        elif priorities[job] != priority:
            Job.objects.filter(pk=job).update(priority=priority)
    queueing.submit(*jobs.values())
    rows = []
    for part in parts:
        verdict = verdicts[part.pk]
        coming = jobs[part.pk].pk if part.pk in jobs else verdict.job_id
        rows.append((part.revision, __version__, coming, verdict.pk))
    database.update(Verdict._meta.db_table, ["requested", "requested_version", "job_id"], rows)
    return list(jobs.values())


def run(attempt: Attempt, part: int) -> None:
    """Review one part, and store its verdict, lives and due items, and then its spares."""
    subject = Part.objects.select_related("grade", "ladder", "verdict").get(pk=part)
    ledger = store.ledger_of(subject)
    rates = store.fitted_use(subject, ledger)
    refusal = None
    try:
        study = _reviewed(subject, ledger, attempt)
    except Refused as error:
        # Standing choices can stop applying. The due list must be kept up all the same.
        refusal = error
    over_moving_level = bool(Monitor(subject, ledger).alerts)
    overview = overview_figures(subject, ledger)

    def still_current() -> bool:
        same = Part.objects.select_for_update(no_key=True).filter(
            pk=part, revision=subject.revision
        )
        return bool(same.values_list("pk"))

    def keep_derived(result: Mapping[str, Any] | None) -> None:
        store.keep(subject, ledger, rates)
        trials.follow(subject, ledger, rates, result)
        due.keep(subject, ledger, rates)

    if refusal:
        with transaction.atomic():
            if still_current():
                keep_derived(None)
        spares.refresh(subject, ledger)
        raise refusal
    with attempt.finishing():
        # If the part has changed meanwhile, another job is on its way.
        if still_current():
            keep_derived(study.result)
            study.save()
            result = study.result or {}
            figures = figures_of(result)
            alerted = registers.first_answer(registers.RATE_ALERTS, subject)
            Verdict.objects.filter(part=subject).update(
                study=study,
                revision=subject.revision,
                version=__version__,
                rate_alert=over_moving_level if alerted is None else alerted,
                before_upgrade=before_upgrade(subject.verdict, figures),
                unproven_extension=is_unproven_extension(subject, result),
                **figures,
                **overview,
            )
    # Last, so that the verdict and the due list neither wait for it nor depend on it.
    if study.pk:
        spares.refresh(subject, ledger, study)


def _reviewed(part: Part, ledger: Ledger, attempt: Attempt) -> Study:
    """Return the part's study. Choices that no longer apply must not hide a missed target."""

    def study_with(choices: Mapping[str, Any]) -> Study:
        study = Study(title=str(part), note=part.note, part=part, choices=choices)
        studies.freeze(study, part, ledger)
        studies.work_out(study, attempt.progress, brief=True)
        weigh(study, part, ledger)
        return study

    try:
        return study_with(part.verdict.choices)
    except Refused:
        plain = study_with({}) if part.verdict.choices else None
        if plain and plain.result and misses(plain.result["review"]):
            return plain
        raise


@transaction.atomic
def set_standing_choices(part: Part, choices: Mapping[str, Any], user: User, reason: str) -> None:
    """Use a planner's choices, such as a known shape or an exclusion, in every later review."""
    require(user, Role.PLANNER)
    if choices.get("date_to") or choices.get("mode") or choices.get("group"):
        raise Refused(
            "The fleet review covers every failure of every unit, up to the latest records."
        )
    database.lock(RECORDS)
    verdict, _ = Verdict.objects.get_or_create(part=part, defaults={"urgency": UNJUDGED})
    Verdict.objects.filter(pk=verdict.pk).update(choices=dict(choices))
    outdate(Part.objects.filter(pk=part.pk))
    before, after = {"choices": described(verdict.choices)}, {"choices": described(choices)}
    audit.record(
        user, "Set a part's review choices", part, before=before, after=after, reason=reason
    )
