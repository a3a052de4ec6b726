from pytest import approx

from analysis.forecasts.from_records import forecast_part
from tests.helpers import ledger


def test_a_proposal_lists_the_units_that_it_makes_overdue(submit):
    impact = submit().impact
    past = {
        life.serial
        for life in ledger("PUMP").lives
        if life.ending == "installed" and life.lower >= 300
    }
    assert {unit["serial"] for unit in impact["overdue"]} == past != set()
    now, proposed, never = impact["forecast"]["what_if"]
    assert proposed["overdue"] == len(past)
    assert proposed["failures"] < now["failures"] < never["failures"]


def test_a_proposals_what_if_starts_from_the_corrected_forecast(submit, planner):
    proposal = submit()
    made = forecast_part(proposal.part, months=36, study=proposal.study)
    now = proposal.impact["forecast"]["what_if"][0]
    assert now["failures"] == approx(made.total[-1])
    assert now["failures_range"][1] == made.total_upper[-1]
    text = planner.client.get(proposal.get_absolute_url()).text
    assert "corrected by recent months" in text and "Uncorrected" not in text
