"""The sentences of a proposal's page and of its evidence report."""

from collections.abc import Mapping
from typing import Any

from django.utils.html import format_html

from relweb.core.templatetags.display import plain

from ...engine.decisions.policy import Task
from ..badges import Badge
from ..models import Evidence, Proposal

TONES: dict[str, str] = {
    Proposal.State.APPROVED: "good",
    Proposal.State.REJECTED: "bad",
    Proposal.State.HELD: "bad",
    Proposal.State.RETURNED: "warn",
    Proposal.State.SUBMITTED: "fine",
}


def state_badge(proposal: Proposal) -> Badge:
    if proposal.outdated:
        return Badge("warn", f"{proposal.get_state_display()}, outdated")
    return Badge(TONES.get(proposal.state, "idle"), proposal.get_state_display())


def change_summary(
    subject: str, unit: str, previous: float, interval: float, first_interval: float | None
) -> str:
    """What a proposal asks for, in one sentence."""
    first = f", with the first inspection at {plain(first_interval or interval)} {unit}"
    if interval == previous:
        return f"Keep {subject} at {plain(interval)} {unit}{first}."
    verb = "Shorten" if interval < previous else "Extend"
    change = f"{verb} {subject} from {plain(previous)} to {plain(interval)} {unit}"
    if first_interval:
        change += first
    return f"{change}."


def byline(proposal: Proposal) -> str:
    """Who proposed the change and, once it is approved, who did so and for when."""
    proposed, change = f"Proposed by {proposal.author}.", proposal.change
    if not change:
        return proposed
    if proposal.held:
        return f"{proposed} Approved by {change.user} for {plain(change.effective)}, and then held."
    if proposal.recheck and not change.applied:
        return (
            f"{proposed} Approved by {change.user}. The part has changed since, so the change "
            "waits while its evidence is checked again."
        )
    when = "in force from" if change.applied else "to take effect on"
    return f"{proposed} Approved by {change.user}, {when} {plain(change.effective)}."


def cancel_request(proposal: Proposal) -> str:
    """Who asks to cancel an approved shortening and why, if anyone does."""
    if not (proposal.cancel_asked_by and proposal.change):
        return ""
    return (
        f"{proposal.cancel_asked_by} asks to cancel this shortening: “{proposal.cancel_reason}” "
        "Without it, units would fly longer. Unless another reviewer agrees, it takes effect on "
        f"{plain(proposal.change.effective)}."
    )


def overdue_summary(impact: Mapping[str, Any]) -> str:
    if not impact.get("installed"):
        return "The records show no installed unit."
    overdue, installed = len(impact["overdue"]), plain(impact["installed"])
    which = f"{plain(overdue)} of" if overdue else "None of the"
    summary = f"{which} {installed} installed units would be overdue at once"
    if late := impact.get("calendar", {}).get("overdue"):
        return f"{summary} by use. Already past the calendar limit: {plain(late)}."
    return f"{summary}."


def report_state(proposal: Proposal, shown: Evidence) -> str:
    """HTML that says what has become of the submission that a report shows."""
    if proposal.evidence_id != shown.pk:
        return format_html("<strong>{}</strong>", "This submission has since been replaced.")
    change = None if proposal.held else proposal.change
    effective = f", effective {plain(change.effective)}" if change else ""
    state = state_badge(proposal).text.lower()
    return format_html("State when this file was made: <strong>{}</strong>{}.", state, effective)


def counting_rules(part: Mapping[str, Any]) -> str:
    """What counted as a failure and as a new life, for a part as the evidence has it."""
    if part["unscheduled_is_failure"]:
        failures = "Every unscheduled removal counts as a failure."
    else:
        failures = (
            "Scheduled, cannibalised, modification and no-fault-found removals are not failures."
        )
    if part["repair_keeps_age"]:
        return f"{failures} A repaired unit keeps its age."
    return f"{failures} A repaired unit starts a new life."


def bounds_method(task: str) -> str:
    if task == Task.INSPECTION:
        return "bootstrap-t bounds on the conditional reliability"
    return (
        "likelihood-ratio bounds with the modified signed root r*, "
        "or chi-square bounds where the shape is known"
    )
