"""A forecast from a past date, set against what then happened."""

from __future__ import annotations

from collections import Counter
from datetime import date

from fleet.ledger.store import DAYS_A_MONTH, ledger_of
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ..engine.forecast.outlook import TOTAL, Outlook
from ..studies.models import Study
from .installed_fleet import is_studied
from .models import Forecast


def what_happened(part: Part, study: Study, cut: date) -> list[int]:
    """Failures in service in each whole month from the cut to the end of the records."""
    ledger = ledger_of(part)
    last = max((removal.date for removal in ledger.removals if removal.date), default=cut)
    months = int(((max(last, ledger.last_date or last) - cut).days + 1) / DAYS_A_MONTH)
    if months < 1:
        raise Refused("The records end less than a month after that date. Choose an earlier one.")
    counts = Counter(
        int(((life.ended - cut).days - 0.5) / DAYS_A_MONTH)
        for life in ledger.lives
        if life.upper is not None and life.upper > life.entry and life.ended and life.ended > cut
        if is_studied(study, "mode", life.mode) and is_studied(study, "group", life.group)
    )
    return [counts[month] for month in range(min(months, 120))]


def rewind(row: Forecast, ledger: Ledger) -> None:
    """Give the scenario the interval of that time, and list what it took from later rows."""
    assert row.spec and row.cut and row.study and row.study.part
    mode = row.spec["modes"][0]
    later = row.study.part.intervals.filter(applied=True, effective__gt=row.cut).order_by(
        "effective", "pk"
    )
    if "replace_at" in mode and (change := later.first()):
        mode["replace_at"] = change.previous
    if any(fitted.stint.start is None for fitted in ledger.fitted):
        row.assumptions.append(
            "Installs are not on record, so who was flying at the cut, and at what age, is counted "
            "back from later rows at that rate of use. Units that left the records "
            "unfailed are missing."
        )
    row.assumptions.append("What happened includes units that joined later; the forecast does not.")


def headline(outlook: Outlook, actual: list[int]) -> str:
    """A sentence on where the real failures fell against the forecast's range."""
    total, failures = outlook.curves[TOTAL], sum(actual)
    lower, upper = total.lower[-1], total.upper[-1]
    if failures < lower:
        side = "below"
    elif failures > upper:
        side = "above"
    else:
        side = "inside"
    return (
        f"{failures:,} failures happened in {outlook.scenario.months} months, {side} the "
        f"forecast's 90% range of {lower:,.0f} to {upper:,.0f} "
        f"(expected {total.expected[-1]:,.1f})."
    )
