"""The trials that wait for a person."""

from django.db.models import F, Q

from relweb.core.accounts.roles import Role
from relweb.core.models import User

from ..models import Trial


def trials_waiting_for(user: User) -> list[tuple[str, str]]:
    """Return a sentence and a link for each trial to decide on, or to propose again."""
    submitted = Trial.objects.filter(state=Trial.State.SUBMITTED).select_related("part")
    current = Q(study__revision=F("part__revision"))
    found = [("Propose again outdated", t) for t in submitted.filter(~current, author=user)]
    if Role.REVIEWER in user.roles:
        found += [("Decide on", t) for t in submitted.filter(current).exclude(author=user)]
    return [(f"{verb} {trial}", trial.get_absolute_url()) for verb, trial in found]
