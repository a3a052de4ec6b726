"""The ages of units that are not installed, and so are not on the due list."""

from __future__ import annotations

import math
from collections.abc import Hashable

from ..ledger.store import ledger_of
from ..ledger.types import Ending, Life
from ..models import Part
from ..terms import Place
from .edits import Scope
from .effects import Requirement, if_lowered
from .part_rules import shown


def spare_ages(scope: Scope) -> dict[Hashable, Requirement]:
    """Return the age that each spare would be installed with. A lower one lets it fly longer."""
    found: dict[Hashable, Requirement] = {}
    for part in Part.objects.filter(pk__in=scope.parts).exclude(interval=None, limit=None):
        ledger = ledger_of(part)
        installed = {fitted.stint.serial for fitted in ledger.fitted}
        latest = {life.serial: life for life in ledger.lives}
        for serial, life in latest.items():
            if serial in installed or serial in ledger.unnamed or life.ending == Place.SCRAPPED:
                continue
            age = _age_after(life, part)
            text = "unknown" if age == math.inf else f"{shown(age)} {part.symbol}"
            found["spare", part.pk, serial] = Requirement(
                f"{part.number} {serial}", "age as a spare", age, text, if_lowered
            )
    return found


def _age_after(life: Life, part: Part) -> float:
    """Return the unit's age once this life is over. An unknown age counts as the highest."""
    repaired_as_new = life.upper is not None and not part.repair_keeps_age
    if repaired_as_new or life.ending in (Ending.OVERHAUL, Ending.RESTORED):
        return 0.0
    return math.inf if life.set_aside else life.upper or life.lower
