"""The health check."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse

from ... import __version__
from ..jobs.queues import SCHEDULER, Queue
from ..models import Worker


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Which services are alive. Only a lost database is a 503: pages answer without workers."""
    try:
        seen = set(Worker.alive().values_list("queue", flat=True))
    except Error:
        return JsonResponse({"status": "down", "database": False}, status=503)
    services = {name: name in seen for name in (*Queue, SCHEDULER)}
    status = "ok" if all(services.values()) else "degraded"
    return JsonResponse({"status": status, "database": True, **services, "version": __version__})
