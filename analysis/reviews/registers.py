"""What the pages of this app take from the apps that build on it. Each holds dotted paths."""

from typing import Any

from django.utils.module_loading import import_string

# From a part to whether it has a rate alert, or None to leave that to its moving level.
RATE_ALERTS: list[str] = []
# From a part to what its monitoring page shows in place of the moving level, or None.
MONITORING: list[str] = []
# From a user to a sentence and a link for each thing that waits for them.
WAITING: list[str] = []
# From nothing to a sentence and a link for each thing that everyone should see on the home page.
HOME_NOTES: list[str] = []


def first_answer(register: list[str], *arguments: Any) -> Any:
    """Return the first answer that is not None, if there is one."""
    answers = (import_string(path)(*arguments) for path in register)
    return next((answer for answer in answers if answer is not None), None)


def all_items(register: list[str], *arguments: Any) -> list[Any]:
    return [item for path in register for item in import_string(path)(*arguments)]
