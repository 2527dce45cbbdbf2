"""Intervals, fuzzy numbers, focal elements and distributions."""

import math

import numpy as np
import pytest
from scipy import stats

from hra_dep.errors import InputError
from hra_dep.uncertainty import DempsterShafer, Distribution, FuzzyNumber, Interval

LEVELS = np.array([0, 1e-9, 0.05, 0.3, 0.5, 0.95, 1 - 1e-9, 1])
SIGMA = math.log(3) / stats.norm.ppf(0.95)


@pytest.mark.parametrize(
    ("family", "parameters", "peer"),
    [
        ("lognormal", {"median": 2, "ef": 3}, stats.lognorm(SIGMA, scale=2)),
        ("lognormal", {"mean": 2, "ef": 3}, stats.lognorm(SIGMA, scale=2 / np.exp(SIGMA**2 / 2))),
        ("lognormal", {"mu": -1, "sigma": 0.5}, stats.lognorm(0.5, scale=math.exp(-1))),
        ("beta", {"alpha": 0.5, "beta": 40}, stats.beta(0.5, 40)),
        ("gamma", {"shape": 0.5, "scale": 3}, stats.gamma(0.5, scale=3)),
        ("gamma", {"shape": 2, "rate": 4}, stats.gamma(2, scale=0.25)),
        ("uniform", {"min": 1, "max": 4}, stats.uniform(1, 3)),
        ("loguniform", {"min": 1e-5, "max": 0.1}, stats.loguniform(1e-5, 0.1)),
        ("triangular", {"min": 1, "mode": 2, "max": 5}, stats.triang(0.25, 1, 4)),
        ("triangular", {"min": 1, "mode": 1, "max": 5}, stats.triang(0, 1, 4)),
        ("triangular", {"min": 1, "mode": 5, "max": 5}, stats.triang(1, 1, 4)),
        ("normal", {"mean": 1, "sd": 2}, stats.norm(1, 2)),
    ],
)
def test_distributions_match_scipy(family, parameters, peer):
    distribution = Distribution(family, parameters)
    assert distribution.precise
    assert distribution.quantiles(LEVELS)[0] == pytest.approx(peer.ppf(LEVELS), rel=1e-7, abs=0)
    assert distribution.mean().lower == pytest.approx(peer.mean())
    assert distribution.support == Interval(*peer.support())


@pytest.mark.parametrize(
    ("family", "ranges"),
    [
        ("lognormal", {"mean": (1, 2), "ef": (1, 30)}),
        ("lognormal", {"median": (1, 2), "ef": (2, 10)}),
        ("beta", {"alpha": (0.5, 2), "beta": (3, 9)}),
        ("gamma", {"shape": (0.5, 2), "rate": (3, 9)}),
        ("triangular", {"min": (0, 2), "mode": (1, 3), "max": (2, 4)}),
    ],
)
def test_interval_parameters_give_the_envelope_of_their_members(family, ranges):
    whole = Distribution(family, {name: Interval(*ends) for name, ends in ranges.items()})
    axes = np.meshgrid(*(np.linspace(*ends, 9) for ends in ranges.values()))
    curves = [
        Distribution(family, dict(zip(ranges, point, strict=True))).quantiles(LEVELS[1:-1])[0]
        for point in np.reshape(axes, (len(ranges), -1)).T
        if family != "triangular" or point[0] <= point[1] <= point[2]
    ]
    lower, upper = whole.quantiles(LEVELS[1:-1])
    assert lower == pytest.approx(np.min(curves, axis=0))
    assert (upper >= np.max(curves, axis=0) * (1 - 1e-12)).all()
    assert upper == pytest.approx(np.max(curves, axis=0), rel=0.01)


def test_a_fuzzy_number_has_cuts_a_centroid_and_nested_focal_elements():
    triangle = FuzzyNumber.triangle(0, 1e-200, 5e-200)
    assert triangle.centroid() == pytest.approx(2e-200, rel=1e-12, abs=0)
    trapezoid = FuzzyNumber.trapezoid(0, 2, 3, 7)
    assert trapezoid.centroid() == pytest.approx((1 * 4 / 3 + 1 * 2.5 + 2 * (3 + 4 / 3)) / 4)
    assert (trapezoid.support, trapezoid.core) == (Interval(0, 7), Interval(2, 3))
    assert trapezoid.to_dempster_shafer(steps=2).elements == ((0, 7, 0.5), (1, 5, 0.5))


def test_belief_plausibility_and_expectation():
    structure = DempsterShafer([(0, 2, 0.25), (1, 4, 0.25), (5, 6, 0.5), (9, 9, 0)])
    assert structure.belief(Interval(0, 3)) == 0.25
    assert structure.plausibility(Interval(0, 3)) == 0.5
    assert structure.expectation() == Interval(2.75, 4.5)
    assert structure.support == Interval(0, 6)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: DempsterShafer([(0, 1, 0.9), (1, 2, 0.9)]), "sum to 1.8"),
        (lambda: DempsterShafer([(0, 1, 1.5), (1, 2, -0.5)]), "negative"),
        (lambda: DempsterShafer([(0, 1)]), "three numbers"),
        (lambda: Interval(2, 1), "reversed"),
        (lambda: Interval(math.nan, 1), "must be a number"),
        (lambda: FuzzyNumber.triangle(0, 3, 2), "must not fall"),
        (lambda: Distribution.of("lognorml", mu=1, sigma=1), "Did you mean 'lognormal'"),
        (lambda: Distribution.of("lognormal", median=1, sigma=1), "Give median and ef"),
        (lambda: Distribution.of("lognormal", median=1, ef=0.5), "at least 1"),
        (lambda: Distribution.of("uniform", min=2, max=1), "min <= max"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
