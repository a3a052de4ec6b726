from datetime import date

import pytest
from django.db.models import F

from analysis.forecasts.from_records import Basis, forecast_part, track_record
from fleet.models import Event, IntervalChange, Part
from tests.forecasts.from_records.logs import as_log, failures, periods, stored
from tests.helpers import log, store, worn_part

pytestmark = pytest.mark.django_db
CUT = date(2021, 6, 30)


def test_later_rows_of_whole_periods_change_nothing():
    part = stored(as_log(periods()))
    honest = forecast_part(part, start=CUT), track_record(part, start=CUT)
    assert honest[0].basis == Basis.AGE_MODEL
    assert honest[1].cuts
    later = Event.objects.filter(date__gt=CUT)
    later.update(tsi=F("tsi") * 7)
    later.filter(kind="remove").update(reason="scheduled")
    assert (forecast_part(part, start=CUT), track_record(part, start=CUT)) == honest


def test_a_cut_gives_what_an_export_of_that_day_would():
    rows = periods()
    cut = max(off for _, _, off, _ in rows if off <= CUT)
    then = forecast_part(stored(as_log(rows, "THEN", cut), "THEN", cut))
    now = forecast_part(stored(as_log(rows)), start=cut)
    assert now.total == pytest.approx(then.total, rel=1e-4)


def test_later_readings_faults_and_intervals_change_nothing():
    part = worn_part()
    honest = forecast_part(part, start=CUT)
    later = Event.objects.filter(date__gt=CUT)
    later.filter(kind="remove").update(reason="failure", tso=1, tsn=1)
    # So many low readings outvote the earlier ones, and put those in doubt.
    days = [date(2024, month, day) for month in range(7, 13) for day in range(1, 29)]
    store(log(*(f"{day},reading,PUMP01,,,,,,{i + 5},," for i, day in enumerate(days))))
    IntervalChange.objects.create(
        part=part, previous=600, interval=150, effective=CUT.max, applied=True
    )
    Part.objects.update(interval=150)
    part.refresh_from_db()
    assert forecast_part(part, start=CUT) == honest
    assert sum(forecast_part(part).planned) > 2 * sum(honest.planned)


def test_the_interval_of_that_time_is_honoured():
    part = stored(as_log(periods()))
    part.interval = 9000
    IntervalChange.objects.create(
        part=part, previous=2000, interval=9000, effective=date(2022, 1, 1), applied=True
    )
    assert "2,000 h" in " ".join(forecast_part(part, start=CUT).assumptions)
    assert "9,000 h" in " ".join(forecast_part(part).assumptions)


def test_units_known_only_by_their_later_removal_are_not_used():
    rows = [row for row in periods() if row[2] <= date(2022, 12, 31)]
    made = forecast_part(stored(as_log(rows)), start=CUT)
    assert made.basis == Basis.RATE
    assert "do not show which units were installed" in " ".join(made.assumptions)


def test_each_cut_is_the_forecast_from_its_date_beside_what_happened():
    rows = periods()
    part = stored(as_log(rows))
    record = track_record(part)
    cut = next(cut for cut in record.cuts if cut.date == CUT)
    assert cut.value == forecast_part(part, start=CUT).total[-1]
    assert cut.actual == failures(rows, CUT, date(2021, 12, 31))
    assert cut.baseline == failures(rows, date(2020, 6, 30), CUT) / 2
    assert record.cuts[-1].date == date(2022, 6, 30)
    assert record.sentence.startswith(f"Made this way at {len(record.cuts)} past dates")
    assert "untested" in track_record(part, 36).sentence
