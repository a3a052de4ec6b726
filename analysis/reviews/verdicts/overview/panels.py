"""The overview's charts and short lists, from the figures that each review stored."""

from __future__ import annotations

import math
from typing import Any

from django.db.models import Q
from django.urls import reverse

from fleet.ledger.types import CODES
from fleet.models import Upload
from relweb.core.templatetags.display import plain

from ....charts.linked import Bar, Ratio, RatioChart, bar_chart, ratio_chart
from ...models import Verdict
from ..standing import CURRENT
from . import wording
from .patterns import Pattern, Screen

MOST_SHOWN = 8
TO_MEND = CURRENT & (Q(lost_failures__gt=0) | Q(findings__gt=0))


def panels(screen: Screen, total: int) -> dict[str, Any]:
    """Return what reviews/overview/panels.html shows."""
    page = reverse("overview")
    untold = [
        (reason, step, screen.counts[kind], f"{page}?shows={kind}")
        for kind, (reason, step) in wording.UNTOLD.items()
        if screen.counts[kind]
    ]
    return {
        "conclusion": wording.conclusion(screen, total),
        "most_removed": _most_removed(),
        "worn": _shapes(screen, Pattern.WEARS_OUT),
        "n_worn": screen.counts[Pattern.WEARS_OUT],
        "young": _shapes(screen, Pattern.FAILS_YOUNG),
        "n_young": screen.counts[Pattern.FAILS_YOUNG],
        "to_mend": [
            (verdict.part, wording.to_mend(verdict), CODES.get(verdict.main_finding, ""))
            for verdict in _first(TO_MEND, "-lost_failures", "-findings")
        ],
        "incomplete": Upload.objects.filter(state=Upload.State.STORED, report__rejected__gt=0)
        .only("name", "report")
        .order_by("-pk")[:3],
        "untold": untold,
        "n_untold": screen.untold,
    }


def _first(condition: Q, *order: str) -> list[Verdict]:
    verdicts = Verdict.objects.filter(condition).select_related("part")
    return list(verdicts.order_by(*order, "pk")[:MOST_SHOWN])


def _most_removed() -> list[Bar]:
    return bar_chart(
        [
            Bar(
                verdict.part.number,
                verdict.part.get_absolute_url(),
                verdict.removals,
                marked=verdict.unscheduled,
                note=f"{plain(verdict.unscheduled)} unscheduled",
            )
            for verdict in _first(CURRENT & Q(removals__gt=0), "-removals")
        ]
    )


def _shapes(screen: Screen, pattern: Pattern) -> RatioChart:
    """Return the most removed parts with a pattern. Each leads to the page for its next step."""

    def next_step(verdict: Verdict) -> str:
        if pattern == Pattern.FAILS_YOUNG:
            return reverse("part-causes", args=[verdict.part_id])
        return verdict.part.get_absolute_url()

    verdicts = _first(screen.condition(pattern), "-removals") if screen.counts[pattern] else []
    return ratio_chart(
        [
            Ratio(
                verdict.part.number,
                next_step(verdict),
                verdict.shape,
                verdict.shape_lower,
                verdict.shape_upper or math.inf,
                wording.BADGES[pattern].tone,
                f"{verdict.shape:.2f}",
                wording.shape_bounds(verdict),
            )
            for verdict in verdicts
        ]
    )
