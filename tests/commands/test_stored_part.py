"""The commands that use the database, and what each prints without --json."""

import pytest

from relweb import cli
from tests.helpers import DATA, EXAMPLES, SIX_PUMP_LIVES, SIX_PUMPS, in_order, set_up


@pytest.mark.django_db
def test_import_lives_and_analyze_a_part(command, tmp_path, capsys):
    bad = tmp_path / "bad.csv"
    bad.write_text(f"{SIX_PUMPS}2020-01-01,install,A1,3,P-100,,0,,1,,\n")
    assert f"{bad}, row 22: No serial" in command("import", bad, refused=True)
    assert "no part" in command("lives", "P-100", refused=True)
    result = command("import", bad, "--skip-bad-rows")
    assert [result[key] for key in ("accepted", "duplicates", "rejected")] == [20, 0, 1]
    lives = command("lives", "P-100")["lives"]
    assert (
        in_order((x["serial"], x["entry"], x["lower"], x["upper"]) for x in lives) == SIX_PUMP_LIVES
    )
    set_up("P-100")
    # Three failures are few, but even their upper bound misses the target.
    assert command("analyze", "--part", "p-100")["review"]["action"] == "shorten"
    for words, text in (
        (["import", str(DATA / "six-pumps.csv")], "20 duplicate,"),
        (["lives", "P-100"], "Survivor (installed)"),
        (["analyze", "--part", "P-100", "--at", "100"], "R(100)"),
        (["forecast", str(EXAMPLES / "yf26.toml")], "Expect 62.4 failures"),
    ):
        assert cli.run(words) == 0
        assert text in capsys.readouterr().out
