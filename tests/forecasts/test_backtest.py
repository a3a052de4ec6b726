from datetime import date

from analysis.forecasts import services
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
    assert "above the forecast" in altered.headline
