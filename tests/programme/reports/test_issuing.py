import html
import io
import re

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from analysis.programme.reports import exporting, services
from analysis.programme.reports.models import Report
from fleet.models import Part
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from tests.fleet.records import keep, undo
from tests.helpers import work
from tests.programme.figures.fleet import JUNE, START, end, on, swap, year

pytestmark = pytest.mark.django_db


@pytest.fixture
def draft():
    year(on(START, "1", part="LAMP"))
    return services.build_now(JUNE)


@pytest.fixture
def issued(draft, reviewer):
    return services.issue(draft, reviewer, draft.checksum, "Read and agreed")


def late_removal():
    return keep(*swap(end(12), "5", "7"))


def test_a_planner_builds_it_and_a_reviewer_issues_it(planner, reviewer):
    year()
    address = planner.client.post("/reports/new/", {"month": "2024-06"}).url
    assert "Building the report for June 2024" in planner.client.get(address).text
    work(review=False)
    assert "1 unscheduled removal in 150 aircraft hours" in planner.client.get(address).text
    report = Report.objects.get()
    with pytest.raises(PermissionDenied):
        services.issue(report, planner, report.checksum)
    reviewer.client.post(f"{address}issue/", {"checksum": report.checksum})
    assert "Issued by reviewer" in planner.client.get(address).text


@pytest.mark.parametrize(
    "change",
    [
        late_removal,
        lambda: Part.objects.update(system="32"),
        lambda: Part.objects.update(maker_mtbf=900),
    ],
)
def test_only_the_current_draft_that_was_read_can_be_issued(draft, reviewer, change):
    change()
    with pytest.raises(Refused, match="records have changed"):
        services.issue(draft, reviewer, draft.checksum)
    rebuilt = services.build_now(JUNE)
    with pytest.raises(Refused, match="Read it again"):
        services.issue(rebuilt, reviewer, draft.checksum)
    assert services.issue(rebuilt, reviewer, rebuilt.checksum).issued
    with pytest.raises(Refused, match="already issued"):
        services.issue(rebuilt, reviewer, rebuilt.checksum)


def test_a_month_that_is_not_over_cannot_be_issued(reviewer):
    report = services.build_now(timezone.localdate())
    with pytest.raises(Refused, match="not over"):
        services.issue(report, reviewer, report.checksum)


def test_later_records_are_a_restatement_and_never_alter_it(issued, reviewer, command):
    before = exporting.as_json(issued)
    late_removal()
    assert "Compare with the records" in reviewer.client.get(issued.get_absolute_url()).text
    services.queue_restatements()
    work(review=False)
    assert exporting.as_json(Report.objects.get(pk=issued.pk)) == before
    page = reviewer.client.get(issued.get_absolute_url()).text
    assert "add 1 unscheduled removal, take away 0, and change 3 lines" in page
    result = command("report", "--month", "2024-06")
    assert result["checksum"] == issued.checksum and result["parts"] == before["parts"]
    assert result["later_records"]["removals_added"] == 1

    restated = services.latest(JUNE)
    services.issue(restated, reviewer, restated.checksum)
    assert exporting.as_json(restated)["parts"]["PUMP"]["1"]["unscheduled"] == 2
    assert exporting.as_json(Report.objects.get(pk=issued.pk)) == before


def test_records_that_change_nothing_leave_nothing_to_restate(issued, reviewer):
    undo(late_removal())
    compared = services.build_now(JUNE)
    assert "change none of the issued" in reviewer.client.get(issued.get_absolute_url()).text
    assert len(reviewer.client.get("/reports/").context["list"]["rows"]) == 1
    with pytest.raises(Refused, match="nothing to restate"):
        services.issue(compared, reviewer, compared.checksum)


def test_undoing_the_import_leaves_the_issued_rows(reviewer):
    upload = year()
    report = services.build_now(JUNE)
    services.issue(report, reviewer, report.checksum)
    undo(upload)
    assert services.build_now(JUNE).summary["restatement"]["removals_gone"] == 3
    page = reviewer.client.get(f"{report.get_absolute_url()}rows/")
    assert len(page.context["list"]["rows"]) == page.text.count("(import undone)") == 3
    assert not re.search(r'href="/events/\d', page.text)


def test_an_altered_report_is_not_shown(issued, planner):
    issued.removals.update(serial="other")
    assert planner.client.get(f"{issued.get_absolute_url()}excel/").status_code == 409
    Report.objects.update(text=issued.text.replace("150 aircraft", "950 aircraft"))
    assert planner.client.get(issued.get_absolute_url()).status_code == 409


def test_every_count_leads_to_that_many_rows(draft, planner):
    page = planner.client.get(draft.get_absolute_url()).text
    counts = set(re.findall(r'href="([^"]*rows/[^"]*months=\d+)#removals">(\d+)</a>', page))
    assert len(counts) > 8
    for address, count in counts:
        rows = planner.client.get(html.unescape(address)).context["list"]["rows"]
        assert len(rows) == int(count), address
    lamp = planner.client.get(f"{draft.get_absolute_url()}rows/", {"part": "LAMP"})
    assert "None in 1,200 h" in lamp.text


def test_the_workbook_has_the_figures_and_keeps_text_as_text(planner):
    year()
    Part.objects.update(name="=1+1")
    address = f"{services.build_now(JUNE).get_absolute_url()}excel/"
    book = openpyxl.load_workbook(io.BytesIO(planner.client.get(address).getvalue()))
    *_, whole_year = book["Parts"].iter_rows(values_only=True)
    assert whole_year[:5] + whole_year[-2:] == ("PUMP", "=1+1", 12, 3, 1800, 600, 900)
    assert book["Removals"].max_row == 4
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_api_builds_and_reads_it(planner, account):
    def api(user):
        return Client(headers={"authorization": f"Bearer {issue_token(user, 'test')}"})

    def ask(client, month):
        return client.post("/api/v1/reports", {"month": month}, "application/json")

    year()
    client = api(planner)
    assert ask(api(account("reader")), "2024-06").status_code == 403
    assert ask(client, "2024-13").status_code == 422
    asked = ask(client, "2024-06")
    address = f"/api/v1/reports/{asked.json()['id']}"
    assert asked.status_code == client.get(address).status_code == 202
    work(review=False)
    result = client.get(address).json()
    assert result["current"] and result["parts"]["PUMP"]["12"]["mtbur"] == 600
    assert ask(client, "2024-06").status_code == 200
    assert [one["month"] for one in client.get("/api/v1/reports").json()["items"]] == ["2024-06"]
