"""What each kind of job runs, and the scheduler's chores. Each app's `jobs` module fills these."""

from collections.abc import Callable

from django.utils.module_loading import import_string

# Both hold dotted paths, so that the web server loads the code only if it needs it.
HANDLERS: dict[str, str] = {}
CHORES: list[str] = []


def handler(kind: str) -> Callable[..., None]:
    return import_string(HANDLERS[kind])
