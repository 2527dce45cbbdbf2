"""Uncertain numbers and their arithmetic."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hra_dep.uncertainty.dempster_shafer import DempsterShafer
    from hra_dep.uncertainty.distributions import Distribution
    from hra_dep.uncertainty.fuzzy import FuzzyNumber
    from hra_dep.uncertainty.interval import Interval

# Each name is imported on first use, so that the command starts without NumPy.
_HOMES = {
    "DempsterShafer": "dempster_shafer",
    "Distribution": "distributions",
    "FuzzyNumber": "fuzzy",
    "Interval": "interval",
}

__all__ = ["DempsterShafer", "Distribution", "FuzzyNumber", "Interval"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
