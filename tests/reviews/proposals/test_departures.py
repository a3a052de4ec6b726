from analysis.reviews.proposals.departures import departures
from fleet.administration import save_part
from tests.helpers import study_of


def test_a_later_first_inspection_with_failures_left_out_is_a_departure(late_first, planner):
    save_part(None, late_first.pk, {"first_interval": 150}, reason="A directive")
    study = study_of(late_first, planner)
    study.result["warnings"].append({"code": "failures_set_aside"})
    assert "left out" in " ".join(departures(study, 25, 300))
    assert "left out" not in " ".join(departures(study, 25, 150))
