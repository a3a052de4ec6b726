"""An extension that leans on a trial which has not earned it."""

from __future__ import annotations

from ...studies.models import Study
from ..models import Trial, TrialStep


def unearned_by_trial(study: Study) -> list[str]:
    """Return a warning if the last trial from the study's interval has not succeeded.

    The verdict does not allow for looking early or trying again. Only a trial's own rule does.
    """
    assert study.result
    if not (study.part_id and study.pk):
        return []
    interval = study.result["review"]["policy"]["interval"]
    before = Trial.objects.filter(part=study.part_id, interval=interval, started__lte=study.created)
    trial = before.order_by("pk").last()
    if trial is None:
        return []
    if trial.state == Trial.State.STOPPED:
        fate = "was stopped"
    elif trial.succeeded:
        return []
    else:
        fate = "has not finished"
    return [f"{trial} {fate}, so it has not earned an extension, though its serials are counted."]


def stopped_since(study: Study) -> list[str]:
    """Return a sentence for each trial of the study's part that has stopped since the study."""
    stops = TrialStep.objects.filter(
        trial__part=study.part_id, action=TrialStep.Action.STOPPED, time__gt=study.created
    )
    return [f"{stop.trial} has stopped since. {stop.comment}" for stop in stops]
