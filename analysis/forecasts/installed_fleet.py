"""A scenario made from a part's study and the units that are installed."""

from __future__ import annotations

from typing import Any

from fleet.ledger.store import DAYS_A_MONTH, daily_use, fitted_use
from fleet.ledger.types import Ledger
from relweb.core.errors import Refused

from ..engine import Fit
from ..engine.decisions.policy import Task
from ..studies.models import Study
from .from_records.calendar_limit import calendar_months, days_left
from .from_records.removals import Scope
from .spec import Spec

MONTHS = 36


def from_study(study: Study, fit: Fit, ledger: Ledger) -> Spec:
    """The scenario of the units whose age is known, under the interval in force."""
    part = study.part
    assert part and study.result
    units: list[dict[str, Any]] = []
    months = calendar_months(part)
    usual = daily_use(part, ledger) if months else None
    for fitted, rate in zip(ledger.fitted, fitted_use(part, ledger), strict=True):
        if fitted.life is None or fitted.life.set_aside:
            continue
        if rate is None:
            raise Refused(
                "The records do not show how much these units are used. Import aircraft "
                "readings, or ask an admin to set the part's use per unit a month."
            )
        if Scope(study.choices).takes(fitted.life):
            monthly = round(rate * DAYS_A_MONTH, 3)
            units.append(
                {"name": fitted.stint.serial, "age": fitted.life.lower, "usage_per_month": monthly}
            )
            if months and ledger.last_date:
                left = days_left(part, fitted.life, ledger.last_date, rate or usual)
                units[-1]["calendar_age"] = round(max(months - left / DAYS_A_MONTH, 0), 6)
    if not any(entry["usage_per_month"] for entry in units):
        raise Refused("The records show no installed unit in use, so there is nothing to forecast.")

    mode: dict[str, Any] = {
        "name": (study.choices.get("mode") or "failures")[:200],
        "distribution": study.result["selected"],
        **fit.params,
        "replace_at": part.interval if part.task != Task.INSPECTION else None,
        "calendar_months": months,
        "planned_cost": study.facts.get("planned_cost"),
        "failure_cost": study.facts.get("failure_cost"),
    }
    return {
        "unit": part.symbol,
        "months": MONTHS,
        "usage_per_month": round(sum(u["usage_per_month"] for u in units) / len(units), 3),
        "units": units,
        "modes": [{key: value for key, value in mode.items() if value is not None}],
    }
