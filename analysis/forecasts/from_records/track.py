"""The same forecast made at past dates, each from what was on record then."""

from __future__ import annotations

import math
from datetime import date

from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ...engine.families import LABELS
from ...engine.forecast.calendar import poisson_range
from ...studies.models import Study
from .forecasting import UNDATED, Request, forecast_from
from .months import DAY, count_in, month_end
from .period import period_on_record
from .records import Records
from .removals import Removals, Scope, removals_of
from .results import Basis, Cut, PartForecast, TrackRecord

MOST_CUTS, CLOSEST_CUTS = 16, 3
# The baseline needs a year of records behind each cut.
MONTHS_BEHIND = 12


def track_record(
    part: Part,
    months: int = 6,
    *,
    ledger: Ledger | None = None,
    start: date | None = None,
    study: Study | None = None,
) -> TrackRecord:
    """Return how forecasts of that many months fared, by the records up to `start` or the last."""
    request = Request(months, Scope(study.choices if study else {}), start)
    selected = study.result["selected"] if study and study.result and start is None else None
    return track_of(Records(part, ledger), request, selected)


def forecast_with_record(
    part: Part, start: date | None = None, months: int = 6, monthly_use: float | None = None
) -> tuple[PartForecast, TrackRecord]:
    """Return a forecast and its track record, reading the records only once."""
    records = Records(part)
    request = Request(months, Scope({}), start, monthly_use, full_months=True)
    return forecast_from(records, request), track_of(records, request)


def track_of(records: Records, request: Request, selected: str | None = None) -> TrackRecord:
    """Return the track record of a request. `selected` is the family that the present one uses."""
    months, known = request.months, records.whole
    last = known.ledger.last_date
    if last is None:
        raise Refused("The part has no records. Import a log that names it.")
    if known.ledger.undated:
        return TrackRecord(months, (), (UNDATED,))
    if request.start and request.start < last:
        known, last = records.on(request.start), request.start
    if not any(mark.day <= last for mark in records.marks):
        return TrackRecord(months, ())
    period = period_on_record(records, request.start or last, known.ledger.last_date or last)
    removals = removals_of(known, request.scope)
    cuts = []
    for day in _cut_dates(period.first, period.last, months):
        try:
            cuts.append(_cut(records, Request(months, request.scope, day), day, removals))
        except Refused:
            # The planner would have had no forecast that day either.
            continue
    return TrackRecord(months, tuple(cuts), tuple(_notes(cuts, request, selected)))


def _cut_dates(first: date, last: date, months: int) -> list[date]:
    """Return month ends with a year on record before them, and the whole forecast after."""
    latest = month_end(last + DAY, -1 - months)
    dates: list[date] = []
    while month_end(latest, -len(dates) - MONTHS_BEHIND) >= first - DAY:
        dates.append(month_end(latest, -len(dates)))
    # Cuts are spread out until their months no longer overlap, as far as the records allow.
    step = max(min(CLOSEST_CUTS, months), min(months, math.ceil(len(dates) / MOST_CUTS)))
    return dates[::step][:MOST_CUTS][::-1]


def _cut(records: Records, request: Request, day: date, removals: Removals) -> Cut:
    made = forecast_from(records, request)
    year_ago = month_end(day, -MONTHS_BEHIND)
    last_year = sum(month.failures for month in made.history if month.month > year_ago)
    baseline = last_year * request.months / MONTHS_BEHIND
    return Cut(
        day,
        made.total[-1],
        made.total_lower[-1],
        made.total_upper[-1],
        baseline,
        *poisson_range(baseline),
        count_in(removals.failures, day, made.end),
        made.basis,
    )


def _notes(cuts: list[Cut], request: Request, selected: str | None) -> list[str]:
    notes = []
    by_rate = sum(cut.basis == Basis.RATE for cut in cuts)
    if by_rate:
        which = "all" if by_rate == len(cuts) else f"{by_rate:,}"
        notes.append(
            f"At {which} of those dates the records allowed no age model, so the rate was used."
        )
    named = {"family", "shape", "threshold"} & set(request.scope.choices)
    if selected and selected != "weibull" and not named and by_rate < len(cuts):
        notes.append(
            f"They use the Weibull, because later records chose the study's {LABELS[selected]}."
        )
    return notes
