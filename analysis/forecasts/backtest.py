"""What happened after a past date, to set against a forecast from that date."""

from __future__ import annotations

from datetime import date
from itertools import pairwise

from fleet.ledger.types import Ledger
from fleet.models import Part
from relweb.core.errors import Refused

from ..studies.models import Study
from .from_records.forecasting import MOST_MONTHS
from .from_records.months import DAY, count_in, month_end
from .from_records.period import period_on_record
from .from_records.records import Records
from .from_records.removals import Scope, removals_of

LATER_UNITS = "What happened includes units that joined later; the forecast does not."


def what_happened(part: Part, ledger: Ledger, study: Study | None, cut: date) -> list[int]:
    """Return the failures in each calendar month after the cut that is on record to its end."""
    records, last = Records(part, ledger), ledger.last_date or cut
    ends = []
    if cut < last:
        last = period_on_record(records, last, last).last
        ends = [end for n in range(MOST_MONTHS) if (end := month_end(cut + DAY, n)) <= last]
    if not ends:
        raise Refused("The records end less than a month after that date. Choose an earlier one.")
    failures = removals_of(records.whole, Scope(study.choices if study else {})).failures
    return [count_in(failures, after, until) for after, until in pairwise([cut, *ends])]
