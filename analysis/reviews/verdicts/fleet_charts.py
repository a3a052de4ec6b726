"""The home page's charts of the fleet's verdicts."""

from __future__ import annotations

import math
from collections import Counter

from django.db.models import Case, Count, F, Q, When
from django.template.defaultfilters import pluralize
from django.urls import reverse

from relweb.core.templatetags.display import number, percent, plain

from ...charts.linked import Bar, Ratio, RatioChart, bar_chart, ratio_chart
from ...engine.decisions.verdict import Action
from ..models import Verdict
from . import wording
from .columns import study_page
from .figures import MISSES
from .standing import CURRENT, FILTERS, Tally

MOST_SHOWN = 6
# Each verdict's filter and tone.
VERDICTS = {
    Action.SHORTEN: ("shorten", "bad"),
    Action.KEEP: ("keep", "fine"),
    Action.EXTEND: ("extend", "good"),
    Action.INSUFFICIENT_DATA: ("few", "unsure"),
}


def verdict_bars(tally: Tally) -> list[Bar]:
    """Return bars that count every part once. A part can miss its target under any verdict."""
    missing = Verdict.objects.filter(FILTERS["misses"][1]).values_list("action")
    misses = Counter(dict(missing.annotate(Count("pk")).order_by()))
    bars = []
    for action, (name, tone) in VERDICTS.items():
        missed = misses[action]
        note = f"{plain(missed)} miss{pluralize(missed, 'es,')} the target" if missed else ""
        count = tally.counts[f"n_{name}"]
        bars.append(Bar(FILTERS[name][0], f"?verdict={name}", count, tone, missed, note))
    others = [
        Bar("Not set up", reverse("grading-queue"), tally.counts["n_none"], "idle"),
        Bar("Being reviewed", "?verdict=outdated", tally.pending, "idle"),
        Bar("Review failed", "?verdict=failed", tally.counts["n_failed"], "warn"),
    ]
    return bar_chart(bars + [bar for bar in others if bar.count])


def worst_parts() -> RatioChart:
    """Return the parts that miss their targets, and then the judged parts nearest to doing so."""
    missing = Q(urgency__gte=MISSES)
    judged = Q(shortfall__gt=0) & ~Q(action=Action.INSUFFICIENT_DATA)
    verdicts = (
        Verdict.objects.filter(CURRENT, missing | judged)
        .select_related("part__grade")
        .order_by(
            Case(When(missing, then=0), default=1), F("shortfall").desc(nulls_last=True), "pk"
        )
    )
    return ratio_chart([_against_target(verdict) for verdict in verdicts[:MOST_SHOWN]])


def _against_target(verdict: Verdict) -> Ratio:
    part, shortfall, page = verdict.part, verdict.shortfall, study_page(verdict)
    missed = verdict.urgency >= MISSES
    if not (shortfall and part.grade) or (missed and shortfall <= 1):
        # A group or a bound misses, which the whole part's estimate would hide.
        return Ratio(part.number, page, None, None, None, "bad", "Misses", "see the study")
    allowed = 1 - part.grade.target
    lower = upper = None
    # The bounds are those at the interval, and the first inspection may be the worse of the two.
    at_interval = verdict.reliability is not None and math.isclose(
        1 - verdict.reliability, shortfall * allowed
    )
    if at_interval and verdict.lower is not None and verdict.upper is not None:
        lower, upper = (1 - verdict.upper) / allowed, (1 - verdict.lower) / allowed
    tone = "bad" if missed else wording.standing(verdict).tone
    note = f"{percent(shortfall * allowed)} against {percent(allowed)}"
    return Ratio(
        part.number, page, shortfall, lower, upper, tone, f"{number(shortfall, 3)} ×", note
    )
