"""The sentences of the overview."""

from django.template.defaultfilters import pluralize

from relweb.core.templatetags.display import plain

from ....engine.common import MIN_FAILURES
from ...badges import Badge
from ...models import Verdict
from ...models.verdicts import Hindrance
from .patterns import Pattern, Screen

BADGES = {
    Pattern.WEARS_OUT: Badge("warn", "Wears out"),
    Pattern.FAILS_YOUNG: Badge("bad", "Fails young"),
}
# Why the records do not tell, and the next step.
UNTOLD: dict[Pattern | Hindrance, tuple[str, str]] = {
    Hindrance.FEW_FAILURES: (
        f"Fewer than {MIN_FAILURES} failures",
        "Import earlier years, if you have them.",
    ),
    Hindrance.NO_SURVIVORS: (
        "Units in service are missing",
        "Removals alone look like wear-out. Import the installed units with their present ages.",
    ),
    Hindrance.LOST_FAILURES: (
        "Too many failures have no usable age",
        "Mend their records.",
    ),
    Hindrance.UNKNOWN_ENTRY: (
        "Some installs give no age or are not on record",
        "Import the installs with their dates and ages.",
    ),
    Hindrance.HEAPED: (
        "Failures pile up at one age",
        "They may be scheduled removals, or found at a check. Look at their reasons.",
    ),
    Hindrance.NO_FIT: (
        "The ages give no estimate",
        "Open the study to see why.",
    ),
    Pattern.UNCLEAR: (
        "No clear change with age",
        "They may fail at a steady rate. More records will narrow the bounds.",
    ),
}


def label(kind: Pattern | Hindrance) -> str:
    if isinstance(kind, Pattern) and kind in BADGES:
        return BADGES[kind].text
    return f"Cannot tell: {UNTOLD[kind][0].lower()}"


def conclusion(screen: Screen, total: int) -> str:
    worn, young = screen.counts[Pattern.WEARS_OUT], screen.counts[Pattern.FAILS_YOUNG]
    reviewed = worn + young + screen.untold
    if not reviewed:
        return "No part has been reviewed yet."
    parts = f"{plain(reviewed)} part{pluralize(reviewed)}"
    if reviewed < total:
        parts += " reviewed so far"
    if not (worn or young):
        return f"The records of {parts} do not show whether any wears out or fails young."
    found = []
    if worn:
        found.append(f"{plain(worn)} wear{pluralize(worn, 's,')} out")
    if young:
        found.append(f"{plain(young)} fail{pluralize(young, 's,')} young")
    rest = f" For the other {plain(screen.untold)}, the records do not tell."
    return f"Of {parts}, {' and '.join(found)}.{rest if screen.untold else ''}"


def shape_bounds(verdict: Verdict) -> str:
    if verdict.shape_lower is None:
        return ""
    if verdict.shape_upper is None:
        return f"{verdict.shape_lower:.2f} or more"
    return f"{verdict.shape_lower:.2f} to {verdict.shape_upper:.2f}"


def to_mend(verdict: Verdict) -> str:
    if lost := verdict.lost_failures:
        return f"{plain(lost)} failure{pluralize(lost)} with no usable age"
    return f"{plain(verdict.findings)} point{pluralize(verdict.findings)} to check"
