from analysis.forecasts import services
from analysis.forecasts.models import Forecast
from tests.forecasts.helpers import finished
from tests.helpers import ledger, set_up, store, study_of, work, worn_part


def test_a_forecast_from_a_study_takes_the_installed_ages_and_each_aircrafts_use(planner):
    forecast = finished(services.forecast_study(study_of(worn_part(), planner), planner))
    installed = {
        life.serial: life.lower for life in ledger("PUMP").lives if life.ending == "installed"
    }
    assert {unit["name"]: unit["age"] for unit in forecast.spec["units"]} == installed
    # The simulated aircraft fly 0.8 to 1.3 h a day.
    assert all(24 < unit["usage_per_month"] < 40 for unit in forecast.spec["units"])
    assert [option["replace_at"] for option in forecast.result["what_if"]] == [600, 300, None]

    form = planner.client.get(f"/forecasts/{forecast.pk}/copy/").context["form"]
    fields = [*form, *form.modes.management_form, *form.modes[0]]
    data = {field.html_name: field.value() for field in fields if field.value() is not None}
    planner.client.post(
        f"/forecasts/{forecast.pk}/copy/", data | {"modes-TOTAL_FORMS": 1, "spares_fill_rate": 0.99}
    )
    copy = finished(Forecast.objects.exclude(pk=forecast.pk).get())
    assert copy.result["parameter_uncertainty"] and copy.spec["units"] == forecast.spec["units"]
    assert "has no track record" in planner.client.get(copy.get_absolute_url()).text


def test_without_a_rate_of_use_the_forecast_says_what_is_missing(planner):
    rows = [f"2020-01-01,P,{i},failure,{100 + 17 * i}" for i in range(20)]
    store("\n".join(["removal date,PN,SN,reason,TSI", *rows]))
    store("PN,SN,TSI\nP,x,50")
    forecast = services.forecast_study(study_of(set_up("P"), planner), planner)
    work()
    assert "use per unit a month" in planner.client.get(forecast.get_absolute_url()).text
    forecast = services.forecast_study(study_of(set_up("P", monthly_use=30), planner), planner)
    assert finished(forecast).spec["usage_per_month"] == 30
