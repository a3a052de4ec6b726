import pytest

from analysis.forecasts.from_records import answers
from relweb import cli
from tests.api.test_api import api
from tests.forecasts.from_records.logs import as_log, periods, stored
from tests.helpers import EXAMPLES, work

pytestmark = pytest.mark.django_db


def test_the_commands_and_the_api_give_the_same(command, planner, capsys):
    part = stored(as_log(periods()))
    flags = "--from", "2022-06-30", "--months", "3", "--monthly-use", "200"
    made = command("forecast", "--part", "p", *flags)
    assert [month["month"] for month in made["months"]] == ["2022-07", "2022-08", "2022-09"]
    total = sum(month["failures"]["value"] for month in made["months"])
    assert made["failures"]["value"] == pytest.approx(total)
    assert made["track_record"]["cuts"][-1]["date"] <= "2022-03-31"
    client, url = api(planner), f"/api/v1/parts/{part.pk}"
    assert client.get(f"{url}/forecast?from=2022-06-30&months=3&monthly_use=200").json() == made
    assert client.get(f"{url}/backtest").json() == command("backtest", "--part", "P")
    for query in ("months=0", "monthly_use=nan", "from=soon", "from=0001-01-01"):
        assert client.get(f"{url}/forecast?{query}").status_code == 422
    for name in ("forecast", "backtest"):
        assert cli.run([name, "--part", "P"]) == 0
        assert "Made this way at" in capsys.readouterr().out


def test_flags_that_do_not_go_together_are_refused(command):
    scenario = EXAMPLES / "yf26.toml"
    assert "either" in command("forecast", refused=True)
    assert "either" in command("forecast", scenario, "--part", "P", refused=True)
    assert "go with --part" in command("forecast", scenario, "--months", "3", refused=True)
    assert "scenario file" in command("forecast", "--part", "P", "--seed", "1", refused=True)


def test_a_worker_answers_for_a_part_with_many_records(planner, monkeypatch):
    client, url = api(planner), f"/api/v1/parts/{stored(as_log(periods())).pk}/forecast"
    at_once = client.get(url).json()
    monkeypatch.setattr(answers, "MOST_EVENTS_AT_ONCE", 10)
    first, again = client.get(url), client.get(url)
    assert (first.status_code, again.json()) == (202, first.json())
    assert client.get(f"{url}?from=2030-01-31").status_code == 202
    work(review=False)
    assert client.get(url).json() == at_once
    assert "more than a year" in client.get(f"{url}?from=2030-01-31").json()["detail"]
