import pytest
from pytest import approx
from scipy.stats import kstwo

from analysis.engine.diagnosis.ks_limit import ks_limit


@pytest.mark.parametrize("units", [1, 2, 5, 8, 20, 50, 140, 500, 2_000, 2_001, 10**4, 10**6])
def test_the_limit_is_that_of_the_exact_distribution(units):
    assert ks_limit(units) == approx(kstwo.isf(0.05, units), rel=1e-6)
