"""Dependence between human errors, carried into fault and event trees.

The names in `__all__`, and those of `hra_dep.uncertainty`, are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hra_dep.errors import InputError, LimitError
from hra_dep.limits import Limits
from hra_dep.version import __version__

if TYPE_CHECKING:
    pass

# Each name is imported on first use, so that the command starts without NumPy.
_HOMES: dict[str, str] = {}

__all__ = [
    "InputError",
    "LimitError",
    "Limits",
    "__version__",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hra_dep' has no attribute {name!r}")
    return getattr(import_module(f"hra_dep.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
