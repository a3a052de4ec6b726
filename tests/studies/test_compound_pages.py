"""A compound fit on its way from a part's records to a forecast and an evidence report."""

from datetime import date

from analysis.forecasts import services
from analysis.reviews.models import Proposal
from analysis.reviews.proposals import workflow
from relweb.examples.simulated import SimulatedFleet, SimulatedPart, as_csv
from tests.forecasts.helpers import finished
from tests.helpers import set_up, store, study_of
from tests.reviews.proposals.helpers import SUPPORTED


def test_a_compound_study_is_shown_forecast_and_given_as_evidence(planner):
    family = "weibull_limited"
    kind = SimulatedPart("PUMP", {"early": (0.3, 20_000)}, 600)
    store(as_csv(SimulatedFleet([kind], 20, 6, date(2024, 6, 30), seed=1).rows()))
    study = study_of(set_up("PUMP"), planner, family=family)
    assert study.result["selected"] == family
    assert "the rest never fail" in planner.client.get(study.get_absolute_url()).text

    forecast = finished(services.forecast_study(study, planner))
    assert forecast.spec["modes"][0]["distribution"] == family
    assert forecast.result["parameter_uncertainty"]
    assert planner.client.get(forecast.get_absolute_url()).status_code == 200

    values = SUPPORTED | {"justification": "See note"}
    proposal = workflow.save(Proposal(study=study), planner, values, submit=True)
    evidence = planner.client.get(f"/proposals/{proposal.pk}/evidence/").text
    assert study.result["fits"][family]["label"] in evidence
    assert "plain likelihood-ratio bounds" in evidence
    assert "modified signed root" not in evidence
