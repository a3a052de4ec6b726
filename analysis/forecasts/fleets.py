"""A scenario made from a part's study and the units that are installed."""

from __future__ import annotations

from collections import Counter
from datetime import date
from typing import Any

from fleet.ledger.store import DAYS_A_MONTH, fitted_use, ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ..engine import Fit
from ..engine.lives import label_key
from ..studies.models import Study
from .spec import Spec

MONTHS = 36


def from_study(
    study: Study, fit: Fit, ledger: Ledger, months: int = MONTHS, cut: date | None = None
) -> tuple[Spec, list[str]]:
    """The scenario, and the assumptions that making it forced."""
    part = study.part
    assert part and study.result
    units, unaged = [], 0
    for fitted, rate in zip(ledger.fitted, fitted_use(part, ledger, cut), strict=True):
        if fitted.life is None or fitted.life.set_aside:
            unaged += 1
        elif rate is None:
            raise Refused(
                "The records do not show how much these units are used. Import aircraft "
                "readings, or ask an admin to set the part's use per unit a month."
            )
        elif _chosen(study, "group", fitted.life.group):
            monthly = round(rate * DAYS_A_MONTH, 3)
            units.append(
                {"name": fitted.stint.serial, "age": fitted.life.lower, "usage_per_month": monthly}
            )
    if not any(entry["usage_per_month"] for entry in units):
        raise Refused("The records show no installed unit in use, so there is nothing to forecast.")

    policy = study.facts.get("policy") or {}
    interval = part.interval if not policy else policy["interval"]
    mode: dict[str, Any] = {
        "name": (study.choices.get("mode") or "failures")[:200],
        "distribution": study.result["selected"],
        **fit.params,
        "replace_at": interval if part.task != "inspection" else None,
        "planned_cost": study.facts.get("planned_cost"),
        "failure_cost": study.facts.get("failure_cost"),
    }
    spec: Spec = {
        "unit": part.symbol,
        "months": months,
        "usage_per_month": round(sum(u["usage_per_month"] for u in units) / len(units), 3),  # type: ignore[misc]
        "units": units,
        "modes": [{key: value for key, value in mode.items() if value is not None}],
    }
    metered = all(f.stint.aircraft for f in ledger.fitted) and not part.monthly_use
    assumptions = [
        f"The {len(units):,} units installed on {cut or ledger.last_date} stay in service, "
        "and each "
        "removed unit is replaced by one as good as new.",
        "Each unit goes on at its aircraft's rate of use over the last year of readings."
        if metered
        else f"Without aircraft readings, a unit is used {spec['usage_per_month']:,.4g} "
        f"{part.symbol} a month, "
        + ("as set on the part." if part.monthly_use else "as its dated records suggest."),
    ]
    if unaged:
        assumptions.append(f"Installed units left out because their age is in doubt: {unaged:,}.")
    if part.repair_keeps_age:
        assumptions.append("This part's repairs leave units old, so failures may be understated.")
    if "replace_at" in spec["modes"][0] and (late := sum(u["age"] >= interval for u in units)):
        assumptions.append(f"Units already past the interval, replaced at once: {late:,}.")
    assumptions += [warning["message"] for warning in study.result["warnings"]]
    return spec, assumptions


def what_happened(part: Part, study: Study, cut: date) -> list[int]:
    """Failures in service in each whole month from the cut to the end of the records."""
    ledger = ledger_of(part)
    last = max((removal.date for removal in ledger.removals if removal.date), default=cut)
    months = int(((max(last, ledger.last_date or last) - cut).days + 1) / DAYS_A_MONTH)
    if months < 1:
        raise Refused("The records end less than a month after that date. Choose an earlier one.")
    counts = Counter(
        int(((life.ended - cut).days - 0.5) / DAYS_A_MONTH)
        for life in ledger.lives
        if life.upper is not None and life.upper > life.entry and life.ended and life.ended > cut
        if _chosen(study, "mode", life.mode) and _chosen(study, "group", life.group)
    )
    return [counts[month] for month in range(min(months, 120))]


def _chosen(study: Study, name: str, label: str) -> bool:
    return name not in study.choices or label_key(study.choices[name]) == label_key(label)
