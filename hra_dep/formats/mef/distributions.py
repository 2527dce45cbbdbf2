"""Between random deviates and our named distributions, where the two are the same thing."""

from collections.abc import Mapping

from hra_dep.model.expressions import Expression, Term, applied, point_of
from hra_dep.uncertainty.distributions import Distribution
from hra_dep.uncertainty.families import Z_95, log_moments

_PARAMETERS = {
    "uniform": ("min", "max"),
    "normal": ("mean", "sd"),
    "lognormal": ("mu", "sigma"),
    "gamma": ("shape", "scale"),
    "beta": ("alpha", "beta"),
}


def as_distribution(expression: Expression) -> Distribution | None:
    """The distribution of a bare deviate with fixed arguments."""
    while expression.operator == "parameter" and isinstance(expression.arguments[0], Expression):
        expression = expression.arguments[0]
    family = expression.operator.removesuffix("-deviate")
    if family not in _PARAMETERS or expression.depth > 1:
        return None
    given = [point_of(each) for each in expression.arguments]
    if len(given) == 2:
        return Distribution(family, dict(zip(_PARAMETERS[family], given, strict=True)))
    mean, factor, level = given
    if level != 0.95:
        from statistics import NormalDist

        factor = point_of(applied("pow", factor, Z_95 / NormalDist().inv_cdf(level)))
    return Distribution.of(family, mean=mean, ef=factor)


def as_deviate(family: str, parameters: Mapping[str, float], name: str) -> Term | None:
    """The deviate of the same law and mean, where the format has one."""
    given = dict(parameters)
    if family not in _PARAMETERS:
        return None
    if "rate" in given:
        given["scale"] = 1 / given["rate"]
    if "ef" in given:
        mu, sigma = log_moments(given)
        mean = given.get("mean") or applied("exp", mu + sigma**2 / 2)
        return Expression("lognormal-deviate", (mean, given["ef"], 0.95), name)
    return Expression(f"{family}-deviate", tuple(given[key] for key in _PARAMETERS[family]), name)
