"""What a proposal would do to the installed units."""

from __future__ import annotations

from typing import Any

from django.utils import timezone

from fleet.ledger.calendar_limit import deadline
from fleet.ledger.store import ledger_of
from fleet.models import Aircraft
from relweb.core.errors import Refused

from ...forecasts.services import what_if
from ..models import Proposal
from ..schedule.calendar_use import calendar_note
from ..schedule.due import made_overdue


def impact_of(proposal: Proposal) -> dict[str, Any]:
    """The units made overdue, and the forecast under the present interval, this one and none."""
    part = proposal.part
    ledger, tails = ledger_of(part), dict(Aircraft.objects.values_list("pk", "tail"))
    overdue = made_overdue(part, ledger, tails, proposal.interval, proposal.first_interval)
    effect: dict[str, Any] = {"overdue": overdue, "installed": len(ledger.fitted)}
    if part.calendar_months:
        limits = (deadline(part, fitted.life) for fitted in ledger.fitted)
        effect["calendar"] = {
            "months": part.calendar_months,
            "note": calendar_note(part, proposal.interval),
            "overdue": sum(one.due <= timezone.localdate() for one in limits if one),
        }
    try:
        return effect | {"forecast": what_if(proposal.study, ledger, proposal.interval)}
    except Refused as error:
        return effect | {"no_forecast": str(error)}
