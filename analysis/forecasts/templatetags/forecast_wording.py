"""The sentences of a forecast's page that depend on its stored result."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.template.defaultfilters import pluralize

from relweb.core.templatetags.display import number, plain

from ..month_names import in_words, span

Json = Mapping[str, Any]
register = template.Library()


@register.filter
def month_name(month: str) -> str:
    return in_words(month) if month else ""


@register.simple_tag
def month_heading(row: Json) -> str:
    return in_words(row["month"]) + ("" if row["whole"] else " (part)")


@register.simple_tag
def soon(result: Json) -> str:
    """The months over which the units at risk are ranked."""
    return f"by the end of {in_words(result['calendar'][result['at_risk']['months'] - 1])}"


@register.simple_tag
def period(what_if: Json) -> str:
    """The months that a comparison covers. Release 1.0.0 stored only how many there are."""
    if "calendar" in what_if:
        return span(what_if["calendar"])
    return f"Over {what_if['months']} months"


@register.simple_tag
def range_basis(result: Json) -> str:
    """What the forecast's range allows for."""
    if result["parameter_uncertainty"]:
        return "The range allows for chance and for the fit's own uncertainty."
    return "The parameters were given, so the range allows for chance alone."


@register.simple_tag
def cheapest_age(mode: Json, unit: str) -> str:
    """A mode's cheapest replacement age, or nothing if it has no costs."""
    if mode["best_age"]:
        return f"{number(mode['best_age'])} {unit}"
    return "Run to failure" if mode["costed"] else ""


@register.simple_tag
def unit_count(units: Json) -> str:
    """How many like units a row stands for, or nothing if it is one named unit."""
    if units["name"] and units["count"] == 1:
        return ""
    return f"{plain(units['count'])} unit{pluralize(units['count'])}"


@register.simple_tag
def age_heading(unit: str) -> str:
    return f"Age ({unit})" if unit else "Age"
