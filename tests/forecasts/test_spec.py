import tomllib

import pytest

from analysis.forecasts.spec import BadScenario, build, write_toml
from tests.forecasts.helpers import YF26


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("months = 36", "months = 0", "months"),
        ("months = 36", "months = 36\nruns = 90000", "runs"),
        ("usage_per_month = 25", "usage_per_month = [25, 30]", "usage_per_month"),
        ("usage_per_month = 25", "usage_per_month = nan", "usage_per_month"),
        ("age = 20", "age = -20", "units[2].age"),
        ("count = 10", "count = 1.5", "units[1].count"),
        ("count = 10", "count = 10\njoins = 9\nretires = 3", "units[1].retires"),
        ("shape = 2.0", "shape = 0", "modes[3].shape"),
        ("scale = 700", "scale = 700\nreplace_age = 5", "modes[3].replace_age"),
        ("scale = 700", "scale = 0.0001", "modes[3]"),
        ('"weibull"', '"beta"', "modes[1].distribution"),
        ('"fod"', '"control"', "modes"),
        ("safe_landing = 0.79", "safe_landing = 79", "shutdown.safe_landing"),
        ("months = 12", "months = 48", "shutdown.months"),
    ],
)
def test_an_impossible_or_oversized_scenario_is_refused_by_field(old, new, field):
    with pytest.raises(BadScenario) as refusal:
        build(tomllib.loads(YF26.replace(old, new, 1)))
    assert [path for path, _ in refusal.value.faults] == [field]


def test_a_scenario_survives_being_written_as_toml():
    spec = tomllib.loads(YF26) | {"name": 'A "quoted" \\ 이름', "usage_per_month": [1.5] * 12}
    assert tomllib.loads(write_toml(spec)) == spec
