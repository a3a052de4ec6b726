"""`relweb analyze`, against the papers' figures as their own data give them."""

import pytest
from pytest import approx

from tests.helpers import DATA, EXAMPLES

F5, J79, BOOST, F100 = (
    EXAMPLES / f"{name}.csv"
    for name in ("f5-fuel-pump", "j79-gearbox", "fuel-boost-pump", "f100-seal-ndi")
)


def test_the_f5_pump(command):
    result = command(
        "analyze",
        F5,
        "--dist",
        "weibull",
        "--at",
        "150,3e2",
        "--grade",
        1,
        "--interval",
        300,
        "--ladder",
        "150,300,600",
    )
    weibull = result["fits"]["weibull"]
    assert list(result["fits"]) == ["weibull"]
    assert [weibull["reliability"][key]["value"] for key in ("150", "3e2")] == approx(
        [0.94621, 0.86045], abs=1e-5
    )
    assert [result["review"][key] for key in ("action", "interval", "meets_target")] == [
        "shorten",
        150,
        False,
    ]
    every = command("analyze", F5)
    assert (every["selected"], "p = 0.019" in every["fits"]["exponential"]["rejection"]) == (
        "lognormal",
        True,
    )


def test_the_j79_gearbox(command):
    result = command("analyze", J79, "--dist", "lognormal", "--cost-ratio", "2,4,6,8,10")
    assert [cost["age"] for cost in result["replacement"].values()] == approx(
        [516, 364, 324, 303, 289], rel=0.006
    )
    assert (result["data"]["mtbf"], result["fits"]["lognormal"]["ks"]["d"]) == approx(
        (665.1, 0.214), abs=0.05
    )
    assert result["heaps"] == [{"first": 515, "last": 524, "failures": 19, "inspection": 525}]


def test_the_boost_pump(command):
    fit = command("analyze", BOOST, "--dist", "weibull3", "--method", "rry")["fits"]["weibull3"]
    assert fit["params"] == approx({"shape": 3.6, "scale": 592.66, "threshold": 900}, rel=0.006)
    assert (
        max(fit["thresholds"], key=lambda row: row["r"])["threshold"] == fit["params"]["threshold"]
    )


def test_the_f100_seal_has_no_estimate_which_is_a_result(command):
    assert command("analyze", F100, "--dist", "normal")["fits"]["normal"]["status"] == "no_estimate"
    given = command("analyze", F100, "--dist", "normal", "--given", "mu=3108.21,sigma=1257.46")[
        "fits"
    ]["normal"]
    assert (given["loglik"], given["b_life"]["10"]["value"]) == approx((-21.91, 1496.71), abs=0.01)


def test_bad_input_names_the_file_the_row_and_the_cause(command):
    path = DATA / "awkward" / "negative-age.csv"
    assert f"{path}, row 3: Negative age" in command("analyze", path, refused=True)
    skipped = command("analyze", path, "--skip-bad-rows")
    assert (skipped["data"]["units"], [problem["row"] for problem in skipped["problems"]]) == (
        3,
        [3],
    )


def test_an_open_question_cannot_be_skipped_but_can_be_answered(command):
    path = DATA / "awkward" / "zero-one-unclear.csv"
    assert "--answer 'state:1=" in command("analyze", path, "--skip-bad-rows", refused=True)
    result = command("analyze", path, "--answer", "state:1=failure", "--answer", "state:0=survivor")
    assert result["data"]["failures"] == 3
    assert "1 is failed at this age" in " ".join(result["notes"])


@pytest.mark.parametrize(
    "flags",
    [
        "--dist beta",
        "--mode wear",
        "--confidence 90",
        "--shape -1",
        "--at=-5",
        "--grade 1",
        "--grade 7 --interval 1 --ladder 1",
        "--dist normal --given mu=1,sigma=0",
        "--given shape=2,scale=3",
        "--part P",
        "--grade 1 --interval 1 --ladder 1 --first-interval 2",
        "--grade 1 --interval 1 --ladder 1 --task inspection --first-interval 0",
        "--grade 1 --interval 1 --ladder 1 --task inspection --first-interval 3 --limit 2",
    ],
)
def test_bad_flags_exit_2(command, flags):
    assert command("analyze", F5, *flags.split(), refused=True)


def test_spellings_of_one_mode_count_together(command, tmp_path):
    (tmp_path / "modes.csv").write_text("hours,mode\n10,Wear\n20,wear.\n30,WEAR\n40,leak")
    assert command("analyze", tmp_path / "modes.csv", "--mode", "wear")["data"]["failures"] == 3
