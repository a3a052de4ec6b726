"""The evidence report: one file that shows a submission's frozen evidence."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string

from relweb.core.accounts.access import Request
from relweb.core.errors import Refused

from ...engine.decisions.policy import Task
from ...studies.choices import removals_missing
from ...studies.presenting import before_and_after, present
from ...studies.rows import Row
from ..models import Evidence, Proposal, Step
from . import evidence, reproduction, wording

# The report is one file with its scripts inside. The sandbox keeps them away from the site.
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def evidence_report(request: Request, pk: int) -> HttpResponse:
    """The evidence of the last submission, or of an earlier one named by its checksum."""
    proposal = get_object_or_404(Proposal, pk=pk)
    submissions = proposal.steps.filter(action=Step.Action.SUBMITTED)
    if "checksum" in request.GET:
        submissions = submissions.filter(evidence__checksum=request.GET["checksum"])
    step = submissions.last()
    if not (step and step.evidence):
        raise Http404("A proposal has evidence once it is submitted.")
    if not evidence.intact(step.evidence):
        raise Refused("The stored evidence no longer matches its checksum. Tell an admin.")
    context = _context(proposal, step.evidence)
    response = HttpResponse(render_to_string("reviews/report.html", context))
    response["Content-Security-Policy"] = REPORT_POLICY
    if "download" in request.GET:
        response["Content-Disposition"] = f'attachment; filename="proposal-{pk}-evidence.html"'
    return response


def _context(proposal: Proposal, frozen: Evidence) -> dict[str, Any]:
    content, assets = frozen.content, Path(settings.ASSETS) / "static"
    study, proposed = content["study"], content["proposal"]
    result = study["result"]
    policy = result["review"]["policy"]
    lives = [Row(*row) for row in content["lives"]]
    return {
        **content,
        **present(result, study["choices"]),
        "change_summary": wording.change_summary(
            "the interval",
            result["unit"],
            proposed["previous"],
            proposed["interval"],
            proposed["first_interval"],
        ),
        "report_state": wording.report_state(proposal, frozen),
        "overdue_summary": wording.overdue_summary(content["impact"]),
        "counting_rules": wording.counting_rules(content["part"]),
        "bounds_method": wording.bounds_method(policy["task"]),
        "inspected": policy["task"] == Task.INSPECTION,
        "charts": study["charts"],
        "departures": proposed["departures"],
        "outcomes": before_and_after(result, proposed["interval"]),
        "lives": lives,
        "lives_csv": reproduction.lives_csv(lives),
        "command": reproduction.command(
            study["choices"],
            study["facts"]["policy"],
            result["review"].get("set_aside", ()),
            removals_missing(study["facts"]),
        ),
        "left_out": [life for life in lives if life.left_out],
        "evidence": frozen,
        "steps": proposal.steps.select_related("evidence").defer("evidence__data"),
        "style": (assets / "relweb.css").read_text("utf-8"),
        "scripts": [
            path.read_text("utf-8") for path in (Path(settings.PLOTLY_JS), assets / "charts.js")
        ],
        "standalone": True,
    }
