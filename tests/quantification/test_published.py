"""The papers' worked cases, from the bundled examples. docs/methods.md lists their errata."""

import pytest

from hra_dep.api.quantify import quantify


def bounds(result):
    return [
        end for each in result.results.values() for end in (each.bounds.lower, each.bounds.upper)
    ]


def test_ferdous_table_iii(examples):
    assert quantify(examples / "runaway.yaml").results["RUNAWAY"].value == pytest.approx(
        3.16e-4, 2e-3
    )


def test_ferdous_figure_11(examples):
    result = quantify(examples / "runaway-fuzzy.yaml")
    assert bounds(result)[1::2] == pytest.approx(
        [0.027, 0.122, 0.244, 0.243, 0.359, 0.399, 0.4], 4e-3
    )
    assert result.results["TRIAL1"].fuzzy.core.lower == pytest.approx(8.71e-3, 1e-3)


@pytest.mark.parametrize(
    ("rule", "plausibilities"),
    [
        ("dempster", [6.234e-4, 0.03865, 0.08294, 0.08292, 0.1151, 0.1222, 0.1224]),
        ("yager", [3.959e-3, 0.1133, 0.2441, 0.2483, 0.3458, 0.3718, 0.3725]),
    ],
)
def test_ferdous_table_xv(examples, rule, plausibilities):
    result = quantify(examples / "runaway-evidence.yaml", combine=rule)
    assert bounds(result)[1::2] == pytest.approx(plausibilities, 6e-3)


def test_ferdous_table_xviii(examples):
    values = [each.value for each in quantify(examples / "lpg.yaml").results.values()]
    assert values == pytest.approx([6.12e-6, 5.51e-5, 2.45e-6, 2.72e-7, 4.08e-6], 2e-3)


def test_a_question_copies_the_answer_before_it(examples):
    result = quantify(examples / "lpg-dependent.yaml")
    shares = [0.9 * 0.55, 0.9 * 0.45, 0.1 * 0.2 * 0.95, 0.1 * 0.2 * 0.05, 0.1 * 0.8]
    assert [each.value / 6.8e-5 for each in result.results.values()] == pytest.approx(shares)


def test_ferdous_event_trees_say_that_they_do_not_add_up(examples):
    result = quantify(examples / "lpg-evidence-dependent.yaml", combine="yager")
    assert result.totals["LPG"].value > 6.8e-5
    assert any("need not sum to the frequency" in warning for warning in result.warnings)


@pytest.mark.parametrize(("name", "ends"), [("i", [2.6e-6, 9.74e-6]), ("p", [5.78e-5, 6.49e-5])])
def test_ferdous_table_xix(examples, name, ends):
    assert bounds(quantify(examples / f"lpg-fuzzy-{name}.yaml"))[:2] == pytest.approx(ends, 2e-3)


@pytest.mark.parametrize(
    ("name", "micro", "bet"),
    [
        ("", [1.054, 10.12, 35.41, 61.66, 1.763, 20.66, 0.05474, 4.132, 0.8568, 13.95], 5.586),
        (
            "-dependent",
            [1.153, 10.76, 38.73, 65.59, 6.186, 65.56, 0.1921, 13.11, 1.733, 34.97],
            5.958,
        ),
    ],
)
def test_ferdous_table_xii(examples, name, micro, bet):
    result = quantify(examples / f"lpg-evidence{name}.yaml", combine="yager")
    assert [1e6 * end for end in bounds(result)] == pytest.approx(micro, 3e-3)
    assert 1e6 * result.results["LPG/A"].value == pytest.approx(bet, 3e-3)


def test_the_sandia_pressure_tank(examples):
    tops = ["MIXED", "SWITCH_UNKNOWN", "ALL_UNKNOWN"]
    result = quantify(examples / "pressure-tank.yaml", top=tops)
    expected = [3.499985e-5, 3.501446e-5, 3.499985e-5, 1.349994e-4, 3e-5, 1.35e-4]
    assert bounds(result) == pytest.approx(expected, 1e-6, 0)
    files = examples / "pressure-tank.yaml", examples / "pressure-tank-intervals.yaml"
    assert bounds(quantify(*files, top="MIXED")) == pytest.approx(
        [2.949989e-5, 4.053099e-5], 1e-6, 0
    )


def test_tolo_and_andrews(examples):
    top = quantify(examples / "dependency-groups.yaml", importance=True, paths=100).results["TOP"]
    assert top.value == pytest.approx(1.0906e-2, 1e-3)
    assert top.intensity == pytest.approx(0.1244, 6e-3)
    table_vi = [2.439, 2.436, 4.7694, 4.7987, 1.9498, 4.7695, 4.9035, 4.9035, 17.898, 19.384]
    assert [100 * top.importance[f"X{n}"].birnbaum for n in range(1, 11)] == pytest.approx(
        table_vi, 1e-3
    )
    assert sum(path.value for path in top.paths.largest) == pytest.approx(1.0906e-2, 1e-3)
