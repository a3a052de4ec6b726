"""Which of a factor's values can be compared without bias."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...engine import Lives
from ...engine.diagnosis.factors.factor import Factor
from ...engine.diagnosis.factors.screen import follows_outcome
from ...engine.wording.factors import YEAR, Doubt, doubt
from ...studies.rows import Row, to_lives
from .histories import BASE, CONDITION, GROUP, OF_THE_UNIT, SHOP
from .splitting import AIRCRAFT, ENGINE, POSITION, Piece

USUAL = (BASE, AIRCRAFT, ENGINE, POSITION, "supplier", SHOP, "batch", CONDITION, GROUP)
# A failure does not change these, so a removal's row may give them if other rows do too.
FIXED = (BASE, AIRCRAFT, ENGINE, POSITION, *OF_THE_UNIT)
# A kept column with more values than this, and one for every other life, is an identifier.
MOST_KINDS = 20


@dataclass
class Sample:
    """Pieces of lives, each factor's value for each, and what was left out and why."""

    rows: list[Row]
    factors: list[Factor] = field(default_factory=list)
    background: list[Factor] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # What must be read together with the conclusion.
    cautions: list[str] = field(default_factory=list)
    # Why each factor that is on record cannot be used at all.
    refused: dict[str, str] = field(default_factory=dict)


def choose(pieces: Sequence[Piece]) -> Sample:
    """Return the pieces with every factor that can be trusted."""
    sample = Sample([piece.row for piece in pieces])
    lives = to_lives(sample.rows)
    recorded = {name for piece in pieces for name, value in piece.ever.items() if value}
    in_service = any(piece.running for piece in pieces)
    for name in [*USUAL, *sorted(recorded - {*USUAL, YEAR})]:
        factor = _trusted(name, pieces, lives, sample) if name in recorded else None
        # Without the survivors, a later life is on record only if it was short enough to end.
        if name == CONDITION and in_service and not (factor and len(factor.levels or ()) > 1):
            derived = Factor.of_names(name, [piece.condition for piece in pieces])
            if derived.levels:
                factor = derived
                if sample.refused.pop(name, None):
                    sample.notes.append(
                        "The recorded condition depends on the outcome, so new against repaired "
                        "is worked out from each serial's history."
                    )
        if factor and not (name == GROUP and _repeats(factor, sample.factors)):
            sample.factors.append(factor)
    sample.background = [Factor.of_names(YEAR, [piece.ever.get(YEAR, "") for piece in pieces])]
    return sample


def _repeats(group: Factor, others: Sequence[Factor]) -> bool:
    """Return whether the group is another factor again, as when one column was read as both."""
    same = (other for other in others if other.levels == group.levels)
    return any((other.values == group.values)[group.known].mean() > 0.9 for other in same)


def _trusted(name: str, pieces: Sequence[Piece], lives: Lives, sample: Sample) -> Factor | None:
    """Return all of a factor's values if that is safe, or else those known at installation."""
    ever = Factor.of_names(name, [piece.ever.get(name, "") for piece in pieces])
    before = Factor.of_names(name, [piece.before.get(name, "") for piece in pieces])
    kinds = len(ever.levels or ())
    if name not in USUAL and kinds > max(MOST_KINDS, ever.known.sum() / 2):
        sample.refused[name] = doubt(Doubt.IDENTIFIER, name)
        return None
    if all(piece.ever.get(name, "") == piece.before.get(name, "") for piece in pieces):
        return ever
    unbiased = not follows_outcome(lives, ever.known)
    if unbiased and (name in FIXED or _also_in_service(ever, pieces, lives)):
        return ever
    if not before.levels:
        sample.refused[name] = doubt(Doubt.FOLLOWS_OUTCOME, name)
        return None
    sample.notes.append(doubt(Doubt.ONLY_EARLIER, name))
    return before


def _also_in_service(factor: Factor, pieces: Sequence[Piece], lives: Lives) -> bool:
    """Return whether the failed units' values are also found on units that are still installed.

    If they are not, the column describes the outcome, as a finding or a disposition does.
    """
    running = np.array([piece.running for piece in pieces], bool) & factor.known
    failed = factor.values[lives.failed & factor.known]
    return bool(np.isin(failed, factor.values[running]).sum() > 0.8 * failed.size)
