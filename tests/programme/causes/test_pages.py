from django.urls import reverse

from analysis.programme.causes import services
from analysis.studies.services import study_table
from fleet.models import Part
from relweb.core.models import Job
from tests.fleet.records import keep, off, on
from tests.helpers import receive, study_of, work

from .records import fleet, supplier


def test_the_page_names_the_supplier_and_leads_to_its_rows(planner):
    part = fleet(supplier, ratio=0.4)
    page = planner.client.get(reverse("part-causes", args=[part.pk]))
    assert "Units from supplier Acme last 0." in page.text
    assert "?factor=supplier&amp;level=Acme" in page.text
    asked = {"factor": "supplier", "level": "Acme", "show": "failures"}
    rows = planner.client.get(reverse("part-causes-lives", args=[part.pk]), asked)
    assert len(rows.context["list"]["rows"]) == page.context["result"]["findings"][0]["failures"]


def test_a_large_part_is_one_job_and_is_screened_again_when_its_records_change(
    planner, monkeypatch
):
    monkeypatch.setattr(services, "SMALL", 10)
    part = fleet(supplier, ratio=0.4)
    address = reverse("part-causes-summary", args=[part.pk])
    assert "every 2s" in planner.client.get(address).text
    assert planner.client.get(reverse("part-causes-lives", args=[part.pk])).status_code == 302
    assert Job.objects.filter(kind="screen_factors").count() == 1
    work(review=False)
    assert "supplier Acme" in planner.client.get(address).text
    keep(on(1, "new", "A0", 1), off(5, "new", "A0", 5))
    assert services.screening_of(Part.objects.get(pk=part.pk)).result is None


def test_a_study_is_screened_without_its_excluded_lives(planner):
    part = fleet(supplier, ratio=0.4)
    study = study_of(part, planner, family="weibull", exclusions={"s0#1": "Dropped"})
    whole, narrowed = (services.screening_of(one).result for one in (part, study))
    assert narrowed["failures"] == whole["failures"] - 1
    address = reverse("study-causes", args=[study.pk])
    assert address in planner.client.get(study.get_absolute_url()).text


def test_a_life_table_is_screened_by_its_groups(planner):
    rows = [
        f"{age * times},F,{group}" for group, times in (("D", 9), ("E", 50)) for age in range(5, 20)
    ]
    upload = receive("\n".join(["Hours,State,Group", *rows]), planner, layout="lives")
    page = planner.client.get(reverse("study-causes", args=[study_table(upload, planner).pk]))
    assert "Units in group D last 0.18 times as long as the others" in page.text
