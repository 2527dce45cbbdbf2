import pickle

import numpy as np
import pytest

from hra_dep import InputError
from hra_dep.model.expressions import Deviate, Expression, applied

RATE = Expression("uniform-deviate", (1e-3, 3e-3), "rate")


def test_expression_without_a_deviate_is_a_number():
    assert applied("mul", 0.5, applied("add", 0.1, 0.3)) == 0.2


def test_deep_expression_survives_pickling():
    deep = RATE
    for _ in range(200):
        deep = applied("mean", deep, deep)
    assert pickle.loads(pickle.dumps(deep)) == deep
    assert deep != applied("mean", RATE, RATE)


def test_samples_equal_the_formula_at_each_draw():
    """The interval between tests varies, so each sample has its own number of tests."""
    interval = Expression("uniform-deviate", (50.0, 900.0), "interval")
    levels = np.linspace(0, 1, 7)
    law = applied("periodic-test", RATE, 0.02, interval, 100.0, 800.0)
    drawn = law.sample({Deviate("rate"): levels, Deviate("interval"): levels[::-1]})
    one_by_one = [
        applied("periodic-test", 1e-3 + 2e-3 * u, 0.02, 900 - 850 * u, 100.0, 800.0) for u in levels
    ]
    assert drawn == pytest.approx(one_by_one)


def test_deviate_may_have_an_uncertain_argument():
    nested = Expression("uniform-deviate", (0.0, RATE), "inner")
    levels = {Deviate("rate"): np.array([1.0]), Deviate("inner"): np.array([0.5])}
    assert nested.sample(levels) == pytest.approx([1.5e-3])
    assert nested.point() == pytest.approx(1e-3)


def test_draw_outside_a_formulas_range_is_an_error():
    law = applied("exponential", Expression("normal-deviate", (1e-3, 1e-3), "rate"), 10.0)
    with pytest.raises(InputError, match="over rate has no value"):
        law.sample({Deviate("rate"): np.array([0.5, 0.01])})
