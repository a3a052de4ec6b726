import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest import approx

from analysis.studies.models import Study
from fleet.models import Upload
from tests.helpers import (
    DATA,
    EXAMPLES,
    f5_pump,
    ledger,
    log,
    store,
    study_of,
    work,
    workbook,
    worn_part,
)


def posted(user, address, data):
    """The study that a form leads to, once it has run."""
    response = user.client.post(address, data)
    assert response.status_code == 302, response.context["form"].errors
    work(review=False)
    return Study.objects.latest("pk")


def pasted(user, text):
    return posted(user, "/studies/new/", {"text": text, "unit": "hours"})


@pytest.mark.parametrize("name", sorted(path.name for path in (DATA / "awkward").iterdir()))
def test_every_awkward_table_gets_a_page_or_a_preview_of_its_faults(planner, name):
    file = SimpleUploadedFile(name, (DATA / "awkward" / name).read_bytes())
    address = planner.client.post("/studies/new/", {"file": file, "unit": "hours"}).url
    work()
    page = planner.client.get(address).text
    expected = {
        "negative-age.csv": "Row 3",
        "zero-one-unclear.csv": "What does",
        "all-equal.csv": "one single age",
    }
    assert expected.get(name, "Families compared") in page


def test_an_unclear_workbook_is_asked_about_and_then_studied(planner):
    file = SimpleUploadedFile(
        "lives.xlsx", workbook(Lives=[["hours", "flag"], [120, 1], [250, 0], [300, 1]])
    )
    address = planner.client.post("/studies/new/", {"file": file, "unit": "hours"}).url
    work()
    planner.client.post(
        f"{address}act/",
        {"s0-answer-state:1": "failure", "s0-answer-state:0": "survivor", "check": ""},
    )
    work()
    study = posted(
        planner, planner.client.post(f"{address}act/", {"study": ""}).url, {"unit": "hours"}
    )
    assert (study.result["data"]["failures"], Upload.objects.get().state) == (2, "studied")


def test_a_table_can_be_reviewed_and_changed_without_changing_the_first_study(planner):
    first = pasted(planner, (EXAMPLES / "f5-fuel-pump.csv").read_text())
    choices = {
        "family": "weibull",
        "target": 0.9987,
        "interval": 300,
        "ladder": "150, 300, 600",
        "yearly_use": 10_000,
    }
    second = posted(planner, first.get_absolute_url(), choices)
    assert "shorten to 150 h" in second.headline
    assert second.result["yearly"]["unscheduled"] == approx(10_000 * 29 / f5_pump().lower.sum())
    assert Study.objects.get(pk=first.pk).result["selected"] == "lognormal"


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"shape": 2}, "where the shape comes from"),
        ({"family": "normal", "given": "mu=1"}, "takes mu, sigma"),
        ({"family": "lognormal", "threshold": 5}, "A threshold goes with"),
        ({"interval": 300}, "needs a grade"),
    ],
)
def test_choices_that_do_not_go_together_are_refused(planner, choices, message):
    study = pasted(planner, "hours\n10\n20\n40")
    assert message in planner.client.post(study.get_absolute_url(), choices).text


def test_a_life_is_excluded_with_a_reason_and_put_back(planner):
    study = pasted(planner, "hours\n10\n20\n40\n9000")
    address = f"/studies/{study.pk}/exclude/?life=row 5"
    assert "required" in planner.client.post(address).text
    without = posted(planner, address, {"reason": "A typing slip"})
    assert without.result["data"]["oldest"] == 40
    assert "Excluded: A typing slip" in planner.client.get(f"/studies/{without.pk}/lives/").text
    assert (
        posted(planner, f"/studies/{without.pk}/exclude/?life=row 5", {}).result["data"]["oldest"]
        == 9000
    )


def test_a_mode_a_group_and_a_date_range_narrow_the_lives(planner):
    part = worn_part()
    whole, lives = study_of(part, planner), ledger("PUMP").lives
    north = posted(planner, whole.get_absolute_url(), {"group": "North base", "mode": "wear"})
    assert (
        north.result["data"]["units"]
        == sum(life.group == "North base" for life in lives)
        < len(lives)
    )
    early = posted(planner, whole.get_absolute_url(), {"date_to": "2021-06-30"}).result["data"]
    late = posted(planner, whole.get_absolute_url(), {"date_from": "2021-07-01"}).result["data"]
    assert early["failures"] + late["failures"] == whole.result["data"]["failures"]
    assert early["exposure"] + late["exposure"] == approx(
        whole.result["data"]["exposure"], rel=0.01
    )


def test_a_study_keeps_its_numbers_when_the_records_move_on(planner):
    study = study_of(worn_part(), planner)
    address = f"/studies/{study.pk}/query/?age=600"
    before = planner.client.get(address).context["reliability"]
    assert before == approx(study.result["fits"][study.result["selected"]]["reliability"]["600"])
    store(log("2020-01-01,install,Z,1,PUMP,z,0,,0,,", "2020-02-01,remove,Z,1,PUMP,z,,,9,failure,"))
    assert planner.client.get(address).context["reliability"] == before
