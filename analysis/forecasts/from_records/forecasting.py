"""The forecast of a part's failures: the age model where the records allow it, else the rate."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from fleet.ledger.store import DAYS_A_MONTH
from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ...engine import Distribution, Fit
from ...engine.common import Array
from ...engine.forecast.age_model import corrected
from ...engine.forecast.calendar import (
    PRIOR_COUNT,
    PRIOR_DRIFT,
    PRIOR_MONTHS,
    Correction,
    correction_of,
)
from ...engine.forecast.scenario import Mode
from ...studies.late_logs import late_sentence
from ...studies.models import Study
from .ageing import Ages, NoAges, ages_of
from .calendar_limit import by_calendar_alone, calendar_months, calendar_notes
from .fitting import fitted, scope_notes
from .history import history_of, recent_sentence
from .months import DAY, counts_between, edges_back, month_end, months_after, months_touched
from .period import YEAR, Period, period_on_record
from .planned import replacement_age, unexplained_a_day
from .records import Known, Records
from .removals import Removals, Scope, removals_of
from .results import Basis, PartForecast

MOST_MONTHS, MOST_MONTHLY_USE, FEWEST_DAYS = 120, 1e6, 28
LIFE_LIMIT = (
    "Retirements at the life limit come on top of the planned removals. The due list gives their "
    "dates, and the spares page counts them."
)
POSSIBLE_LIFE_LIMIT = (
    "The kind of mandatory limit is not set. If it is a life limit that counts from new, units "
    "retire sooner than this shows, and more spares are needed."
)
UNDATED = "Some removals have no date, so failures cannot be counted by month."


@dataclass(frozen=True)
class Request:
    """What is asked for. `family` is the study's selected one, which only the present may use.

    With `full_months`, a forecast that starts within a month also ends within one, and so has its
    full length. Without it, the rest of the first month counts as one of the months.
    """

    months: int
    scope: Scope
    start: date | None = None
    monthly_use: float | None = None
    family: str | None = None
    fit: Fit | None = None
    full_months: bool = False

    def last_day(self, start: date) -> date:
        if self.full_months:
            return months_after(start, self.months)
        return month_end(start + DAY, self.months - 1)

    def __post_init__(self) -> None:
        if not 1 <= self.months <= MOST_MONTHS:
            raise Refused(f"The number of months must be from 1 to {MOST_MONTHS}.")
        if self.monthly_use is not None and not 0 < self.monthly_use <= MOST_MONTHLY_USE:
            raise Refused(f"The monthly use must be above 0, and at most {MOST_MONTHLY_USE:,.0f}.")


@dataclass(frozen=True)
class Projection:
    """A model's cumulative counts, uncorrected. `planned` are those that are due."""

    basis: Basis
    failures: Array
    planned: Array
    correction: Correction
    notes: list[str]
    ages: Ages | None = None
    distribution: Distribution | None = None
    replace_at: float | None = None


def forecast_part(
    part: Part,
    ledger: Ledger | None = None,
    *,
    start: date | None = None,
    months: int = 6,
    monthly_use: float | None = None,
    study: Study | None = None,
    fit: Fit | None = None,
    full_months: bool = False,
) -> PartForecast:
    """Return the forecast from the end of the records, or from what was on record at `start`.

    `ledger` is the part's whole ledger, and `fit` a fit to it. Both only save work, and neither
    is used with `start`. `monthly_use` is one unit's use in the months to come.
    """
    scope = Scope(study.choices if study else {})
    request = Request(months, scope, start, monthly_use, full_months=full_months)
    if start is None:
        family = study.result["selected"] if study and study.result else None
        request = replace(request, family=family, fit=fit)
    return forecast_from(Records(part, ledger), request)


def forecast_from(records: Records, request: Request) -> PartForecast:
    """Return the forecast that was asked for. Raises Refused if the records allow none."""
    known, start = _known_at_start(records, request)
    removals = removals_of(known, request.scope)
    end = request.last_day(start)
    months = months_touched(start, end)
    days = np.array([(min(month_end(month), end) - start).days for month in months], float)
    period = None
    if not removals.undated:
        period = period_on_record(records, start, min(known.ledger.last_date or start, start))
        if (period.last - period.first).days + 1 < FEWEST_DAYS:
            raise Refused(
                f"The records up to {period.last} cover less than a month of removals, which is "
                "too little for a forecast. Import a longer log."
            )
    try:
        model = _by_age(records, known, request, start, days, removals, period)
    except NoAges as reason:
        if period is None:
            raise Refused(f"{UNDATED} {reason} Import the removals with their dates.") from None
        model = _by_count(request, days, removals, period, str(reason))

    correction, planned = model.correction, model.planned
    notes = [*(period.notes if period else ()), *model.notes, *scope_notes(request.scope)]
    if known.late_logs:
        effect = "That time is left out" if model.ages else "The forecast may be too low"
        notes.insert(
            0, f"{late_sentence(known.late_logs, known.source)} {effect}. Import their removals."
        )
    if records.part.life_limit:
        notes.append(LIFE_LIMIT)
    elif records.part.possible_life_limit:
        notes.append(POSSIBLE_LIFE_LIMIT)
    if calendar_months(records.part):
        lives = [u.life for u in known.ledger.fitted if u.life and request.scope.takes(u.life)]
        unaged = [life for life in lives if life.set_aside or not model.ages]
        planned = planned + by_calendar_alone(records.part, known, unaged, start, days)
        notes += calendar_notes(records.part, known, lives, start, bool(model.ages))
    if period:
        # Drift goes on while nothing is recorded, and its variance grows with time.
        blind = (start - period.last).days / DAYS_A_MONTH
        correction = correction.widened(PRIOR_DRIFT * blind / PRIOR_MONTHS)
        correction = replace(correction, may_have_stopped=period.stopped)
        age = model.replace_at
        if daily := unexplained_a_day(records, known, request.scope, removals, period, age):
            planned = planned + daily * days
            which = " well before they are due" if age or calendar_months(records.part) else ""
            notes.append(f"Planned removals{which} go on at the rate of the last twelve months.")
    if months[0] <= start:
        notes.append(f"The first month is a part month: it starts on {start + DAY}.")
    if end < month_end(end):
        notes.append(f"The last month is a part month: it ends on {end}.")

    total = correction.factor * model.failures
    monthly = np.diff(total, prepend=0)
    lower, upper = zip(
        *(correction.month_range(m, i) for i, m in enumerate(monthly, 1)), strict=True
    )
    total_lower, total_upper = np.maximum.accumulate(
        [correction.range(mean, i) for i, mean in enumerate(total, 1)]
    ).T.tolist()
    service = model.ages.service if model.ages else None
    history = history_of(removals, period, service, model.distribution) if period else ()
    return PartForecast(
        start=start,
        end=end,
        months=tuple(months),
        failures=tuple(monthly.tolist()),
        lower=lower,
        upper=upper,
        total=tuple(total.tolist()),
        total_lower=tuple(total_lower),
        total_upper=tuple(total_upper),
        planned=tuple(np.diff(planned, prepend=0).tolist()),
        correction=correction,
        basis=model.basis,
        history=history,
        recent=recent_sentence(model.basis, correction, history),
        assumptions=tuple(notes),
    )


def _known_at_start(records: Records, request: Request) -> tuple[Known, date]:
    """Return the records that may be used, and the last day seen."""
    start = request.start
    last = records.whole.ledger.last_date
    if last is None:
        raise Refused("The part has no records. Import a log that names it.")
    if start is None:
        return records.whole, last
    if start - last > YEAR:
        raise Refused(
            f"The records end on {last}, more than a year before {start}. Import the later "
            "removals, or choose an earlier date."
        )
    if not records.whole.ledger.undated:
        return records.on(start), start
    if start < last:
        raise Refused(f"{UNDATED} So a forecast cannot be made from a past date.")
    return records.whole, start


def _by_age(
    records: Records,
    known: Known,
    request: Request,
    start: date,
    days: Array,
    removals: Removals,
    period: Period | None,
) -> Projection:
    """Return the projection from the installed units' ages and use. Raises NoAges."""
    part = records.part
    ages = ages_of(records, known, request.scope, start, period, request.monthly_use)
    fit, fit_note = fitted(ages.lives, request.scope, request.family, request.fit)
    if not ages.lives.exposure or (fit is None and period is None):
        raise NoAges(fit_note)
    notes = [fit_note, *ages.notes]
    if fit:
        distribution = fit.distribution
    else:
        mean_life = ages.lives.exposure / (removals.failures.total() + PRIOR_COUNT)
        distribution = Distribution.of("weibull", shape=1.0, scale=mean_life)
        notes[0] += " So the forecast uses failures per unit of use, and cannot foresee wear-out."

    interval, interval_note = replacement_age(records, known, request.start)
    if interval:
        notes.append(interval_note)
    if interval and (late := ages.installed.count[ages.installed.age >= interval].sum()):
        notes.append(f"Units already past that age, and replaced at once: {late:,.0f}.")

    mode = Mode("failures", distribution, interval, fit=fit, calendar_months=calendar_months(part))
    try:
        failures, planned = ages.installed.expected(mode, days, part.repair_keeps_age)
    except ValueError as error:
        raise Refused(str(error)) from None
    if period is None:
        notes.insert(
            0,
            f"{UNDATED} This is the age model alone, not corrected for drift with calendar time. "
            "On real fleets such a range often fails to hold.",
        )
        correction = Correction(1.0, ages.lives.failures + PRIOR_COUNT)
        basis = Basis.UNCORRECTED
    else:
        edges = edges_back(period.first, period.last)
        actual = counts_between(removals.failures, edges)
        try:
            correction = corrected(
                mode, ages.service, ages.installed, actual, edges, days, period.watched(edges)
            )
        except ValueError:
            raise NoAges("The fitted distribution does not allow the ages on record.") from None
        basis = Basis.AGE_MODEL if fit else Basis.RATE
    if not 0 < failures[-1] < math.inf:
        raise NoAges("The fitted distribution gives no usable count for the installed units.")
    return Projection(
        basis,
        failures,
        planned if interval or mode.calendar_months else np.zeros(days.size),
        correction.widened(ages.use_variance),
        notes,
        ages,
        distribution if fit else None,
        interval,
    )


def _by_count(
    request: Request, days: Array, removals: Removals, period: Period, reason: str
) -> Projection:
    """Return the projection from the monthly counts alone."""
    edges = edges_back(period.first, period.last)
    actual = counts_between(removals.failures, edges)
    daily = (actual.sum() + PRIOR_COUNT) / (edges[-1] - edges[0])
    notes = [
        f"{reason} So the forecast uses the monthly counts of failures alone. It takes the fleet "
        "and its use to stay as they were, and cannot foresee wear-out."
    ]
    if request.monthly_use:
        notes.append("The monthly use that you gave has no effect on such a forecast.")
    correction = correction_of(actual, daily * np.diff(edges), days.size, period.watched(edges))
    return Projection(Basis.RATE, daily * days, np.zeros(days.size), correction, notes)
