"""The workers' entry point."""

import os
import warnings

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "relweb.settings")
django.setup()
# Celery says this in eight lines from each worker; `relweb serve` says it once.
warnings.filterwarnings("ignore", "You're running the worker with superuser")

from .core.jobs.broker import app  # noqa: E402
from .core.jobs.registry import HANDLERS, handler  # noqa: E402
from .core.jobs.tasks import work  # noqa: E402

# Load the jobs' code before the pool forks, so that its processes share it and start at once.
for kind in HANDLERS:
    handler(kind)

__all__ = ["app", "work"]
