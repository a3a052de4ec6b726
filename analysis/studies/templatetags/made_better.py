from collections.abc import Mapping
from typing import Any

from django import template

from ..made_better_wording import shown
from ..models import Study

register = template.Library()


@register.filter
def made_better(study: Study | Mapping[str, Any] | None) -> dict[str, Any]:
    """What to show of a part's finished study, or of its copy in frozen evidence."""
    if isinstance(study, Study):
        return shown(study.result, study.choices) if study.part_id and study.result else {}
    return shown(study["result"], study["choices"]) if study else {}
