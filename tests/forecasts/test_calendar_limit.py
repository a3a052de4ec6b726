from datetime import date

import numpy as np
import pytest
from pytest import approx

from analysis.forecasts.from_records import Basis, forecast_part
from analysis.forecasts.services import what_if
from analysis.forecasts.spares.demand import demand_of
from analysis.forecasts.spec import BadScenario, build
from fleet.ledger.store import ledger_of
from fleet.models import Part
from tests.forecasts.from_records.logs import END, periods
from tests.helpers import log, set_up, store, study_of

pytestmark = pytest.mark.django_db


def new_units(rows):
    """Store periods of units that are new when installed, and used 10 h a day."""
    lines = []
    for serial, on, off, reason in rows:
        unit = f"A{serial},1,P,{serial}"
        lines.append(f"{on},install,{unit},0,,,,")
        if off <= END:
            lines.append(f"{off},remove,{unit},{10 * (off - on).days},,,{reason},")
        else:
            lines.append(f"{END},status,{unit},{10 * (END - on).days},,,installed,")
    store(log(*lines))
    return Part.objects.get()


def changed(part, **values):
    for name, value in values.items():
        setattr(part, name, value)
    return part


def test_at_a_steady_use_the_limit_acts_as_the_same_interval_in_hours(planner):
    part = new_units(periods(hard_time=365))
    # Twelve months at 10 h a day. Without leap days, the two differ by a quarter of a day.
    hours = forecast_part(changed(part, interval=3650), months=24)
    months = forecast_part(changed(part, interval=9000, calendar_months=12), months=24)
    assert months.total == approx(hours.total, rel=0.005)
    assert np.cumsum(months.planned)[[5, 11]] == approx(np.cumsum(hours.planned)[[5, 11]], rel=0.01)
    assert not any(note.startswith("Planned removals") for note in months.assumptions)

    part = set_up("P", interval=9000, rungs=(9000, 12000), calendar_months=12)
    now, longer, none = what_if(study_of(part, planner), ledger_of(part), 12000)["what_if"]
    assert (now["name"], none["name"]) == (
        "Replace at 9,000 h or 12 months (now)",
        "Replace at 12 months",
    )
    assert longer["planned"] == approx(now["planned"]) and longer["more_failures"] == approx(
        0, abs=1e-6
    )


def test_spares_count_units_past_the_limit_at_once_and_an_inspection_takes_none():
    rows = periods()
    part = changed(new_units(rows), calendar_months=12)
    late = sum(on <= date(2021, 12, 31) and off > END for _, on, off, _ in rows)
    demand = demand_of(part, ledger_of(part), None)
    assert demand.overdue == late > 0
    assert demand.all_planned.sum() == approx(sum(forecast_part(part, months=12).planned))
    inspected = demand_of(changed(part, task="inspection"), ledger_of(part), None)
    assert (inspected.overdue, inspected.all_planned.sum()) == (0, 0)


def test_units_with_no_age_still_come_off_by_the_calendar():
    store(
        log(
            "2021-01-10,install,A1,1,P,old,0,,,,",
            "2021-03-10,remove,A1,1,P,old,0,,,failure,",
            "2021-03-10,install,A1,1,P,a,0,,,,",
            "2021-06-20,install,A2,1,P,b,0,,,,",
            "2021-12-31,install,A3,1,P,c,500,,,,",
        )
    )
    made = forecast_part(changed(Part.objects.get(), calendar_months=12), months=12)
    assert made.basis == Basis.RATE
    assert made.planned == approx([0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1])
    assert "calendar start is not on record: 1" in " ".join(made.assumptions)


def test_a_scenario_takes_a_calendar_limit_only_with_even_use():
    mode = {"name": "m", "distribution": "weibull", "shape": 2, "scale": 700, "calendar_months": 24}
    spec = {"months": 12, "units": [{"age": 0, "calendar_age": 20}], "modes": [mode]}
    scenario = build(spec | {"usage_per_month": 20})
    assert scenario.modes[0].months_left(scenario.calendar_ages) == [4]
    with pytest.raises(BadScenario, match="usage_per_month: must be one value"):
        build(spec | {"usage_per_month": [10, 30] * 6})
