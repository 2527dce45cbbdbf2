"""The array type of this package, and the check on probability levels."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hra_dep.errors import bad_input

Floats: TypeAlias = NDArray[np.float64]


def unit_levels(given: ArrayLike, role: str) -> Floats:
    levels = np.asarray(given, dtype=float)
    if not ((levels >= 0) & (levels <= 1)).all():
        raise bad_input(f"{role} must lie between 0 and 1")
    return levels
