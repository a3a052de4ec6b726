"""The families of distributions. A new one is a module here and an entry in `_ALL`."""

from .base import Family
from .compound import Competing, Limited, Mixture
from .exponential import Exponential, KnownShape
from .gamma import Gamma
from .linear_exponential import LinearExponential
from .loglogistic import LogLogistic
from .normal import Lognormal, Normal
from .weibull import Weibull

__all__ = ["COMPOUND", "FAMILIES", "LABELS", "SIMPLE", "Family", "KnownShape", "family_named"]

_ALL = (Exponential, Weibull, Lognormal, Normal, Gamma, LogLogistic, LinearExponential)

# The three-parameter Weibull is the Weibull on ages counted from a threshold.
SIMPLE: dict[str, Family] = {family.name: family() for family in _ALL} | {"weibull3": Weibull()}
COMPOUND: dict[str, Family] = {family.name: family() for family in (Mixture, Competing, Limited)}
FAMILIES = SIMPLE | COMPOUND
LABELS = {name: family.label for name, family in FAMILIES.items()} | {
    "weibull3": "Three-parameter Weibull"
}


def family_named(name: str) -> Family:
    if name not in FAMILIES:
        raise ValueError(f"There is no family {name!r}. Choose from {', '.join(FAMILIES)}.")
    return FAMILIES[name]
