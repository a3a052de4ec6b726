import io

import openpyxl
import pytest

from analysis.programme.alerts.effects import compare_actions
from analysis.programme.alerts.judging import series_of
from analysis.programme.alerts.models import Alert
from analysis.programme.causes.services import screening_of
from analysis.programme.reports.models import Report
from analysis.reviews.models import Verdict
from analysis.reviews.verdicts import fleet_review
from analysis.studies import running as studies
from fleet.administration import save_ladder
from fleet.models import Ladder, Part
from relweb.core.models import Job
from relweb.examples import demo
from tests.helpers import SIX_PUMPS, set_up, store, study_of, work, worn_part

pytestmark = pytest.mark.django_db


def test_the_demo_has_every_verdict_with_the_worst_shortfall_first(account):
    demo.load()
    work()
    assert not Job.objects.exclude(state="done").exists()
    page = account("reader").client.get("/")
    rows = [(row.part.number, row.action, row.interval) for row in page.context["list"]["rows"]]
    assert rows[:2] == [("F5-MFP", "shorten", 150), ("SIM-101", "shorten", 300)]
    assert {("SIM-102", "keep", 600), ("SIM-103", "extend", 900)} < set(rows)
    assert {("SIM-104", "insufficient_data", None), ("SIM-106", "", None)} < set(rows)
    # The demo is slow to load, so its programme is checked here too.
    cured = Alert.objects.get(part__number="SIM-302", closed__isnull=False)
    assert [one.outcome for one in compare_actions(cured, series_of(cured))] == ["worked"]
    screen = screening_of(Alert.objects.get(part__number="SIM-301", closed=None).part)
    assert "supplier Birch" in screen.result["sentences"][0]
    assert Report.objects.get().issued


def test_an_outdated_verdict_never_looks_current(planner):
    worn_part()
    work()
    assert "Shorten</span>" in planner.client.get("/").text
    ladder = Ladder.objects.get()
    ladder.rungs = [100, 600]
    save_ladder(None, ladder, "New checks")
    for address in ("/", Part.objects.get().get_absolute_url()):
        page = planner.client.get(address).text
        assert "eing reviewed" in page and "Shorten</span>" not in page and "300 h" not in page
    export = openpyxl.load_workbook(
        io.BytesIO(planner.client.get("/?export=xlsx").getvalue())
    ).active
    row = dict(zip(*export.values, strict=True))
    assert (row["Verdict"], row["Recommended"], row["Reliability"]) == (
        "Being reviewed",
        None,
        None,
    )
    assert "Outdated." in planner.client.get(Verdict.objects.get().study.get_absolute_url()).text
    work()
    assert Verdict.objects.get().interval == 100


def test_many_changes_wait_on_one_job_and_a_change_midway_is_not_missed(monkeypatch):
    worn_part()
    fleet_review.queue_outdated_reviews()
    set_up("PUMP", grade=3)
    fleet_review.queue_outdated_reviews()
    assert Job.objects.filter(kind="review").count() == 1
    work_out = studies.work_out
    with monkeypatch.context() as patch:
        patch.setattr(
            studies, "work_out", lambda *a, **k: (work_out(*a, **k), set_up("PUMP", grade=1))
        )
        work(review=False)
    assert not Verdict.objects.get().current
    work()
    assert Verdict.objects.get().study.facts["grade"] == 1


def test_one_parts_trouble_does_not_stop_the_rest(planner, monkeypatch):
    worn_part("BROKEN"), worn_part("SOUND")
    freeze = studies.freeze
    monkeypatch.setattr(
        studies,
        "freeze",
        lambda s, part, *a: freeze(s, part, *a) if part.number == "SOUND" else 1 / 0,
    )
    work()
    assert [v.part.number for v in Verdict.objects.all() if v.current] == ["SOUND"]
    assert [
        row.part.number for row in planner.client.get("/?verdict=failed").context["list"]["rows"]
    ] == ["BROKEN"]


def test_an_ungraded_part_has_no_verdict_and_waits_for_the_admin(admin, planner):
    store(SIX_PUMPS)
    work()
    assert Verdict.objects.get().action == ""
    assert "Parts with no grade" in admin.client.get("/").text
    assert "Parts with no grade" not in planner.client.get("/").text
    assert "P-100" in admin.client.get("/parts/to-set-up/").text


def test_opening_an_automatic_study_adds_detail_and_changes_no_number(reviewer):
    worn_part()
    work()
    study = Verdict.objects.get().study
    brief = study.result["review"]
    reviewer.client.get(study.get_absolute_url())
    work()
    study.refresh_from_db()
    assert study.charts["probability"] and study.result["review"] == brief


def test_a_planners_known_shape_can_stand_for_every_review(planner):
    store(SIX_PUMPS)
    study = study_of(set_up("P-100", interval=600), planner, shape=2.0, shape_source="Handbook")
    planner.client.post(f"/studies/{study.pk}/adopt/", {"reason": "Few failures"})
    work()
    assert Verdict.objects.get().action == "shorten"
    assert "Planner&#x27;s choices" in planner.client.get("/").text
