"""What a new review says about the verdict before it, and about past extensions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fleet.models import Part
from relweb import __version__

from ...studies.made_better import verdicts_in
from .. import watch
from ..models import Verdict

DECISION = ("action", "interval", "first_interval", "meets_target")


def before_upgrade(earlier: Verdict, figures: Mapping[str, Any]) -> str:
    """Return an earlier release's verdict, if an upgrade changed it and nothing has since."""
    same = all(getattr(earlier, name) == figures[name] for name in DECISION)
    if earlier.version == __version__:
        return earlier.before_upgrade if same else ""
    return earlier.study.headline if earlier.study and earlier.action and not same else ""


def is_unproven_extension(part: Part, result: Mapping[str, Any]) -> bool:
    """Return whether the part's intervals were last made longer, and are not proven now.

    A proof that needs a planner's choices, or failures to have been taken out, does not count.
    """
    if all(verdict["in_force_proven"] for verdict in verdicts_in(result)):
        return False
    change = watch.changes_in_force().filter(part=part).first()
    return change is not None and watch.was_extension(change)
