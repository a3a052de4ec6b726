"""Life-data statistics on NumPy and SciPy alone. The names here are the public ones."""

from .decisions.policy import Policy
from .estimation.mle import Fit
from .families.distribution import Distribution
from .fitting import NoEstimate, fit
from .lives import Lives
from .results import Study
from .settings import Settings
from .study import analyze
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
