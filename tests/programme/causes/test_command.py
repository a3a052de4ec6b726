"""`analyze --by`. The second batch's lives are exactly half the first's, so the ratio is 0.5."""

import math

import pytest

from relweb import cli

from .records import fleet, supplier

AGES = (200, 340, 420, 560, 700, 900)


@pytest.fixture
def table(tmp_path):
    def write(*more, header="Batch"):
        rows = [f"{age // n},{'S' if age > 800 else 'F'},10{n}" for n in (1, 2) for age in AGES]
        path = tmp_path / "lives.csv"
        path.write_text("\n".join([f"Hours,State,{header}", *rows, *more]))
        return ["analyze", str(path), "--dist", "weibull"]

    return write


def test_codes_are_numbers_unless_they_are_asked_for_as_names(command, table):
    result = command(*table(), "--by", "batch")
    assert result["factors"]["batch"]["coefficient"] == pytest.approx(math.log(0.5))
    assert "batch:names" in result["regression"]["notes"][0]
    levels = command(*table(), "--by", "batch:names")["factors"]["batch"]
    assert levels["101"]["status"] == "reference"
    assert levels["102"]["ratio"]["value"] == pytest.approx(0.5)


@pytest.mark.parametrize("header", ["Cycles", "Count"])
def test_a_factor_is_not_read_as_an_age_or_a_count(command, table, header):
    result = command(*table(header=header), "--by", header)
    assert result["data"]["units"] == 12
    assert result["factors"][header]["ratio"]["value"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("row", "error"), [("50,F,", "A value is missing"), ("50,F,1O2", "Not a number")]
)
def test_a_bad_value_names_its_row_unless_it_is_skipped(command, table, row, error):
    assert f"row 14: {error}" in command(*table(row), "--by", "Batch", refused=True)
    result = command(*table(row), "--by", "Batch", "--skip-bad-rows")
    assert (result["regression"]["units"], result["problems"][0]["row"]) == (12, 14)


@pytest.mark.parametrize(
    ("flags", "error"),
    [
        (["--by", "Lot"], 'no column "Lot"'),
        (["--by", "Batch,batch"], "each column's name once"),
        (["--by", "State"], "says which units failed"),
        (["--by", "Hours"], "not read as an age"),
        (["--by", "Batch", "--dist", "lognormal"], "--by fits a Weibull"),
        (["--by", "Batch", "--shape", "2"], "cannot go with"),
    ],
)
def test_what_cannot_be_fitted_is_refused(command, table, flags, error):
    assert error in command(*table(), *flags, refused=True)


def test_the_text_gives_the_ratio_first(table, capsys):
    cli.run([*table(), "--by", "Batch:names"])
    first = "Units whose Batch is 102 last 0.5 times as long as those with 101"
    assert capsys.readouterr().out.startswith(first)


def test_a_stored_part_is_fitted_by_its_factors(command, db, monkeypatch):
    monkeypatch.setattr("relweb.commands.analyze.open_installation", lambda: None)
    fleet(lambda unit: supplier(unit) | ({"Heat": str(unit % 7)} if unit else {}), ratio=0.4)
    words = ["analyze", "--part", "P-100", "--dist", "weibull", "--by"]
    assert "They have: aircraft, supplier" in command(*words, "base", refused=True)
    assert "such as s0#1" in command(*words, "heat", refused=True)
    factors = command(*words, "supplier,heat", "--skip-bad-rows")["factors"]
    ratio = factors["supplier"]["Acme"]["ratio"]
    assert ratio["lower"] < 0.4 < ratio["upper"]
    assert factors["heat"]["p"] > 0.01


def test_blanks_that_only_survivors_have_cannot_be_skipped(command, tmp_path):
    rows = [f"{age},F,{shop}" for age in range(10, 200, 10) for shop in "AB"]
    rows += [f"200,S,{shop}" for shop in ("A", "") for _ in range(40)]
    path = tmp_path / "lives.csv"
    path.write_text("\n".join(["Hours,State,Shop", *rows]))
    error = command("analyze", str(path), "--by", "Shop", "--skip-bad-rows", refused=True)
    assert "could show an effect that is not there" in error


def test_a_few_blanks_that_hold_many_of_the_failures_cannot_be_skipped(command, tmp_path):
    rows = [f"{age},F,{shop}" for age in range(10, 200, 20) for shop in ("A", "")]
    rows += [f"200,S,{shop}" for shop in "AB" for _ in range(400)]
    path = tmp_path / "lives.csv"
    path.write_text("\n".join(["Hours,State,Shop", *rows]))
    error = command("analyze", str(path), "--by", "Shop", "--skip-bad-rows", refused=True)
    assert "could show an effect that is not there" in error
