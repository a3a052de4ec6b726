from pytest import approx

from tests.helpers import EXAMPLES


def test_yf26(command):
    result = command("forecast", EXAMPLES / "yf26.toml")
    assert [result["cumulative"]["total"][month] for month in (11, 35)] == approx(
        [10.865, 62.44], abs=0.01
    )
    assert result["simulated"]["total"][35] == approx(
        62.44, abs=4 * result["monte_carlo_error"]["total"][35]
    )
    assert "bearing and turbine are level" in result["leader"]
