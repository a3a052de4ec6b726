"""Life-data statistics on NumPy and SciPy alone. The names here are the public ones."""

from .common import NoEstimate
from .decisions.policy import Policy
from .estimation.fitting import fit
from .estimation.mle import Fit
from .families.distribution import Distribution
from .lives import Lives
from .settings import Settings
from .study import Study, analyze
from .uncertainty.bounds import Band, Bounds

__all__ = [
    "Band",
    "Bounds",
    "Distribution",
    "Fit",
    "Lives",
    "NoEstimate",
    "Policy",
    "Settings",
    "Study",
    "analyze",
    "fit",
]
