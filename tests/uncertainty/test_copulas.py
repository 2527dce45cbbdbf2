import math

import numpy as np
import pytest
from scipy import stats

from hra_dep.errors import InputError
from hra_dep.uncertainty import Clayton, CopulaBounds, Empirical, Frank, Gaussian, Mardia

FAMILIES = [Frank, Clayton, Mardia, Gaussian]
GRID = np.linspace(0, 1, 401)


def masses(copula):
    table = copula.table(GRID, GRID)
    return table, np.diff(np.diff(table, axis=0), axis=1)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("wanted", [-1, -0.95, -0.4, 0, 1e-5, 0.6, 0.99, 1])
def test_a_rank_correlation_is_met_by_a_true_copula(family, wanted):
    table, cells = masses(family.from_kendall(wanted))
    assert cells.min() > -1e-14
    assert cells.sum(axis=0) == pytest.approx(1 / 400)
    assert cells.sum(axis=1) == pytest.approx(1 / 400)
    corners = (table[1:, 1:] + table[:-1, :-1] + table[1:, :-1] + table[:-1, 1:]) / 4
    assert 4 * (corners * cells).sum() - 1 == pytest.approx(wanted, abs=3e-3)
    _, cells = masses(family.from_spearman(wanted))
    middles = (GRID[1:] + GRID[:-1]) / 2
    assert 12 * middles @ cells @ middles - 3 == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize(("u", "v"), [(0.2, 0.7), (0.5, 0.5), (0.5, 0.1), (0.9, 0.5), (0.9, 0.8)])
def test_the_families_match_their_plain_formulas(u, v):
    for t in (-0.7, 3):
        s = math.exp(-t)
        assert Frank(t)(u, v) == pytest.approx(math.log(1 + (s**u - 1) * (s**v - 1) / (s - 1), s))
        assert Clayton(t)(u, v) == pytest.approx(max(u**-t + v**-t - 1, 0) ** (-1 / t))
    normal = stats.multivariate_normal(cov=[[1, -0.6], [-0.6, 1]])
    assert Gaussian(-0.6)(u, v) == pytest.approx(normal.cdf(stats.norm.ppf([u, v])), abs=1e-5)


def test_an_empirical_copula_counts_pairs_and_keeps_its_margins_despite_ties():
    first, second = np.random.default_rng(1).random((2, 50))
    counted = np.mean((first <= np.sort(first)[19]) & (second <= np.sort(second)[34]))
    assert Empirical(first, second)(20 / 50, 35 / 50) == pytest.approx(counted)
    _, cells = masses(Empirical([1, 1, 2, 3], [5, 4, 4, 4]))
    assert cells.sum(axis=0) == pytest.approx(1 / 400)
    assert cells.sum(axis=1) == pytest.approx(1 / 400)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Gaussian(1.5),
        lambda: Clayton(-2),
        lambda: Frank(math.nan),
        lambda: Mardia.from_kendall(2),
        lambda: Empirical([1, 2], [1]),
        lambda: CopulaBounds(Frank(3), Frank(1)),
        lambda: CopulaBounds("positive"),
    ],
)
def test_refusals(call):
    with pytest.raises(InputError):
        call()
