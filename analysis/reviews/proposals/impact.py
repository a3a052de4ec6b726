"""What a proposal would do to the installed units."""

from __future__ import annotations

from typing import Any

from fleet.ledger.store import ledger_of
from fleet.models import Aircraft
from relweb.core.errors import Refused

from ...forecasts.services import what_if
from ..models import Proposal
from ..schedule.due import made_overdue


def impact_of(proposal: Proposal) -> dict[str, Any]:
    """The units made overdue, and the forecast under the present interval, this one and none."""
    part = proposal.part
    ledger, tails = ledger_of(part), dict(Aircraft.objects.values_list("pk", "tail"))
    overdue = made_overdue(part, ledger, tails, proposal.interval, proposal.first_interval)
    effect: dict[str, Any] = {"overdue": overdue, "installed": len(ledger.fitted)}
    try:
        return effect | {"forecast": what_if(proposal.study, ledger, proposal.interval)}
    except Refused as error:
        return effect | {"no_forecast": str(error)}
