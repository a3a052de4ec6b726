"""The frozen record of what a submitted proposal rests on, and its checksum."""

from __future__ import annotations

import hashlib
import json
import zlib

from ...studies.running import rows_of
from ..models import Evidence, Proposal
from .departures import departures

FORMAT = 1
TEXT_FIELDS = ("maintenance_ready", "supply_ready", "support_note", "justification")
PART_FIELDS = (
    "number",
    "name",
    "system",
    "note",
    "unit",
    "grade_reason",
    "unscheduled_is_failure",
    "repair_keeps_age",
)


def freeze(proposal: Proposal) -> Evidence:
    """Unsaved evidence that holds everything the report shows but the signatures."""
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
            **{name: getattr(part, name) for name in PART_FIELDS},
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
    """Whether the stored text still matches its checksum."""
    try:
        return _checksum(evidence.text) == evidence.checksum
    except (zlib.error, UnicodeError):
        return False


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
