"""The sentences of a stored forecast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from ..engine.wording.numbers import counted
from .from_records import Basis, PartForecast
from .from_records.months import month_end
from .month_names import in_words, span

Json = Mapping[str, Any]

# A 90% range that held less often than this is worth a warning.
POOR = 0.8
COPY_LOSES = (
    "A copy or a TOML download keeps the units and the study's distribution. It loses the "
    "calendar correction, the wider range and the track record, so its numbers will differ."
)
NO_RECORD = (
    "A scenario has no track record, and is not corrected by recent months. Its range holds only "
    "if the parameters stay true, so on a real fleet it is likely to be too narrow."
)
EARLIER_RELEASE = (
    "Uncorrected. An earlier release made this forecast from the age model alone, with no "
    "calendar correction and no track record. On real fleets such ranges are too narrow. "
    "Press Forecast on the part's page for a new one."
)
RATE_BASED = (
    "The records allow no age model, so this forecast carries on the rate of recent months. "
    "It cannot foresee wear-out."
)
UNDATED = (
    "Some removals have no date, so this is the age model alone. On real fleets such a range is "
    "too narrow: do not stock to it. Import the removals with their dates."
)


def expectation(forecast: Json, months: int) -> str:
    """Return a sentence on the failures in that many whole months, and any part month before."""
    months = min(months + (not forecast["months"][0]["whole"]), len(forecast["months"]))
    total = forecast["months"][months - 1]["total"]
    return (
        f"Expect {total['value']:,.1f} failures in {_period(forecast, months, 'the next ')}. "
        f"The 90% range is {total['lower']:,} to {total['upper']:,}."
    )


def outcome(forecast: Json, actual: Sequence[int]) -> str:
    """Return a sentence on where the real failures fell against the forecast's range."""
    total, failures = forecast["months"][len(actual) - 1]["total"], sum(actual)
    if failures < total["lower"]:
        side = "below"
    elif failures > total["upper"]:
        side = "above"
    else:
        side = "inside"
    return (
        f"{counted(failures, 'failure')} happened in {_period(forecast, len(actual))}, {side} the "
        f"forecast's 90% range of {total['lower']:,} to {total['upper']:,} "
        f"(expected {total['value']:,.1f})."
    )


def old_records(start: date) -> str:
    return (
        f"The records end on {start}, so the forecast starts there and some of its months are "
        "already past. Import the later removals."
    )


def track_warning(track: Json) -> str:
    """Return the words that head a track record which should not be trusted, or nothing."""
    if not track["tested"]:
        return "No track record."
    if track["held"] < POOR * len(track["cuts"]):
        return "Poor track record: a 90% range should hold 9 times in 10. Allow for more."
    return ""


def beyond_tested(track: Json, months: int) -> str:
    if not track["tested"] or months <= track["months"]:
        return ""
    return f"Those forecasts were for {track['months']} months, so any longer period is untested."


def what_if_basis(made: PartForecast, modelled: float) -> str:
    """Return how a comparison of intervals was corrected, from `modelled` failures."""
    if made.basis == Basis.UNCORRECTED:
        return f"Uncorrected. {UNDATED}"
    return (
        f"With the present interval, the study's fit alone expects {modelled:,.1f} failures, and "
        f"the forecast corrected by recent months expects {made.total[-1]:,.1f}. Every row is "
        "scaled to match, and its range allows for drift. Planned removals are the study's own. "
        f"A forecast of {len(made.months)} months is untested, and so is any other interval."
    )


def _period(forecast: Json, months: int, lead: str = "") -> str:
    rows = forecast["months"][:months]
    if rows[0]["whole"]:
        return f"{lead}{counted(months, 'month')} ({span([row['month'] for row in rows])})"
    first = date.fromisoformat(forecast["from"]) + timedelta(days=1)
    length = counted((month_end(first) - first).days + 1, "day")
    if months > 1:
        length = f"{counted(months - 1, 'month')} and {length}"
    days = f"{first.day} {first:%B %Y} to the end of {in_words(rows[-1]['month'])}"
    return f"{lead}{length} ({days})"
