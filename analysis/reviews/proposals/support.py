"""Whether the records support an approved extension no less than when it was approved."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

from fleet.bettering.types import Kind
from relweb.core.templatetags.display import chance, plain

from ...engine.decisions.policy import Task
from ...engine.decisions.verdict import Action, Basis
from ...studies.made_better import MADE_BETTER
from ...studies.models import Study
from ...studies.running import rows_of
from ..ages import Ages

# Figures closer than this are the same figure, worked out twice.
ROUNDING = 1e-9
LEFT_OUT = {
    Kind.FAILURE: "Failures voided, changed or left out",
    Kind.ROW: "Skipped or overruled rows",
    Kind.USE: "Serials with raised use",
}


def proves(study: Study, approved: Ages) -> bool:
    """Return whether the study's verdict is to extend at least as far as was approved."""
    return _extends_to(_review(study), approved)


def weakened(then: Study, now: Study, approved: Ages) -> list[str]:
    """Return sentences that say how the support has weakened, or none if it has not.

    An extension that was proven must still be proven. One that never was must look no worse.
    """
    was, review = _review(then), _review(now)
    if review["policy"]["target"] < was["policy"]["target"]:
        targets = chance(was["policy"]["target"]), chance(review["policy"]["target"])
        return ["The target has been lowered from {} to {}.".format(*targets)]
    if proves(now, approved):
        by_records = proves(then, approved) and was.get("basis") != Basis.ASSUMED
        if by_records and review["basis"] == Basis.ASSUMED:
            return ["It now rests on an assumed distribution.", *figures(then, now, approved)]
        return []
    if proves(then, approved):
        return ["The records no longer prove it.", *figures(then, now, approved)]
    if _looks_worse(then, now, approved):
        return ["The records support it less than before.", *figures(then, now, approved)]
    return []


def newly_left_out(then: Study, now: Study, approved: Ages) -> list[str]:
    """Return sentences on what makes the part look better now, and was not shown at approval.

    A failure that is no longer counted always needs a reviewer. Raised use and skipped rows do
    unless the extension is proven without them.
    """
    assert then.result and now.result
    shown, better = then.result.get(MADE_BETTER, {}), now.result[MADE_BETTER]
    unseen = _entries(better) - _entries(shown)
    # A study lists only so many entries, but counts them all.
    more = Counter(better["counts"]) - Counter(shown.get("counts", {}))
    more |= Counter(kind for kind, *_ in unseen.elements())
    without = better["uncorrected"]
    harmless = without and _extends_to(without, approved)
    found = [
        f"{label} that the approved evidence did not show: {plain(more[kind])}."
        for kind, label in LEFT_OUT.items()
        if more[kind] and (kind == Kind.FAILURE or not harmless)
    ]
    if found and without:
        found.append(f"The verdict without those changes: {without['headline']}")
    if len(better["untraced"]) > len(shown.get("untraced", ())):
        found.append("An import that may have held failures of this part was undone.")
    return found


def figures(then: Study, now: Study, approved: Ages) -> list[str]:
    """Return sentences that set today's figures beside those at the approval."""
    unit, target = now.facts["unit"], _review(now)["policy"]["target"]
    found = [f"Failures: {plain(_failures(then))} at approval, {plain(_failures(now))} now."]
    was, lower = (_record(study, approved.interval).get("lower") for study in (then, now))
    if lower is not None:
        earlier = "" if was is None else f"{chance(was)} at approval, "
        found.append(
            f"Lower bound on reliability at {plain(approved.interval)} {unit}: {earlier}"
            f"{chance(lower)} now, against a target of {chance(target)}."
        )
    used = [round(_use(study, approved)) for study in (then, now)]
    if used[1] < used[0]:
        found.append(f"Use on record fell from {plain(used[0])} to {plain(used[1])} {unit}.")
    return [*found, f"The verdict now: {now.headline}"]


def _extends_to(verdict: Mapping[str, Any], approved: Ages) -> bool:
    return verdict["action"] == Action.EXTEND and not approved.exceeds(Ages.stated(verdict))


def _entries(better: Mapping[str, Any]) -> Counter[tuple[Any, ...]]:
    entries = better.get("entries", ())
    return Counter((entry["kind"], entry["serial"], entry["date"]) for entry in entries)


def _looks_worse(then: Study, now: Study, approved: Ages) -> bool:
    was, review = _review(then), _review(now)
    if any(review[sign] and not was.get(sign) for sign in ("misses", "alert")):
        return True
    if Ages.stated(was).exceeds(Ages.stated(review)):
        return True
    if set(review["unproven_groups"]) - set(was.get("unproven_groups", ())):
        return True
    if set(review["set_aside"]) - set(was.get("set_aside", ())):
        return True
    if _use(now, approved) < _use(then, approved) * (1 - ROUNDING):
        return True
    gains = [_gain(then, now, age, name) for age in approved for name in ("value", "lower")]
    if any(gain is not None and gain < -ROUNDING for gain in gains):
        return True
    # Where no unit has reached the age, the bounds cannot fall, and only the count shows bad news.
    outweighed = all(gain is not None and gain > ROUNDING for gain in gains)
    return _failures(now) > _failures(then) and not (outweighed and approved.first_interval is None)


def _gain(then: Study, now: Study, age: float, name: str) -> float | None:
    """How much a figure of the records has risen at an age, or None if it was never known."""
    was, figure = (_record(study, age).get(name) for study in (then, now))
    return None if was is None else (figure or 0) - was


def _review(study: Study) -> Mapping[str, Any]:
    assert study.result
    return study.result["review"]


def _record(study: Study, age: float) -> Mapping[str, Any]:
    records = _review(study).get("records", {}).values()
    return next((record for record in records if record["interval"] == age), {})


def _failures(study: Study) -> int:
    assert study.result
    return study.result["data"]["failures"]


def _use(study: Study, approved: Ages) -> float:
    """The use that was watched, at the ages which units may reach under the approved interval."""
    renews = study.facts["policy"]["task"] != Task.INSPECTION
    oldest = approved.interval if renews else math.inf
    rows = (row for row in rows_of(study) if not row.left_out)
    return sum(row.units * max(min(row.lower, oldest) - row.entry, 0) for row in rows)
