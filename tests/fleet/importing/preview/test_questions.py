import io
import shlex

import pytest
from django.test import Client
from hypothesis import given
from hypothesis import strategies as st

from fleet.importing import one_table, services
from fleet.importing.preview import questions
from fleet.importing.problems import Question
from fleet.importing.storing import checking
from fleet.models import Event, Upload
from relweb.core.accounts.tokens import issue_token
from relweb.core.errors import Refused
from tests.helpers import SIX_PUMPS, log, preview, work, workbook

pytestmark = pytest.mark.django_db
CODED = log(
    "2020-01-01,install,A1,1,P-100,1,0,,0,,,",
    "2020-06-01,remove,A1,1,P-100,1,,,90,K7,,",
    "2020-06-01,install,A1,1,P-100,2,0,,90,,,",
    "2020-09-01,remove,A1,1,P-100,2,,,150,failure,,",
)


def effects(upload):
    return {question["key"]: question["effects"] for question in services.questions(upload)}


@given(st.text(min_size=1), st.text())
def test_a_shell_reads_the_flag_as_its_key_and_value(key, value):
    assert shlex.split(questions.flag(key, value)) == ["--answer", f"{key}={value}"]


def test_each_answer_shows_its_read_back():
    found = effects(preview(CODED))["reason:k7"]
    assert found["failure"] == "2 failures, 0 survivors, 150 h"
    assert found["scheduled"] == "1 failure, 1 survivor, 150 h"


def test_an_effect_says_when_other_questions_keep_it_uncertain():
    found = effects(preview(CODED.replace("failure", "K8")))
    assert set(found) == {"reason:k7", "reason:k8"}
    assert found["reason:k7"]["failure"].endswith("so far, with 1 question still open")


def test_a_large_file_is_tried_on_its_first_rows_and_says_so(monkeypatch):
    monkeypatch.setattr(questions, "SAMPLE_ROWS", 3)
    monkeypatch.setattr(questions, "FEWEST_SAMPLE_ROWS", 3)
    (question,) = services.questions(preview(CODED))
    assert question["effects"]["failure"] == "1 failure, 0 survivors, 90 h"
    assert "first 3 rows" in question["effects_note"]


def test_a_question_from_two_sheets_is_printed_once_and_its_flag_settles_it(command, tmp_path):
    texts = {"One": CODED, "Two": CODED.replace("P-100", "P-200")}
    sheets = {name: [row.split(",") for row in text.splitlines()] for name, text in texts.items()}
    path = tmp_path / "log.xlsx"
    path.write_bytes(workbook(**sheets))
    error = command("import", path, refused=True)
    (line,) = [line for line in error.splitlines() if "reason:k7=failure" in line]
    assert line.endswith("4 failures, 0 survivors, 300 h")
    assert command("import", path, *shlex.split(line)[:2])["read_back"]["P-200"]["failures"] == 2


def test_the_api_gives_the_questions_and_takes_their_answers(planner):
    client = Client(headers={"Authorization": f"Bearer {issue_token(planner, 'Robot')}"})

    def send(**fields):
        sent = client.post("/api/v1/imports", {"file": io.BytesIO(CODED.encode()), **fields})
        work(review=False)
        return client.get(f"/api/v1/imports/{sent.json()['id']}").json()

    refused = send()
    option = refused["questions"][0]["options"][0]
    assert (refused["state"], refused["read_back"]) == ("not_stored", {})
    assert option["flag"] == "--answer 'reason:k7=failure'"
    assert option["effect"] == "2 failures, 0 survivors, 150 h"
    assert send(answer="reason:k7=failure")["read_back"]["P-100"]["failures"] == 2


@pytest.fixture
def always_asking(monkeypatch):
    """Makes the reader raise a blocking question with a colon in its key, and reject no row."""
    read = checking.read

    def asking(*arguments, **options):
        reading = read(*arguments, **options)
        reading.questions["a:b"] = Question("a:b", "What is B?", {"x": "X"}, ["12", "34"])
        return reading

    monkeypatch.setattr(checking, "read", asking)
    monkeypatch.setattr(one_table, "read", asking)


@pytest.mark.usefixtures("always_asking")
def test_a_blocking_question_stops_everything_though_no_row_is_bad(command, planner, tmp_path):
    (tmp_path / "log.csv").write_text(SIX_PUMPS)
    (tmp_path / "lives.csv").write_text("hours,state\n100,F\n250,S")
    for words in (
        ["import", "log.csv"],
        ["import", "log.csv", "--dry-run"],
        ["analyze", "lives.csv"],
    ):
        error = command(words[0], tmp_path / words[1], *words[2:], "--skip-bad-rows", refused=True)
        assert "--answer 'a:b=x'" in error and '"12", "34"' in error
    with pytest.raises(Refused, match="Answer the questions"):
        services.accept(preview(SIX_PUMPS, planner), planner, skip_bad_rows=True)
    assert not Event.objects.exists()


def test_a_report_stored_by_the_first_release_still_opens(planner):
    upload = preview(CODED, planner)
    old = {"key": "reason:k7", "text": "What does K7 mean?", "options": {"failure": "Failure"}}
    report = {
        k: v for k, v in upload.report.items() if not k.startswith(("read_back", "histories"))
    }
    report["sheets"][0]["questions"] = [old]
    Upload.objects.update(report=report)
    assert "What does K7 mean?" in planner.client.get(upload.get_absolute_url()).text
    assert not services.summary(Upload.objects.get())["questions"][0]["blocking"]
    assert questions.is_blocking({"key": "decimal"})
