"""`{% job_panel job %}`. Every template has it."""

from typing import Any

from django import template

from ..jobs.panels import panel
from ..models import Job

register = template.Library()


@register.inclusion_tag("core/job.html", takes_context=True)
def job_panel(context: template.Context, job: Job) -> dict[str, Any]:
    return panel(job, context["user"]) | {"csrf_token": context.get("csrf_token")}
