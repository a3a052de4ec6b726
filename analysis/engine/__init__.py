"""Life-data statistics on NumPy and SciPy alone. The names here are the public ones."""

from .bounds import Band, Bounds
from .common import NoEstimate
from .distribution import Distribution
from .fitting import fit
from .lives import Lives
from .mle import Fit
from .policy import Policy
from .settings import Settings
from .study import Study, analyze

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
