import math
import pickle

import numpy as np
import pytest

from hra_dep.errors import InputError
from hra_dep.uncertainty import DempsterShafer, Distribution, FuzzyNumber, Interval, PBox

WIDE = Distribution.of("lognormal", mean=1e-3, ef=10)


@pytest.mark.parametrize("steps", [None, 1, 100, 200])
def test_a_lognormal_keeps_its_tail(steps):
    box = PBox.of(WIDE, steps=steps)
    assert 8.753e-4 in box.exceedance(0.03)
    assert box.support == Interval(0, math.inf)
    assert box.mean() == Interval(1e-3, 1e-3)


def test_the_default_grid_is_fine_in_the_tails():
    box = PBox.of(WIDE)
    assert len(box.lower) >= 1000
    assert box.exceedance(0.03).width < 1e-4
    mean = box.clipped(0, 1).mean()
    assert 0.97e-3 < mean.lower < 1e-3 < mean.upper < 1.03e-3


def test_a_query_beyond_the_support_gives_0_or_1():
    box = PBox.of(Distribution.of("uniform", min=1, max=2))
    assert box.cdf(0.5) == box.exceedance(2) == box.exceedance(math.inf) == Interval(0, 0)
    assert box.cdf(7) == box.exceedance(-1) == Interval(1, 1)


def test_a_focal_element_of_any_small_mass_stays_in_the_support():
    box = PBox.of(DempsterShafer([(0, 0, 1e-20), (1, 2, 1), (9, 9, 1e-20)]))
    assert box.support == Interval(0, 9)
    assert box.percentile(50) == Interval(1, 2)


def test_range_and_mean_give_markovs_bounds():
    box = PBox.from_mean(Interval(0, 10), 2)
    assert box.percentile(50) == Interval(0, 4)
    assert box.percentile(90).lower == pytest.approx(10 - 8 / 0.9, abs=0.011)
    assert box.mean() == Interval(2, 2)
    for low, high in ((0, 10), (0, 3), (1.9, 10), (1, 4)):
        share = (2 - low) / (high - low)
        assert DempsterShafer([(low, low, 1 - share), (high, high, share)]) in box
    assert 5 not in box
    assert PBox.from_mean(Interval(0, math.inf), 1).exceedance(10.01) == Interval(0, 1 - 0.9)
    assert PBox.from_mean(Interval(0, 1), 0).support == Interval(0, 0)


def test_percentiles_bound_the_levels_between_them():
    box = PBox.from_percentiles(Interval(0, 1), {95: 0.3, 5: 0.01, 50: Interval(0.05, 0.1)})
    assert box.cdf(0.2) == Interval(0.5, 0.95)
    assert box.cdf(0.07) == Interval(0.05, 0.95)
    assert box.percentile(99) == Interval(0.3, 1)


def test_a_fuzzy_number_becomes_its_possibility_and_necessity():
    box = PBox.of(FuzzyNumber.trapezoid(0, 1, 2, 4))
    assert (box.cdf(0.2505).lower, box.cdf(0.2505).upper) == pytest.approx((0, 0.251))
    assert (box.cdf(3.001).lower, box.cdf(3.001).upper) == pytest.approx((0.5, 1))


def test_a_p_box_becomes_a_fuzzy_number_that_encloses_it():
    box = PBox([0, 1, 2, 3], [1, 2, 3, 4])
    fuzzy = box.to_fuzzy()
    assert (fuzzy.support, fuzzy.core) == (Interval(0, 4), Interval(1, 3))
    assert box in PBox.of(fuzzy)


def test_the_indicators_of_the_denv_paper():
    box = PBox.of(DempsterShafer([(0.2, 0.5, 0.35), (0.4, 0.6, 0.65)]))
    assert box.insufficient_reason_mean() == pytest.approx(0.35 * 0.35 + 0.65 * 0.5)
    assert box.breadth() == pytest.approx(0.35 * 0.3 + 0.65 * 0.2)
    assert box.cdf(0.3) == Interval(0, 0.35)
    assert repr(box) == "<PBox: support [0.2, 0.6], median [0.4, 0.6], mean [0.33, 0.565]>"


def test_a_p_box_is_frozen_and_can_be_pickled():
    ends = np.array([1.0, 2.0])
    box = PBox(ends, ends)
    ends[0] = 0
    assert pickle.loads(pickle.dumps(box)).support == Interval(1, 2)
    with pytest.raises(ValueError, match="read-only"):
        box.lower[0] = 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: PBox([2, 1], [3, 3]), "must not fall"),
        (lambda: PBox([2], [1]), "lower end first"),
        (lambda: PBox([1], [2, 3]), "as many"),
        (lambda: PBox([1], [2], [0, 0.9]), "from 0 to 1"),
        (lambda: PBox([math.nan], [2]), "lists of numbers"),
        (lambda: PBox.of(WIDE, steps=0), "whole number"),
        (lambda: PBox.of(1).percentile(101), "between 0 and 100"),
        (lambda: PBox.of(WIDE).insufficient_reason_mean(), "unbounded"),
        (lambda: PBox.from_mean(Interval(0, 1), 2), "within the range"),
        (lambda: PBox.from_percentiles(Interval(0, 1), {5: 0.5, 95: 0.1}), "must rise"),
        (lambda: PBox.from_percentiles(Interval(0, 1), {50: 2}), "within the range"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
