"""Uncertain numbers and their arithmetic."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hra_dep.uncertainty.arithmetic import (
        add,
        divide,
        extend,
        maximum,
        minimum,
        multiply,
        subtract,
    )
    from hra_dep.uncertainty.copulas import (
        Clayton,
        Copula,
        CopulaBounds,
        Empirical,
        Frank,
        Gaussian,
        Mardia,
    )
    from hra_dep.uncertainty.dempster_shafer import DempsterShafer
    from hra_dep.uncertainty.denv import Correlation
    from hra_dep.uncertainty.distributions import Distribution
    from hra_dep.uncertainty.fuzzy import FuzzyNumber
    from hra_dep.uncertainty.interval import Interval
    from hra_dep.uncertainty.pbox import PBox

# Each name is imported on first use, so that the command starts without NumPy.
_HOMES = {
    "Clayton": "copulas",
    "Copula": "copulas",
    "CopulaBounds": "copulas",
    "Correlation": "denv",
    "DempsterShafer": "dempster_shafer",
    "Distribution": "distributions",
    "Empirical": "copulas",
    "Frank": "copulas",
    "FuzzyNumber": "fuzzy",
    "Gaussian": "copulas",
    "Interval": "interval",
    "Mardia": "copulas",
    "PBox": "pbox",
    "add": "arithmetic",
    "divide": "arithmetic",
    "extend": "arithmetic",
    "maximum": "arithmetic",
    "minimum": "arithmetic",
    "multiply": "arithmetic",
    "subtract": "arithmetic",
}

__all__ = [
    "Clayton",
    "Copula",
    "CopulaBounds",
    "Correlation",
    "DempsterShafer",
    "Distribution",
    "Empirical",
    "Frank",
    "FuzzyNumber",
    "Gaussian",
    "Interval",
    "Mardia",
    "PBox",
    "add",
    "divide",
    "extend",
    "maximum",
    "minimum",
    "multiply",
    "subtract",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
