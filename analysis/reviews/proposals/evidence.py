"""What a proposal rests on: its effect on the fleet, its departures, and the frozen record."""

from __future__ import annotations

import hashlib
import json
import zlib
from collections.abc import Mapping
from typing import Any

from fleet.ledger.store import ledger_of
from fleet.models import Aircraft
from relweb.core.errors import Refused

from ...forecasts.services import what_if
from ...studies.choices import narrowing
from ...studies.models import Study
from ...studies.services import rows_of
from ..models import Evidence, Proposal
from ..schedule.due import made_overdue

FORMAT = 1
TEXT_FIELDS = ("maintenance_ready", "supply_ready", "support_note", "justification")


def lengthens(policy: Mapping[str, Any], interval: float, first_interval: float | None) -> bool:
    """Whether either the interval or the first inspection would come later than under `policy`."""
    first_was = policy["first_interval"] or policy["interval"]
    return interval > policy["interval"] or (first_interval or interval) > first_was


def departures(study: Study, interval: float, first_interval: float | None = None) -> list[str]:
    """Whatever about a proposal needs a justification."""
    assert study.result
    review, unit, found = study.result["review"], study.result["unit"], []
    selected = study.result["fits"].get(study.result["selected"])
    if review["action"] == "insufficient_data":
        found.append("The study gives no recommendation.")
    elif interval != review["interval"]:
        found.append(f"The study recommends {review['interval']:,.10g} {unit}.")
    if review["first_interval"] not in (None, first_interval or interval):
        found.append(
            f"The study recommends a first inspection at {review['first_interval']:,.10g} {unit}."
        )
    if selected and selected["rejected"]:
        found.append(f"The fit is rejected: {selected['rejection']}.")
    codes = {warning["code"] for warning in study.result["warnings"]}
    left_out = codes & {"failures_set_aside", "rows_skipped"}
    if left_out and lengthens(review["policy"], interval, first_interval):
        found.append("It extends the interval while failures or bad rows are left out.")
    return found + narrowing(study.choices)


def impact(proposal: Proposal) -> dict[str, Any]:
    """The units made overdue, and the forecast under the present interval, this one and none."""
    part = proposal.part
    ledger, tails = ledger_of(part), dict(Aircraft.objects.values_list("pk", "tail"))
    overdue = made_overdue(part, ledger, tails, proposal.interval, proposal.first_interval)
    effect: dict[str, Any] = {"overdue": overdue, "installed": len(ledger.fitted)}
    try:
        return effect | {"forecast": what_if(proposal.study, ledger, proposal.interval)}
    except Refused as error:
        return effect | {"no_forecast": str(error)}


def freeze(proposal: Proposal) -> Evidence:
    """Everything that the report shows but the signatures, unsaved."""
    study, part = proposal.study, proposal.part
    content = {
        "format": FORMAT,
        "proposal": {
            "number": proposal.pk,
            "author": str(proposal.author),
            "previous": proposal.previous,
            "interval": proposal.interval,
            "first_interval": proposal.first_interval,
            "departures": departures(study, proposal.interval, proposal.first_interval),
            **{name: getattr(proposal, name) for name in TEXT_FIELDS},
        },
        "part": {
            **{name: getattr(part, name) for name in ("number", "name", "system", "note", "unit")},
            **{
                name: getattr(part, name)
                for name in ("grade_reason", "unscheduled_is_failure", "repair_keeps_age")
            },
            "task": part.get_task_display(),
            "sources": [
                {"name": name, "sha256": digest}
                for name, digest in part.events.filter(voided=False, upload__isnull=False)
                .values_list("upload__name", "upload__digest")
                .distinct()
                .order_by("upload__name", "upload__digest")
            ],
        },
        "study": {
            name: getattr(study, name) for name in ("pk", "choices", "facts", "result", "charts")
        },
        "lives": rows_of(study),
        "impact": proposal.impact,
    }
    text = json.dumps(content, sort_keys=True, separators=(",", ":"), allow_nan=False)
    # With no "<" in it, the text can stand in the report byte for byte, for anyone to check.
    text = text.replace("<", "\\u003c")
    return Evidence(checksum=_checksum(text), data=zlib.compress(text.encode()))


def intact(evidence: Evidence) -> bool:
    try:
        return _checksum(evidence.text) == evidence.checksum
    except (zlib.error, UnicodeError):
        return False


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
