"""Opening alerts when the records put a month over its level."""

from __future__ import annotations

from collections import defaultdict
from datetime import timedelta
from hashlib import sha256

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from fleet.models import Part
from relweb.core import audit, database
from relweb.core.jobs import queueing
from relweb.core.jobs.queues import Queue
from relweb.core.jobs.running import Attempt
from relweb.core.models import Job, User
from relweb.core.notices.services import notify

from ...forecasts.from_records.months import month_start
from ..figures import store
from ..figures.monthly import Figures
from . import flags
from .jobs import JobKind
from .judging import Judged, Levels, Standing, approved
from .models import LOCK, Alert, Level, LevelSet, Subject, Watch
from .months import key_of, month_of, name_of, this_month

# A job that crashed or was cancelled is not sent again sooner than this.
PAUSE = timedelta(minutes=10)


def queue_if_behind() -> Job | None:
    """Return the job queued to check the records against the levels, if one is needed."""
    if not approved().exists():
        return None
    state = _state()
    if not _needs_job(Watch.objects.select_related("job").first(), state):
        return None
    with transaction.atomic():
        database.lock(LOCK)
        watch, _ = Watch.objects.get_or_create(pk=1)
        if not _needs_job(watch, state):
            return None
        title = "Checking removals against the alert levels"
        watch.job = queueing.draft(JobKind.WATCH, title, reverse("alerts"), queue=Queue.BULK)
        queueing.submit(watch.job)
        watch.save()
    return watch.job


def is_behind() -> bool:
    """Return whether the records or the levels have changed since they were last checked."""
    return approved().exists() and not Watch.objects.filter(checked=_state()).exists()


def run(attempt: Attempt) -> None:
    state, judged = _state(), _judge_all(attempt.progress)
    with attempt.finishing():
        _keep(state, judged)


def check_now() -> None:
    """Do the job's work in this process, unless it has been done."""
    if is_behind():
        state, judged = _state(), _judge_all(None)
        with transaction.atomic():
            _keep(state, judged)


def _state() -> str:
    """A checksum of all that the check depends on. A revision lacks chapter and quantity."""
    systems = list(Part.objects.order_by("pk").values_list("system", "quantity"))
    sets = LevelSet.objects.filter(state=LevelSet.State.APPROVED).count()
    return sha256(repr((store.records_state(), systems, sets, this_month())).encode()).hexdigest()


def _needs_job(watch: Watch | None, state: str) -> bool:
    if watch and watch.checked == state:
        return False
    job = watch.job if watch else None
    if job is None or job.state == Job.State.DONE:
        return True
    return not job.active and timezone.now() - (job.finished or job.created) > PAUSE


def _judge_all(progress: store.Progress | None) -> dict[Subject, list[Judged]]:
    """Return every month that has had a level, since late records can change any of them."""
    figures, levels, now = Figures(progress=progress), Levels(), this_month()
    judged = {}
    for done, (subject, own) in enumerate(levels.by_subject.items()):
        if progress:
            progress(done / len(levels.by_subject), "Judging the months")
        part = own[0].part
        series = figures.part(part) if part else figures.chapter(subject.chapter)
        months = series.months(own[0].span[0], min(own[-1].span[1], now))
        # A month with no removal cannot be over, and most months of most parts have none.
        judged[subject] = levels.judge_all(subject, (t for t in months if t.unscheduled))
    return judged


def _keep(state: str, judged: dict[Subject, list[Judged]]) -> None:
    database.lock(LOCK)
    alerts = defaultdict(list)
    for alert in Alert.objects.select_related("part", "owner").order_by("month", "pk"):
        alerts[alert.subject].append(alert)
    for subject, months in judged.items():
        for month in months:
            if month.standing == Standing.OVER:
                _place(month, alerts[subject])
        for alert in alerts[subject]:
            _note_corrections(alert, months)
    _keep_unjudged(judged)
    flags.keep_verdicts_in_step()
    Watch.objects.update_or_create(pk=1, defaults={"checked": state})


def _place(over: Judged, alerts: list[Alert]) -> None:
    """Add a month that is over its level to the episode that it belongs to, or open an alert."""
    month = over.tally.month
    if any(key_of(month) in alert.months for alert in alerts):
        return
    episodes = [alert for alert in alerts if alert.closed and _closure_covers(alert, over)]
    episodes += [alert for alert in alerts if not alert.closed]
    if not episodes:
        alerts.append(_open(over))
        return
    alert = episodes[0]
    alert.months = sorted([*alert.months, key_of(month)])
    # A reviewer must not close it on a finding that was written before this was known.
    alert.ready = None
    alert.save()
    audit.record(None, "Added a month to an alert", alert, after=_facts(over))
    _tell(alert, f"{name_of(month)} is also over the level, and was added to {alert}.")


def _closure_covers(alert: Alert, over: Judged) -> bool:
    """Whether a month lies in a closed episode: from just before it to its last action."""
    done = [day for day in alert.actions.values_list("done", flat=True) if day]
    # An action's own month may have gone over after it, which is news.
    last = max([month_of(alert.months[-1]), *(month_start(day, -1) for day in done)])
    return month_start(month_of(alert.months[0]), -1) <= over.tally.month <= last


def _open(over: Judged) -> Alert:
    level, tally = over.level, over.tally
    assert level and over.allowed is not None
    alert = Alert.objects.create(
        part=level.part,
        chapter=level.chapter,
        unit=level.unit,
        level=level,
        month=tally.month,
        removals=tally.unscheduled,
        allowed=over.allowed,
        use=tally.use if tally.sound else None,
        months=[key_of(tally.month)],
    )
    audit.record(None, "Opened an alert", alert, after=_facts(over))
    _tell(alert, f"{alert.name} was over its alert level in {name_of(tally.month)}.")
    return alert


def _note_corrections(alert: Alert, months: list[Judged]) -> None:
    over = {key_of(one.tally.month) for one in months if one.standing == Standing.OVER}
    corrected = [key for key in alert.months if key not in over]
    if corrected == alert.corrected:
        return
    before, after = ({"no longer over": keys} for keys in (alert.corrected, corrected))
    alert.corrected = corrected
    alert.save()
    audit.record(None, "Records changed under an alert", alert, before=before, after=after)
    _tell(alert, f"The records behind {alert} have changed which months are over the level.")


def _keep_unjudged(judged: dict[Subject, list[Judged]]) -> None:
    unjudged = defaultdict(list)
    for months in judged.values():
        for one in months:
            if one.level and one.standing == Standing.UNJUDGED:
                unjudged[one.level.pk].append(key_of(one.tally.month))
    stored = dict(Level.objects.filter(has_unjudged=True).values_list("pk", "unjudged"))
    changed = [
        Level(pk=pk, unjudged=unjudged[pk], has_unjudged=bool(unjudged[pk]))
        for pk in sorted({*stored, *unjudged})
        if stored.get(pk) != unjudged[pk]
    ]
    Level.objects.bulk_update(changed, ["unjudged", "has_unjudged"], 200)


def _tell(alert: Alert, text: str) -> None:
    """Tell its owner and whoever closed it, or every planner while it has no active owner."""
    planners = User.objects.filter(Q(is_planner=True) | Q(is_superuser=True)).order_by("pk")
    owners = [alert.owner] if alert.owner and alert.owner.is_active else list(planners)
    notify([*owners, alert.closed_by], text, alert.get_absolute_url())


def _facts(over: Judged) -> dict[str, object]:
    tally = over.tally
    return {"month": key_of(tally.month), "removals": tally.unscheduled, "allowed": over.allowed}
