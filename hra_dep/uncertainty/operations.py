"""Interval arithmetic on arrays of ends."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
from immutabledict import immutabledict

from hra_dep.errors import bad_input, suggest
from hra_dep.uncertainty.arrays import Floats

Ends: TypeAlias = tuple[Floats, Floats]
Operation: TypeAlias = Callable[[Ends, Ends], Ends]


def rising(function: Callable[[Floats, Floats], Floats]) -> Operation:
    """The interval form of a function that rises with both its arguments."""
    return lambda x, y: (function(x[0], y[0]), function(x[1], y[1]))


def product(x: Ends, y: Ends) -> Ends:
    if x[0].min() >= 0 and y[0].min() >= 0:
        lower, upper = _times(np.array(x), np.array(y))
        return lower, upper
    corners = [_times(a, b) for a in x for b in y]
    return np.min(corners, axis=0), np.max(corners, axis=0)


def reciprocal(y: Ends) -> Ends:
    """1 / y. A divisor may come as near to zero as it likes from one side."""
    lower, upper = y
    if lower.min() < 0 < upper.max() or ((lower == 0) & (upper == 0)).any():
        raise bad_input(
            f"the divisor ranges over [{lower.min():g}, {upper.max():g}] and may be zero",
            "Divide by a number that keeps to one side of zero.",
        )
    sign = 1 if upper.max() > 0 else -1
    with np.errstate(divide="ignore", over="ignore"):
        return sign / np.abs(upper), sign / np.abs(lower)


def _times(first: Floats, second: Floats) -> Floats:
    """An infinite end stands for large finite numbers, so zero times it is zero."""
    with np.errstate(invalid="ignore", over="ignore"):
        values = first * second
    if np.isinf(first).any() or np.isinf(second).any():
        values[np.isnan(values)] = 0
    return values


OPERATIONS: Mapping[str, Operation] = immutabledict(
    add=rising(np.add),
    subtract=lambda x, y: (x[0] - y[1], x[1] - y[0]),
    multiply=product,
    divide=lambda x, y: product(x, reciprocal(y)),
    minimum=rising(np.minimum),
    maximum=rising(np.maximum),
)


def operation_named(name: str) -> Operation:
    if name not in OPERATIONS:
        raise bad_input(f"{name!r} is not an operation", suggest(str(name), OPERATIONS))
    return OPERATIONS[name]
