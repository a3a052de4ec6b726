"""The sentences about what made a part look better, from a study's stored result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fleet.bettering.types import Kind

from ..engine.decisions.verdict import Action
from .choices import described
from .made_better import MADE_BETTER
from .presenting import verdict_badge

Json = Mapping[str, Any]
NOTHING = (
    "Nothing made this part look better: no failure was voided, undone, replaced, remapped, "
    "excluded or set aside."
)
NOT_KNOWN = (
    "This study was made before Relweb looked for changes that made a part look better. "
    "Study the part again to see them."
)
UNTRACED = (
    "These imports were undone before Relweb kept what it deleted, so it is not known whether they "
    "held failures of this part. Each one's page still has its file."
)
# This many entries are in plain view, and the rest one click away.
IN_VIEW = 15


def advice(verdict: Json, unit: str) -> str:
    """Return a verdict as it ends a sentence, such as "shorten to 150 h"."""
    action, policy = verdict["action"], verdict["policy"]
    if action == Action.INSUFFICIENT_DATA:
        return "too little evidence" + (", and it may miss its target" if verdict["alert"] else "")
    age = f"{verdict['interval']:,.10g} {unit}"
    text = f"keep {age}" if verdict["interval"] == policy["interval"] else f"{action} to {age}"
    first = verdict["first_interval"]
    if first and first not in (verdict["interval"], policy["first_interval"]):
        text += f", with the first inspection at {first:,.10g} {unit}"
    if verdict["meets_target"] is False:
        text += ", which misses the target"
    return text


def misses(verdict: Json | None) -> bool:
    return bool(verdict and (verdict["misses"] or verdict["alert"]))


def whole_sentence(found: Json, unit: str) -> str:
    if not found["whole"]:
        return ""
    return f"The whole part's records, with no assumptions, say: {advice(found['whole'], unit)}."


def uncorrected_sentence(found: Json, unit: str) -> str:
    if not found["uncorrected"]:
        return ""
    counts = found["counts"]
    failures = counts[Kind.FAILURE]
    if failures < sum(counts.values()):
        opening = "Without these changes"
    elif failures == 1:
        opening = "With this failure counted"
    else:
        opening = f"With these {failures:,} failures counted"
    return f"{opening}, the verdict would be: {advice(found['uncorrected'], unit)}."


def summary(counts: Mapping[str, int]) -> str:
    """Return a sentence for each kind of entry that there is."""
    forms = {
        Kind.FAILURE: (
            "failure on this part's record is left out, or counts differently now.",
            "failures on this part's record are left out, or count differently now.",
        ),
        Kind.ROW: (
            "row that may be a failure was not stored as one.",
            "rows that may be failures were not stored as such.",
        ),
        Kind.USE: (
            "serial gained use through a change to the records.",
            "serials gained use through changes to the records.",
        ),
    }
    return " ".join(
        f"{counts[kind]:,} {one if counts[kind] == 1 else many}"
        for kind, (one, many) in forms.items()
        if counts[kind]
    )


def shown(result: Json, choices: Json) -> dict[str, Any]:
    """Return the template's context."""
    found, unit = result.get(MADE_BETTER), result["unit"]
    if found is None:
        return {"line": NOT_KNOWN}
    entries, total = found["entries"], sum(found["counts"].values())
    if not (entries or found["whole"] or found["untraced"]):
        return {"line": NOTHING}
    verdicts = []
    if found["uncorrected"]:
        verdicts.append((uncorrected_sentence(found, unit), _badge(found["uncorrected"])))
    if found["whole"]:
        verdicts.append((whole_sentence(found, unit), _badge(found["whole"])))
    notes = [summary(found["counts"])] if entries else []
    if found["uncorrected"] and (unknown := found["uncorrected"]["of_unknown_age"]):
        notes.append(
            f"With no sure age, {unknown:,} of them count as early failures against an extension."
        )
    if found["whole"]:
        notes += [f"This study says: {advice(result['review'], unit)}.", *described(choices)]
    if total > len(entries):
        notes.append(f"The first {len(entries):,} of {total:,} are listed. All are counted.")
    return {
        "tone": "bad" if misses(found["whole"]) or misses(found["uncorrected"]) else "warn",
        "verdicts": verdicts,
        "notes": " ".join(notes),
        "unit": unit,
        "first": entries[:IN_VIEW],
        "rest": entries[IN_VIEW:],
        "untraced": found["untraced"],
        "untraced_note": UNTRACED,
    }


def _badge(verdict: Json) -> tuple[str, str]:
    return verdict_badge(verdict["action"], verdict["meets_target"], verdict["alert"])
