"""One number for each result, exact for the inputs used unless its diagram was truncated."""

import numpy as np

from hra_dep.errors import bad_input, some_of
from hra_dep.model.expressions import Expression
from hra_dep.quantification.case import Case
from hra_dep.quantification.estimates import Estimate, Solution
from hra_dep.uncertainty.dempster_shafer import DempsterShafer
from hra_dep.uncertainty.distributions import Distribution
from hra_dep.uncertainty.fuzzy import FuzzyNumber
from hra_dep.uncertainty.interval import Interval

_STAND_INS = {
    "midpoint": (Interval,),
    "centroid": (FuzzyNumber,),
    "mean": (DempsterShafer, Distribution, Expression),
}


def solve(case: Case) -> Solution:
    if imprecise := case.rewrite.imprecise():
        raise bad_input(
            f"the dependence stated for {some_of(imprecise)} gives a range, not a point",
            "Use --method interval.",
        )
    warnings = [
        f"the point method drops the uncertainty of {some_of(names)} and takes the {stand_in}"
        for stand_in, kinds in _STAND_INS.items()
        if (names := case.names_of(*kinds))
    ]
    points = case.centres()
    is_blank = np.array([each.stated is None for each in case.parameters], np.bool_)
    system = case.system(merge=bool(is_blank.any()))
    if system.is_truncated:
        ranges = system.ranges(points, points, case.effort)
        values = (ranges.lower + ranges.upper) / 2
        warnings += ranges.notes
    else:
        values = system.values(points)
    if is_blank.any():
        ranges = system.ranges(points, np.where(is_blank[:, None], 1, points), case.effort)
    elif not system.is_truncated:
        estimates = (Estimate(value, not warnings) for value in values[:, 0].tolist())
        return Solution(tuple(estimates), tuple(warnings))
    rows = np.hstack([values, ranges.lower, ranges.upper]).tolist()
    estimates = (Estimate(value, False, Interval(*ends)) for value, *ends in rows)
    return Solution(tuple(estimates), tuple(warnings))
