"""Copulas: how two uncertain numbers depend on each other, apart from their distributions."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from hra_dep.errors import bad_input
from hra_dep.uncertainty.arrays import Floats, unit_levels
from hra_dep.uncertainty.interval import number


class Copula(ABC):
    """C(u, v) = P(U <= u and V <= v) for the quantile levels U and V of two numbers."""

    __slots__ = ()

    @abstractmethod
    def table(self, u: Floats, v: Floats) -> Floats:
        """C with a row for each `u` and a column for each `v`."""

    def __call__(self, u: float, v: float) -> float:
        first, second = unit_levels([[u], [v]], "a probability level")
        return float(self.table(first, second)[0, 0])

    def mirrored(self) -> "Copula":
        """The copula of X and -Y."""
        return _Mirrored(self)

    def swapped(self) -> "Copula":
        """The copula of Y and X."""
        return _Swapped(self)


@dataclass(frozen=True, slots=True)
class _Swapped(Copula):
    original: Copula

    def table(self, u: Floats, v: Floats) -> Floats:
        return self.original.table(v, u).T


@dataclass(frozen=True, slots=True)
class _Mirrored(Copula):
    original: Copula

    def table(self, u: Floats, v: Floats) -> Floats:
        return u[:, None] - self.original.table(u, 1 - v)


@dataclass(frozen=True)
class Family(Copula):
    """A family that runs from opposite dependence through independence, at 0, to perfect."""

    parameter: float
    limits: ClassVar[tuple[float, float]] = (-1, 1)

    def __post_init__(self) -> None:
        role = f"the parameter of a {type(self).__name__} copula"
        if not self.limits[0] <= number(self.parameter, role) <= self.limits[1]:
            raise bad_input(f"{role} must lie between {self.limits[0]} and {self.limits[1]}")

    @classmethod
    def from_kendall(cls, tau: float) -> Self:
        return cls._matching(tau, cls.kendall)

    @classmethod
    def from_spearman(cls, rho: float) -> Self:
        return cls._matching(rho, cls.spearman)

    @abstractmethod
    def kendall(self) -> float: ...

    @abstractmethod
    def spearman(self) -> float: ...

    @abstractmethod
    def _inside(self, u: Floats, v: Floats) -> Floats:
        """C within the open unit square, for a parameter that is neither 0 nor at a limit."""

    def swapped(self) -> Copula:
        return self

    def special(self) -> "Copula":
        """`INDEPENDENT`, `PERFECT` or `OPPOSITE` where this is one of them, or else itself."""
        cases = {0: INDEPENDENT, self.limits[0]: OPPOSITE, self.limits[1]: PERFECT}
        return cases.get(self.parameter, self)

    def table(self, u: Floats, v: Floats) -> Floats:
        rows, columns = u[:, None], v[None, :]
        if self.parameter == 0:
            return rows * columns
        if self.parameter == self.limits[1]:
            return np.minimum(rows, columns)
        least = np.maximum(rows + (columns - 1), 0)
        if self.parameter == self.limits[0]:
            return least
        with np.errstate(all="ignore"):
            values = self._inside(rows, columns)
        # Fréchet's limits meet on the edges, and replace whatever the formula gave there.
        return np.asarray(np.fmin(np.fmax(values, least), np.minimum(rows, columns)))

    @classmethod
    def _matching(cls, wanted: float, measure: Callable[[Self], float]) -> Self:
        from scipy.optimize import brentq

        if not -1 <= number(wanted, "a rank correlation") <= 1:
            raise bad_input(f"the rank correlation {wanted:g} is outside [-1, 1]")

        def parameter(share: float) -> float:
            if math.isfinite(cls.limits[share > 0]):
                return share
            return share / (1 - abs(share)) if abs(share) < 1 else share * math.inf

        def excess(share: float) -> float:
            return (share if share in (-1, 0, 1) else measure(cls(parameter(share)))) - wanted

        if wanted in (-1, 0, 1):
            return cls(parameter(wanted))
        return cls(parameter(brentq(excess, 0, math.copysign(1, wanted), xtol=1e-14)))


class Mardia(Family):
    """t^2 (1 + t) / 2 of perfect, t^2 (1 - t) / 2 of opposite, and the rest of independence."""

    def kendall(self) -> float:
        return self.parameter**3 * (2 + self.parameter**2) / 3

    def spearman(self) -> float:
        return self.parameter**3

    def mirrored(self) -> Copula:
        return Mardia(-self.parameter)

    def _inside(self, u: Floats, v: Floats) -> Floats:
        t = self.parameter
        extremes = (1 + t) * np.minimum(u, v) + (1 - t) * np.maximum(u + v - 1, 0)
        return np.asarray(t**2 / 2 * extremes + (1 - t**2) * u * v)


class Frank(Family):
    """-ln(1 + (e^-tu - 1)(e^-tv - 1) / (e^-t - 1)) / t. The Sandia report's s is e^-t."""

    limits = (-math.inf, math.inf)

    def kendall(self) -> float:
        t = self.parameter
        return t / 9 if abs(t) < 1e-3 else math.copysign(1 - 4 * (1 - _debye(1, t)) / abs(t), t)

    def spearman(self) -> float:
        t = self.parameter
        if abs(t) < 1e-3:
            return t / 6
        return math.copysign(1 - 12 * (_debye(1, t) - _debye(2, t)) / abs(t), t)

    def mirrored(self) -> Copula:
        return Frank(-self.parameter)

    def _inside(self, u: Floats, v: Floats) -> Floats:
        t = abs(self.parameter)
        other = v if self.parameter > 0 else 1 - v
        low, high = np.minimum(u, other), np.maximum(u, other)
        # Written as a step down from min(u, v), which neither overflows nor cancels at large t.
        gap = np.exp(-t * (high - low)) * np.expm1(-t * low) * np.expm1(-t * (1 - high))
        rising: Floats = low - np.log1p(gap / -math.expm1(-t)) / t
        return rising if self.parameter > 0 else u - rising


class Clayton(Family):
    """max(u^-t + v^-t - 1, 0)^(-1 / t), for t from -1 up."""

    limits = (-1, math.inf)

    def kendall(self) -> float:
        return 1 - 2 / (self.parameter + 2)

    def spearman(self) -> float:
        """12 times the integral of C, less 3, by quadrature to about 1e-5."""
        nodes, weights = _legendre()
        return float(12 * weights @ self.table(nodes, nodes) @ weights - 3)

    def _inside(self, u: Floats, v: Floats) -> Floats:
        t, low, high = self.parameter, np.minimum(u, v), np.maximum(u, v)
        rest = np.maximum(-((low / high) ** t) * np.expm1(t * np.log(high)), -1)
        return np.asarray(low * np.exp(-np.log1p(rest) / t))


class Gaussian(Family):
    """The dependence of two jointly normal numbers with Pearson correlation `parameter`."""

    def kendall(self) -> float:
        return 2 / math.pi * math.asin(self.parameter)

    def spearman(self) -> float:
        return 6 / math.pi * math.asin(self.parameter / 2)

    def mirrored(self) -> Copula:
        return Gaussian(-self.parameter)

    def _inside(self, u: Floats, v: Floats) -> Floats:
        from scipy.special import ndtri, owens_t

        # Owen's formula divides by each score, so the median is moved off zero.
        h, k = (np.where(each == 0.5, 1e-100, ndtri(each)) for each in (u, v))
        r = self.parameter
        root = math.sqrt((1 - r) * (1 + r))
        wedges = owens_t(h, (k / h - r) / root) + owens_t(k, (h / k - r) / root)
        return np.asarray((u + v) / 2 - wedges - (h * k < 0) / 2)


class Empirical(Copula):
    """The dependence seen in paired observations.

    Each pair spreads its mass evenly over the square of its ranks, or the rectangle of tied ranks,
    so that this is a true copula between the observed levels too.
    """

    def __init__(self, first: ArrayLike, second: ArrayLike) -> None:
        try:
            pairs = np.array([first, second], dtype=float)
        except (TypeError, ValueError):
            pairs = np.empty(0)
        if pairs.ndim != 2 or pairs.shape[1] < 2 or np.isnan(pairs).any():
            raise bad_input("an empirical copula needs two equally long lists of 2 or more numbers")
        self._ranks: list[tuple[Any, Any]] = [
            (np.searchsorted(np.sort(each), each), np.searchsorted(np.sort(each), each, "right"))
            for each in pairs
        ]

    def table(self, u: Floats, v: Floats) -> Floats:
        count, total = len(self._ranks[0][0]), np.zeros((len(u), len(v)))
        for start in range(0, count, 4096):
            block = slice(start, start + 4096)
            rows, columns = (
                np.clip((levels[:, None] * count - below[block]) / (above - below)[block], 0, 1)
                for levels, (below, above) in zip((u, v), self._ranks, strict=True)
            )
            total += rows @ columns.T
        return total / count


INDEPENDENT, PERFECT, OPPOSITE = Mardia(0), Mardia(1), Mardia(-1)


@dataclass(frozen=True, slots=True)
class CopulaBounds:
    """Any dependence whose copula lies everywhere from `lower` to `upper`."""

    lower: Copula = OPPOSITE
    upper: Copula = PERFECT

    def __post_init__(self) -> None:
        if not (isinstance(self.lower, Copula) and isinstance(self.upper, Copula)):
            raise bad_input("the bounds on a copula must be copulas, such as Frank(2)")
        grid = np.linspace(0, 1, 21)
        if (self.lower.table(grid, grid) > self.upper.table(grid, grid) + 1e-12).any():
            raise bad_input("the lower bound on the copula exceeds the upper")

    def mirrored(self) -> "CopulaBounds":
        return CopulaBounds(self.upper.mirrored(), self.lower.mirrored())

    def swapped(self) -> "CopulaBounds":
        return CopulaBounds(self.lower.swapped(), self.upper.swapped())


def _debye(order: int, parameter: float) -> float:
    from scipy.integrate import quad

    size = abs(parameter)
    area = quad(lambda x: x**order / math.expm1(x), 0, min(size, 60), epsrel=1e-13)[0]
    return float(order * area / size**order)


def _legendre() -> tuple[Floats, Floats]:
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(400)
    return (nodes + 1) / 2, weights / 2
