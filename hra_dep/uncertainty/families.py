"""The support, mean and quantile function of each family, for one set of parameters."""

import math
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from hra_dep.uncertainty.arrays import Floats
from hra_dep.uncertainty.interval import Interval

Parameters: TypeAlias = Mapping[str, float]

# The standard normal distribution's 95th percentile, which defines the error factor.
Z_95 = 1.6448536269514722


def log_moments(parameters: Parameters) -> tuple[float, float]:
    """A lognormal's mu and sigma."""
    if "mu" in parameters:
        return parameters["mu"], parameters["sigma"]
    sigma = math.log(parameters["ef"]) / Z_95
    if "median" in parameters:
        return math.log(parameters["median"]), sigma
    return math.log(parameters["mean"]) - sigma**2 / 2, sigma


def support(family: str, parameters: Parameters) -> tuple[float, float]:
    if (only := _only_value(family, parameters)) is not None:
        return only, only
    if "min" in parameters:
        return parameters["min"], parameters["max"]
    return -math.inf if family == "normal" else 0, 1 if family == "beta" else math.inf


def mean(family: str, parameters: Parameters) -> float:
    if (only := _only_value(family, parameters)) is not None:
        return only
    if "mean" in parameters:
        return parameters["mean"]
    match family:
        case "lognormal":
            mu, sigma = log_moments(parameters)
            return _exp(mu + sigma**2 / 2)
        case "beta":
            return parameters["alpha"] / (parameters["alpha"] + parameters["beta"])
        case "gamma":
            return parameters["shape"] * _scale(parameters)
        case "loguniform":
            width = parameters["max"] - parameters["min"]
            return width / math.log1p(width / parameters["min"])
        case _:
            return math.fsum(parameters.values()) / len(parameters)


def quantile(family: str, parameters: Parameters, levels: Floats) -> Floats:
    if (only := _only_value(family, parameters)) is not None:
        return np.full(levels.shape, only)
    if "min" in parameters:
        return _bounded_quantile(family, parameters, levels)
    from scipy import special

    match family:
        case "lognormal":
            mu, sigma = log_moments(parameters)
            with np.errstate(over="ignore"):
                values = np.exp(mu + sigma * special.ndtri(levels))
        case "normal":
            values = parameters["mean"] + parameters["sd"] * special.ndtri(levels)
        case "beta":
            values = special.betaincinv(parameters["alpha"], parameters["beta"], levels)
        case _:
            values = special.gammaincinv(parameters["shape"], levels) * _scale(parameters)
    return np.asarray(values, dtype=float)


def greatest_lognormal_quantile(mean: float, factor: Interval, levels: Floats) -> Floats:
    """With the mean fixed, the log quantile `z sigma - sigma^2 / 2` peaks at `sigma = z`."""
    from scipy.special import ndtri

    score = np.clip(ndtri(levels), -1e300, 1e300)
    sigma = np.clip(score, math.log(factor.lower) / Z_95, math.log(factor.upper) / Z_95)
    with np.errstate(over="ignore"):
        return np.asarray(mean * np.exp(sigma * (score - sigma / 2)), dtype=float)


def _bounded_quantile(family: str, parameters: Parameters, levels: Floats) -> Floats:
    least, greatest = parameters["min"], parameters["max"]
    if family == "loguniform":
        values = np.exp(math.log(least) * (1 - levels) + math.log(greatest) * levels)
    elif family == "uniform":
        values = least + (greatest - least) * levels
    else:
        peak = (parameters["mode"] - least) / (greatest - least)
        # 1 - sqrt(rest) is written as (1 - rest) / (1 + sqrt(rest)), which does not cancel.
        falling = (levels + peak * (1 - levels)) / (1 + np.sqrt((1 - levels) * (1 - peak)))
        share = np.where(levels < peak, np.sqrt(levels * peak), falling)
        values = least + (greatest - least) * share
    inside = np.clip(values, least, greatest)
    return np.where(levels == 0, least, np.where(levels == 1, greatest, inside))


def _only_value(family: str, parameters: Parameters) -> float | None:
    """The value of a distribution that has no spread."""
    if parameters.get("ef") == 1 or parameters.get("sd") == 0:
        return parameters["median" if "median" in parameters else "mean"]
    if family == "lognormal" and parameters.get("sigma") == 0:
        return _exp(parameters["mu"])
    if "min" in parameters and parameters["min"] == parameters["max"]:
        return parameters["min"]
    return None


def _scale(parameters: Parameters) -> float:
    return parameters["scale"] if "scale" in parameters else 1 / parameters["rate"]


def _exp(power: float) -> float:
    return math.exp(power) if power < 709 else math.inf
