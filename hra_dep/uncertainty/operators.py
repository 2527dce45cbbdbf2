"""Python's arithmetic signs for uncertain numbers."""

from typing import Any


class Operators:
    """`+ - * /` assume nothing about dependence.

    Intervals give an interval, fuzzy numbers a fuzzy number by the extension principle, and
    anything else the p-box that holds under unknown dependence.
    """

    __slots__ = ()
    # A NumPy scalar on the left then defers to these methods.
    __array_ufunc__ = None

    def __add__(self, other: Any) -> Any:
        return _apply("add", self, other)

    def __radd__(self, other: Any) -> Any:
        return _apply("add", other, self)

    def __sub__(self, other: Any) -> Any:
        return _apply("subtract", self, other)

    def __rsub__(self, other: Any) -> Any:
        return _apply("subtract", other, self)

    def __mul__(self, other: Any) -> Any:
        return _apply("multiply", self, other)

    def __rmul__(self, other: Any) -> Any:
        return _apply("multiply", other, self)

    def __truediv__(self, other: Any) -> Any:
        return _apply("divide", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return _apply("divide", other, self)

    def __neg__(self) -> Any:
        return _apply("subtract", 0, self)


def _apply(operation: str, first: Any, second: Any) -> Any:
    from hra_dep.uncertainty.arithmetic import by_sign

    return by_sign(operation, first, second)
