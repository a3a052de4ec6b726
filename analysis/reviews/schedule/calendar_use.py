"""How far units fly within a part's calendar limit, and so what a longer interval would gain."""

from __future__ import annotations

from statistics import fmean

from fleet.ledger.store import DAYS_A_MONTH
from fleet.models import Part

from ...engine.wording.numbers import amount, counted


def calendar_note(part: Part, other: float | None = None) -> str:
    """Return sentences on the calendar limit beside the interval in force, or beside `other`."""
    months = part.calendar_months
    if not (months and part.interval):
        return ""
    interval = other or part.interval
    limit = f"calendar limit of {counted(months, 'month')}"
    stays = f"The {limit} stays in force." if other else f"The part has a {limit}."
    rates = part.installations.exclude(daily_use=None).order_by("pk")
    reaches = [
        rate * DAYS_A_MONTH * months
        for rate in rates.values_list("daily_use", flat=True)
        if rate is not None
    ]
    if not reaches:
        return f"{stays} The records show no rate of use, so it is not known which comes first."
    usual, shown = fmean(reaches), amount(interval, part.symbol)
    words = [
        stays,
        f"At the fleet's average use of {amount(usual / months, part.symbol)} a month, a unit "
        f"reaches it after about {amount(usual, part.symbol)}.",
    ]
    first = sum(reach < interval for reach in reaches)
    if not first:
        return " ".join([*words, f"At their present use, all units reach {shown} first."])
    words.append(f"It comes before {shown} for {_share(first, len(reaches))}.")
    if interval > part.interval:
        no_gain = sum(reach <= part.interval for reach in reaches)
        if no_gain == len(reaches):
            words.append("So this extension gains nothing at the present use.")
        elif no_gain:
            words.append(f"The extension gains nothing for {no_gain:,} of them.")
        else:
            words.append("They gain only part of the extension.")
    return " ".join(words)


def _share(some: int, units: int) -> str:
    if some == units:
        return "every installed unit"
    return f"{some:,} of the {units:,} installed units"
