from datetime import date

import pytest

from analysis.forecasts import services, wording
from fleet.models import Event
from tests.forecasts.helpers import finished
from tests.helpers import study_of, worn_part


def test_a_back_test_sees_nothing_after_its_date(planner):
    part, cut = worn_part(), date(2022, 6, 30)
    honest = finished(services.forecast_study(study_of(part, planner), planner, cut))
    later = Event.objects.filter(date__gt=cut, date__lte=date(2024, 6, 29), kind="remove")
    assert (len(honest.actual), sum(honest.actual)) == (24, later.filter(reason="failure").count())
    later.update(reason="failure")
    altered = finished(services.forecast_study(study_of(part, planner), planner, cut))
    assert altered.result == honest.result
    assert sum(altered.actual) == later.count() > sum(honest.actual)
    assert altered.headline.startswith(f"{later.count()} failures happened in 24 months (July 2022")
    assert "What happened" in planner.client.get(altered.get_absolute_url()).text


@pytest.mark.parametrize(
    ("count", "side"), [(1, "below"), (2, "inside"), (8, "inside"), (9, "above")]
)
def test_the_outcome_says_on_which_side_of_the_range_it_fell(count, side):
    month = {"month": "2024-07", "whole": True, "total": {"value": 4.5, "lower": 2, "upper": 8}}
    assert f"{side} the forecast's" in wording.outcome({"months": [month]}, [count])
