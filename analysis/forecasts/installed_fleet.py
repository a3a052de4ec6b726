"""A scenario made from a part's study and the units that are installed."""

from __future__ import annotations

from datetime import date
from typing import Any

from fleet.ledger.store import DAYS_A_MONTH, fitted_use
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ..engine import Fit
from ..engine.decisions.policy import Task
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
    units: list[dict[str, Any]] = []
    unaged = 0
    for fitted, rate in zip(ledger.fitted, fitted_use(part, ledger, cut), strict=True):
        if fitted.life is None or fitted.life.set_aside:
            unaged += 1
        elif rate is None:
            raise Refused(
                "The records do not show how much these units are used. Import aircraft "
                "readings, or ask an admin to set the part's use per unit a month."
            )
        elif is_studied(study, "group", fitted.life.group):
            monthly = round(rate * DAYS_A_MONTH, 3)
            units.append(
                {"name": fitted.stint.serial, "age": fitted.life.lower, "usage_per_month": monthly}
            )
    if not any(entry["usage_per_month"] for entry in units):
        raise Refused("The records show no installed unit in use, so there is nothing to forecast.")

    policy = study.facts.get("policy") or {}
    interval = policy["interval"] if policy else part.interval
    mode: dict[str, Any] = {
        "name": (study.choices.get("mode") or "failures")[:200],
        "distribution": study.result["selected"],
        **fit.params,
        "replace_at": interval if part.task != Task.INSPECTION else None,
        "planned_cost": study.facts.get("planned_cost"),
        "failure_cost": study.facts.get("failure_cost"),
    }
    spec: Spec = {
        "unit": part.symbol,
        "months": months,
        "usage_per_month": round(sum(u["usage_per_month"] for u in units) / len(units), 3),
        "units": units,
        "modes": [{key: value for key, value in mode.items() if value is not None}],
    }
    assumptions = [
        f"The {len(units):,} units installed on {cut or ledger.last_date} stay in service, "
        "and each removed unit is replaced by one as good as new.",
        _assumed_use(part, ledger, spec["usage_per_month"]),
    ]
    if unaged:
        assumptions.append(f"Installed units left out because their age is in doubt: {unaged:,}.")
    if part.repair_keeps_age:
        assumptions.append("This part's repairs leave units old, so failures may be understated.")
    if "replace_at" in spec["modes"][0] and (late := sum(u["age"] >= interval for u in units)):
        assumptions.append(f"Units already past the interval, replaced at once: {late:,}.")
    assumptions += [warning["message"] for warning in study.result["warnings"]]
    return spec, assumptions


def is_studied(study: Study, name: str, label: str) -> bool:
    """Whether the study takes in this label. `name` is "mode" or "group"."""
    return name not in study.choices or label_key(study.choices[name]) == label_key(label)


def _assumed_use(part: Part, ledger: Ledger, monthly: float) -> str:
    """A sentence on where the units' rate of use comes from."""
    if not part.monthly_use and all(
        fitted.stint.aircraft or fitted.stint.by_engine for fitted in ledger.fitted
    ):
        return "Each unit goes on at its aircraft's rate of use over the last year of readings."
    source = "as set on the part" if part.monthly_use else "as its dated records suggest"
    return (
        f"Without aircraft readings, a unit is used {monthly:,.4g} {part.symbol} a month, {source}."
    )
