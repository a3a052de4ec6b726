"""Where each part's review stands, as conditions on `Verdict` and as counts for the fleet."""

from typing import NamedTuple

from django.db.models import Count, F, Q

from fleet.models import Part
from relweb import __version__
from relweb.core.models import Job

from ...engine.decisions.verdict import Action
from ..models import Verdict
from .figures import MISSES

CURRENT = Q(revision=F("part__revision"), version=__version__)
STOPPED = Q(job__state__in=[Job.State.FAILED, Job.State.CANCELLED])
FILTERS = {
    "misses": ("Misses its target", CURRENT & Q(urgency__gte=MISSES)),
    "shorten": ("Shorten", CURRENT & Q(action=Action.SHORTEN)),
    "keep": ("Keep", CURRENT & Q(action=Action.KEEP)),
    "extend": ("Extend", CURRENT & Q(action=Action.EXTEND)),
    "few": ("Too little evidence", CURRENT & Q(action=Action.INSUFFICIENT_DATA)),
    "none": ("No verdict", CURRENT & Q(action="")),
    "alert": ("Removal rate alert", CURRENT & Q(rate_alert=True)),
    "changed": ("Changed by the upgrade", CURRENT & ~Q(before_upgrade="")),
    "unproven": ("Extension in force not proven", CURRENT & Q(unproven_extension=True)),
    "outdated": ("Being reviewed", ~CURRENT & ~STOPPED),
    "failed": ("Review failed", ~CURRENT & STOPPED),
}


class Tally(NamedTuple):
    """The parts, those still to be reviewed, and each filter's count under "n_" and its name."""

    total: int
    pending: int
    counts: dict[str, int]


def tally(*names: str) -> Tally:
    """Count the parts under the named filters, or under all."""
    wanted = {"outdated", *(names or FILTERS)}
    counts = Verdict.objects.aggregate(
        parts=Count("pk"), **{f"n_{name}": Count("pk", filter=FILTERS[name][1]) for name in wanted}
    )
    unlisted = Part.objects.filter(verdict=None).count()
    return Tally(counts["parts"] + unlisted, counts["n_outdated"] + unlisted, counts)
