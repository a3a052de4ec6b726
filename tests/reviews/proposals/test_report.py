import html
import re
import shlex
from urllib.parse import unquote

from pytest import approx


def test_the_report_is_enough_to_redo_the_analysis(
    submit, reviewer, command, tmp_path, monkeypatch
):
    proposal = submit(
        choices={"exclusions": {"00001#1": "Dropped in the hangar"}}, justification="See note"
    )
    page = reviewer.client.get(f"/proposals/{proposal.pk}/evidence/").text
    assert "Dropped in the hangar" in page
    assert not re.search(r'(src|href)="(?!data:)', page.partition("<script")[0])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lives.csv").write_text(unquote(re.search(r'utf-8,([^"]+)"', page)[1]))
    words = shlex.split(html.unescape(re.search(r"<code>relweb (analyze.*?)</code>", page)[1]))
    redone, ours = command(*words), proposal.study.result
    assert redone["selected"] == ours["selected"]
    assert redone["review"]["rungs"] == [approx(rung) for rung in ours["review"]["rungs"]]


def test_the_report_opens_with_the_counts_and_the_records_chart(submit, reviewer):
    page = reviewer.client.get(f"/proposals/{submit().pk}/evidence/").text
    opening, _, rest = page.partition("<h2>1. Verdict")
    assert re.search(r"\d+ units have passed 600 h, and \d+ failed before it", opening)
    assert rest.index("What the records prove") < rest.index("By the records alone</h3>")
