"""Working out a part's spares figures, and storing them."""

from __future__ import annotations

import logging
from typing import Any

import numpy as np
from django.db import transaction

from fleet.ledger.store import DAYS_A_MONTH, ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ...engine.forecast.spares import shelf
from ...studies.models import Study
from .demand import demand_of
from .models import INPUTS, PartSpares, inputs_of
from .settings import spares_of

logger = logging.getLogger(__name__)

# Every part has the same seed, so its figures move only when its inputs do.
RUNS, SEED = 2000, 0
FAULT = "The figures could not be worked out, because of a fault in Relweb. The log has the cause."


def refresh(part: Part, ledger: Ledger | None = None, study: Study | None = None) -> None:
    """Store the part's figures, or why it has none. No fault here reaches the caller."""
    try:
        _keep(part, _figures_or_problem(part, ledger, study))
    except Exception:
        logger.exception("The spares figures of part %s could not be stored.", part.pk)


def _figures_or_problem(part: Part, ledger: Ledger | None, study: Study | None) -> PartSpares:
    try:
        return PartSpares(**_figures(part, ledger or ledger_of(part), study))
    except Refused as refusal:
        return PartSpares(problem=str(refusal))
    except Exception:
        logger.exception("The spares figures of part %s could not be worked out.", part.pk)
        return PartSpares(problem=FAULT)


def _figures(part: Part, ledger: Ledger, study: Study | None) -> dict[str, Any]:
    demand, rng = demand_of(part, ledger, study), np.random.default_rng(SEED)
    draws = demand.draw(RUNS, rng)
    stock = shelf(draws, spares_of(part), rng, demand.at_once, demand.days / DAYS_A_MONTH)
    stock = stock.losing(demand.retired)
    totals = draws.sum(axis=1) + demand.at_once + demand.retired.sum()
    low, high = np.quantile(totals, [0.05, 0.95], method="inverted_cdf")
    on_hand = part.stock_on_hand
    fill_rates = [None] * len(demand.months) if on_hand is None else stock.fill_rates(on_hand)
    planned, other, needed = demand.all_planned, demand.all_other, stock.needed_by_month
    months = [
        {
            "month": month.isoformat(),
            "planned": round(float(planned[i]), 3),
            "failures": round(float(demand.failures.means[i]), 3),
            "other": round(float(other[i]), 3),
            "needed": needed[i],
            "fill_rate": fill_rates[i],
        }
        for i, month in enumerate(demand.months)
    ]
    return {
        "basis": demand.basis.value,
        "records_end": demand.records_end,
        "first_month": demand.months[0],
        "planned": round(float(planned.sum()), 3),
        "unplanned": round(float(demand.failures.means.sum() + other.sum()), 3),
        "low": int(low),
        "high": int(high),
        "needed": stock.needed,
        "short_in": None if on_hand is None else stock.first_short(on_hand),
        "months": months,
        "assumptions": demand.assumptions,
    }


@transaction.atomic
def _keep(part: Part, figures: PartSpares) -> None:
    """Store the figures, unless the part has changed since it was read."""
    unchanged = Part.objects.select_for_update(no_key=True).filter(
        pk=part.pk, **{name: getattr(part, name) for name in INPUTS}
    )
    if unchanged.values_list("pk"):
        PartSpares.objects.filter(part=part).delete()
        figures.part_id, figures.inputs = part.pk, inputs_of(part)
        figures.save()
