"""Numbers, dates and badges as pages show them. Every template has these."""

import json
import math
from datetime import date, datetime
from typing import Any

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import slugify

from ..web.glossary import GLOSSARY
from ..web.navigation import Navigation, navigation

register = template.Library()

NOTHING = "–"
# A sign goes with every colour, so that a verdict never rests on colour alone.
SIGNS = {"bad": "▼", "good": "▲", "fine": "●", "unsure": "?", "warn": "!", "idle": "○"}


@register.filter
def number(value: Any, digits: int = 4) -> str:
    """The number to about `digits` significant digits, with thousands separated."""
    if not isinstance(value, int | float) or not math.isfinite(value):
        return NOTHING
    if isinstance(value, int) or 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:,.{digits}g}"


@register.filter
def chance(value: Any) -> str:
    """A reliability, with enough decimals to show how far it is from 1."""
    if not isinstance(value, int | float) or not math.isfinite(value):
        return NOTHING
    if value > 0.999999:
        return ">0.999999"
    for below, decimals in ((0.97, 3), (0.998, 4), (0.9999, 5)):
        if value < below:
            return f"{value:.{decimals}f}"
    return f"{value:.6f}"


@register.filter
def percent(value: Any) -> str:
    return f"{number(100.0 * value, 3)}%" if isinstance(value, int | float) else NOTHING


@register.filter
def plain(value: Any) -> str:
    """A recorded value, unrounded."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return " / ".join(map(plain, value))
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value)


@register.simple_tag
def badge(tone: str, text: str) -> str:
    return format_html(
        '<span class="badge {}"><span aria-hidden="true">{}</span> {}</span>',
        tone,
        SIGNS[tone],
        text,
    )


@register.simple_tag(takes_context=True)
def term(context: template.Context, name: str, text: str = "") -> str:
    """A word that explains itself on hover, and leads to the list of terms."""
    if context.get("standalone"):
        return format_html('<abbr title="{}">{}</abbr>', GLOSSARY[name], text or name)
    address = f"{reverse('terms')}#{slugify(name)}"
    return format_html(
        '<a class="term" href="{}" title="{}">{}</a>', address, GLOSSARY[name], text or name
    )


@register.simple_tag(takes_context=True)
def site_links(context: template.Context) -> Navigation:
    """The links of the bar and of the section's tabs, for this page and this person."""
    request = context["request"]
    return navigation(request.path, request.user.roles)


@register.filter
def as_json(value: Any) -> str:
    """Compact JSON for an attribute. It is not marked safe, so the template escapes it."""
    return json.dumps(value, separators=(",", ":"))


@register.filter
def item(values: Any, key: Any) -> Any:
    return values[key]
