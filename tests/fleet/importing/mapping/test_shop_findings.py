"""A shop's findings in a file of their own."""

import pytest

from fleet.importing import services
from fleet.models import Event
from tests.helpers import counts, lives, log, preview, store

pytestmark = pytest.mark.django_db

# Two new valves are removed as failures, at 400 and 700 hours.
REMOVED = log(
    "2021-01-14,install,A1,1,P-100,V1,0,,1000,,",
    "2021-06-15,remove,A1,1,P-100,V1,,,1400,failure,",
    "2021-01-14,install,A1,2,P-100,V2,0,,1000,,",
    "2021-09-15,remove,A1,2,P-100,V2,,,1700,failure,",
)
FINDINGS = "{},Part,Serial,{}\n2021-07-20,P-100,V1,NFF\n2021-09-15,P-100,V2,Confirmed"
FIRST_CLEARED = [("V1", 0, 400, None), ("V2", 0, 700, 700)]


@pytest.mark.parametrize(
    "content",
    [
        FINDINGS.format("Date", "Finding"),
        FINDINGS.format("Shop date", "Shop result"),
        "Received,Returned,P/N,S/N,Shop,Finding\n2021-07-01,2021-07-20,P-100,V1,Acme,NFF\n"
        "2021-09-20,2021-10-30,P-100,V2,Acme,Confirmed",
    ],
)
def test_a_finding_of_no_fault_overrules_the_removal_before_it(content):
    store(REMOVED)
    assert counts(store(content, profile="Shop")) == (2, 0, 0)
    assert lives() == FIRST_CLEARED
    assert counts(store(content)) == (0, 2, 0)


def test_findings_may_come_before_their_removals_are_imported():
    store(FINDINGS.format("Date", "Finding"))
    store(REMOVED)
    assert lives() == FIRST_CLEARED


@pytest.mark.parametrize(
    "headers", [("Date", "Reason"), ("Removal date", "Finding"), ("Date", "Result")]
)
def test_what_could_as_well_be_removals_is_asked_about(headers):
    store(REMOVED)
    content = FINDINGS.format(*headers)
    (question,) = services.questions(preview(content))
    assert list(question["options"])[:2] == ["findings", "removals"]
    store(content, answers={"layout": "findings"})
    assert lives() == FIRST_CLEARED


def test_a_pending_finding_stores_nothing_and_an_unknown_one_is_asked_about():
    content = FINDINGS.format("Date", "Finding")
    upload = store(content + "\n2021-10-01,P-100,V3,Pending")
    assert [notice["count"] for notice in upload.report["notices"]] == [1]
    assert Event.objects.count() == 2
    questions = services.questions(preview(content + "\n2021-10-01,P-100,V3,Code 7"))
    assert [question["key"] for question in questions] == ["finding:code7"]


def test_a_shop_visit_is_not_taken_for_a_stay_on_an_aircraft():
    (question,) = services.questions(
        preview("Date in,Date out,P/N,S/N,Finding\n2021-07-01,2021-07-20,P-100,V1,NFF")
    )
    assert list(question["options"])[:2] == ["findings", "periods"]


def test_rows_with_an_aircraft_stay_removals():
    content = "Date,Part,Serial,Kite,Finding\n2021-07-20,P-100,V1,G-ABCD,NFF"
    assert preview(content).mapping[0]["layout"] == "removals"
