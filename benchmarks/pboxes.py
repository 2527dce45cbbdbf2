"""The product of two p-boxes of equal steps, against `pba`."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.lines import Line, agree, faster, require, verdict
from benchmarks.measure import isolated, need, timed

STEPS = 200
_PBAS_METHODS = {"independent": "i", "unknown": "f"}
_ROUNDING = 1e-12

_Ends = list[list[float]]  # each slab's lower end, then each upper end


def products(folder: Path) -> Iterator[Line]:
    need("pba")
    for dependence in _PBAS_METHODS:
        ours, theirs = (isolated(side, dependence, STEPS) for side in (by_us, by_pba))
        slabs = zip(*ours.answer, *theirs.answer, strict=True)
        require(all(a <= d and c <= b for a, b, c, d in slabs), "a slab misses pba's")
        looser = invalid = 0
        sides = zip((1, -1), ours.answer, theirs.answer, _best_possible(dependence), strict=True)
        for inward, *ends in sides:
            for own, other, best in zip(*ends, strict=True):
                agree("a slab's end", own, best, _ROUNDING)
                is_valid = inward * (other - best) <= _ROUNDING
                looser += is_valid and inward * (other - own) > _ROUNDING
                invalid += not is_valid
        result, target = faster(ours.seconds, theirs.seconds, 10)
        yield Line(
            f"A {STEPS}-step p-box product, {dependence}",
            str(ours),
            f"pba: {theirs}",
            result + f"; {invalid} of its {2 * STEPS} ends are too tight" * bool(invalid),
            f"{target}; {verdict('no looser', not looser)}",
        )


def _operands(steps: int) -> list[_Ends]:
    """Two curves, each with a width of its own."""
    levels = [at / steps for at in range(steps + 1)]
    curves = [1 + u * u for u in levels], [2 + 3 * u**0.5 for u in levels]
    return [[curve[:-1], [1.1 * each for each in curve[1:]]] for curve in curves]


def _best_possible(dependence: str) -> _Ends:
    """By brute force: every pair of slabs, sorted; or Williamson and Downs's formula."""
    (a, b), (c, d) = _operands(STEPS)
    if dependence == "independent":
        lower, upper = (sorted(x * y for x in xs for y in ys) for xs, ys in ((a, c), (b, d)))
        return [lower[::STEPS], upper[STEPS - 1 :: STEPS]]
    return [
        [max(a[j] * c[i - j] for j in range(i + 1)) for i in range(STEPS)],
        [min(b[j] * d[i - j + STEPS - 1] for j in range(i, STEPS)) for i in range(STEPS)],
    ]


def by_us(dependence: str, steps: int) -> tuple[float, _Ends]:
    from hra_dep.uncertainty import PBox, multiply

    x, y = (PBox(*ends) for ends in _operands(steps))
    seconds, box = timed(lambda: multiply(x, y, dependence=dependence), 31)
    return seconds, [box.lower.tolist(), box.upper.tolist()]


def by_pba(dependence: str, steps: int) -> tuple[float, _Ends]:
    import numpy as np
    from pba import Pbox

    x, y = (Pbox(*np.array(ends), steps=steps) for ends in _operands(steps))
    seconds, box = timed(lambda: x.mul(y, _PBAS_METHODS[dependence]), 31)
    return seconds, [box.left.tolist(), box.right.tolist()]
