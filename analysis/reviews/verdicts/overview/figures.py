"""The figures that a part's review stores for the overview. No planner's choice bears on them."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from fleet.ledger.silence import final_silence
from fleet.ledger.store import daily_use, severity
from fleet.ledger.types import STALE, FindingCode, Ledger
from fleet.models import Finding, Part
from fleet.terms import UNSCHEDULED
from relweb.core.errors import Refused

from ....engine import Lives
from ....engine.common import MIN_FAILURES, Unfittable
from ....engine.diagnosis.ageing import Ageing, ageing, least_clear
from ....engine.diagnosis.heaping import find_heaps
from ....engine.estimation.mle import maximum_likelihood
from ....engine.families import FAMILIES
from ....studies.rows import from_ledger, to_lives
from ...models.verdicts import Hindrance

# The greatest share of a part's failures that may be missing from its fit.
MOST_LOST = 0.2


def overview_figures(part: Part, ledger: Ledger) -> dict[str, Any]:
    """Return the values of a `Verdict`'s overview fields."""
    lives = to_lives(from_ledger(ledger)).informative()
    lost = sum(life.upper is not None for life in ledger.lives) - lives.failures
    found = _screened(part, ledger, lives, lost + part.skipped.count())
    figures: dict[str, Any] = {
        "removals": len(ledger.removals),
        "unscheduled": sum(removal.reason in UNSCHEDULED for removal in ledger.removals),
        "lost_failures": lost,
        "findings": len(ledger.notes),
        "main_finding": _main_finding(ledger),
    }
    if isinstance(found, Hindrance):
        no_shape = dict.fromkeys(("shape", "shape_lower", "shape_upper", "steady_p"))
        return figures | no_shape | {"hindrance": found}
    return figures | {
        "hindrance": "",
        "shape": found.shape,
        "shape_lower": found.lower,
        "shape_upper": found.upper if math.isfinite(found.upper) else None,
        "steady_p": found.p,
    }


def _screened(part: Part, ledger: Ledger, lives: Lives, lost: int) -> Ageing | Hindrance:
    """Return how the part ages, or the first thing that could fake the answer."""
    failures = lives.failures + lost
    if failures < MIN_FAILURES:
        return Hindrance.FEW_FAILURES
    if not _has_its_survivors(ledger, failures):
        return Hindrance.NO_SURVIVORS
    if lost > MOST_LOST * failures or lives.failures < MIN_FAILURES:
        return Hindrance.LOST_FAILURES
    try:
        found = ageing(lives)
        if found.shape > 1 and _is_heaped(lives):
            return Hindrance.HEAPED
        if silence := final_silence(ledger):
            # Units whose removals are missing seem to live long, which looks like failing young.
            logged = to_lives(from_ledger(replace(ledger, lives=silence.lives_before)))
            found = least_clear(found, ageing(logged))
        if (watched := _since_first_removal(part, ledger)) is not None:
            return least_clear(found, ageing(watched))
    except Unfittable:
        return Hindrance.NO_FIT
    if any(life.unknown_entry for life in ledger.usable):
        return Hindrance.UNKNOWN_ENTRY
    return found


def _has_its_survivors(ledger: Ledger, failures: int) -> bool:
    """Whether units in service are on record, with recent ages, in half of the part's places.

    Without them only the lives that ended soon enough are seen, which looks like wear-out.
    Where the records name no place, one unit for every ten failures must do.
    """
    flying = sum(
        life is not None
        and not life.set_aside
        and life.lower > life.entry
        and (ledger.last_date or as_of) - as_of <= STALE
        for _, life, as_of, *_ in ledger.fitted
    )
    places = {
        (stint.engine, None if stint.engine else stint.aircraft, stint.position)
        for stint in ledger.stints
        if stint.engine or stint.aircraft
    }
    return flying >= (len(places) / 2 if places else failures / 10)


def _is_heaped(lives: Lives) -> bool:
    merged = lives.merged()
    return bool(find_heaps(merged, maximum_likelihood(FAMILIES["weibull"], merged).distribution))


def _since_first_removal(part: Part, ledger: Ledger) -> Lives | None:
    """Return the lives from the first removal on record, or None if they cannot be dated.

    Units that failed before recording began are missing, which also looks like wear-out.
    """
    first = min((removal.date for removal in ledger.removals if removal.date), default=None)
    if first is None or ledger.undated:
        return None
    try:
        return to_lives(from_ledger(ledger, first, daily_use(part, ledger)))
    except Refused:
        return None


def _main_finding(ledger: Ledger) -> str:
    """Return the commonest code among the findings that cost a failure, or else among all."""
    costly = [
        note
        for note in ledger.notes
        if severity(note) == Finding.Severity.FAILURE_SET_ASIDE
        or note.code == FindingCode.ZERO_LIFE
    ]
    codes = Counter(note.code.value for note in costly or ledger.notes)
    return min(codes, key=lambda code: (-codes[code], code), default="")
