import math
import random
from graphlib import CycleError, TopologicalSorter

import pytest

from hra_dep.api.load import load
from hra_dep.errors import LimitError, Problems
from hra_dep.limits import DEFAULT_LIMITS, Limits
from hra_dep.model.fault_trees import Event, Formula, Gate
from hra_dep.model.model import Model
from hra_dep.model.validation import validate
from tests.formats.files import model_file, problems_of, text_file

BASE = model_file("events: {A: 0.1, B: 0.2, PUMP: 0.3}\ngates: {T: {or: [A, B, PUMP]}}", "a.yaml")


def table(*states):
    rows = ", ".join(f"{{failed: [{failed}], probability: {p}}}" for failed, p in states)
    return f"groups: {{G: {{events: [A, B], states: [{rows}]}}}}"


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("events: {A: 1.5}", "the probability of 'A', 1.5, is outside [0, 1]"),
        ("events: {A: -1e-30}", "outside [0, 1]"),
        ("events: {A: {interval: [0.5, 1.1]}}", "outside [0, 1]"),
        ("events: {A: {fuzzy: [-0.1, 0, 0.1]}}", "outside [0, 1]"),
        ("events: {A: {focal: [[0, 2, 1]]}}", "outside [0, 1]"),
        ("events: {A: {uniform: [0, 1.1]}}", "outside [0, 1]"),
        ("events: {A: {lognormal: {mu: 5.8, sigma: 0.6}}}", "outside [0, 1]"),
        ("events: {A: {gamma: {shape: 1, scale: 100}}}", "outside [0, 1]"),
        ("events: {A: {intensity: -1}}", "negative"),
        ("events: {PUMPP: {human: true}}", "has no value. Did you mean 'PUMP'?"),
        ("gates: {U: {or: [A, PUMPP]}}", "'PUMPP', which is not defined. Did you mean 'PUMP'?"),
        ("gates: {T: {or: [U]}, U: {and: [A, not T]}}", "contains itself: T -> U -> T"),
        ("gates: {U: {not: [A, B]}}", "has 2 inputs"),
        ("gates: {U: {atleast: 3, of: [A, B]}}", "at least 3 of 2"),
        ("gates: {U: {xor: [A, B], cd: 0.5}}", "only 'and' and 'or'"),
        ("gates: {T: {cd: 0.5, dependence: perfect}}", "both 'cd' and 'dependence'"),
        ("gates: {T: {cd: {interval: [0, 2]}}}", "outside [0, 1]"),
        ("links: [{event: A, after: A, cd: 0.5}]", "circle: A after A"),
        ("links: [{event: A, after: T, cd: 0.5}]", "'T' is a gate"),
        ("links: [{event: A, after: B, cd: 2}]", "outside [0, 1]"),
        (
            "links: [{event: A, after: B, cd: 0, applies: both}, {event: A, after: PUMP, cd: 0}]",
            "'applies: both' allows one",
        ),
        ("event_trees: {E: {frequency: -1, tree: X}}", "negative"),
        ("event_trees: {E: {frequency: IE, tree: X}}", "'IE', which is not defined"),
        ("event_trees: {E: {frequency: 1, tree: {if: A, cd: 1, then: X, else: Y}}}", "first"),
        ("event_trees: {E: {frequency: 1, paths: [{end: X, flags: {Z: true}}]}}", "a flag in"),
        ("groups: {G: {events: [A, B, PUMP], dependence: perfect}}", "joins two"),
        ("groups: {G: {events: [A, A], dependence: perfect}}", "lists A twice"),
        ("groups: {G: {events: [A, Z], dependence: perfect}}", "'Z', which is not defined"),
        (
            "groups: {G: {events: [A, B], dependence: perfect}, "
            "H: {events: [B, PUMP], dependence: unknown}}",
            "both govern the occurrence of 'B'",
        ),
        (table(("A", 0.5), ("", 0.4998)), "sums to 0.9998"),
        (table(("A", 0.5), ("A", 0.5)), "the state [A] twice"),
        (table(("PUMP", 1)), "names PUMP"),
        ("groups: {G: {events: [A, B, PUMP], rank_correlation: -0.6}}", "semi-definite"),
        ("groups: {G: {events: [A, B], rank_correlation: [[1, 0.5], [0, 1]]}}", "symmetric"),
        ("groups: {G: {events: [A, B], rank_correlation: [[1]]}}", "2 rows of 2"),
    ],
)
def test_each_fault_gives_one_problem_with_its_line(body, said):
    (problem,) = problems_of(BASE, model_file(body))
    assert problem.startswith("model.yaml, line 2: ")
    assert said in problem


def test_only_a_frequency_may_pass_1():
    tree = "events: {IE: 3}\nevent_trees: {E: {frequency: IE, tree: {if: %s, then: X, else: Y}}}"
    assert load(BASE, model_file(tree % "T")).warnings == ()
    assert "probability of 'IE'" in problems_of(BASE, model_file(tree % "IE"))[0]


def test_a_table_is_rescaled_and_replaces_its_events_values():
    model = load(BASE, model_file(table(("A, B", 0.25), ("", 0.75005))))
    both, neither = (state.probability for state in model.groups["G"].states)
    assert (both, math.fsum((both, neither))) == pytest.approx((0.25 / 1.00005, 1), rel=1e-15)
    assert (model.events["A"].value, len(model.overrides)) == (None, 2)
    assert "rescaled" in model.warnings[0]
    with pytest.raises(LimitError, match="group-size"):
        load(BASE, model_file(table(("", 1))), limits=Limits(group_size=1))


@pytest.mark.parametrize(
    ("whens", "overlap"),
    [
        (["A", "B"], True),
        (["A, B", "A, not B", "B"], True),
        (["A", "not A, B"], False),
        (["B, A", "not A", "A, not B"], False),
    ],
)
def test_paths_that_are_added_and_may_both_hold_are_pointed_out(whens, overlap):
    paths = ", ".join(f"{{end: X, when: [{when}]}}" for when in whens)
    model = load(BASE, model_file(f"event_trees: {{E: {{frequency: 1, paths: [{paths}]}}}}"))
    assert ["counts twice" in each for each in model.warnings] == [True] * overlap


def test_ends_that_look_alike_are_pointed_out():
    tree = "event_trees: {E: {frequency: 1, tree: {if: A, then: Core melt, else: core melt}}}"
    (warning,) = load(BASE, model_file(tree)).warnings
    assert "'Core melt' and 'core melt' look alike" in warning


def test_a_circle_of_links_is_not_blamed_on_blank_pairs():
    events = model_file("events: {A: 0.1, B: 0.1, C: 0.1, D: 0.1}")
    sheet = text_file("event,after,level\nB,D,\nD,C,\nA,B,low\nB,C,low\nC,A,low\nC,B,\nD,A,\n")
    (problem,) = problems_of(events, sheet)
    assert "A after B after C after A" in problem


def test_what_is_odd_but_meaningful_is_a_warning():
    body = """
        events: {SPARE: 0.1, B: true}
        gates: {U: {atleast: 2, of: [A, A, PUMP]}}
        links: [{event: A, after: B, cd: 0.5}]
        """
    repeated, house, unused = load(BASE, model_file(body)).warnings
    assert "counts A more than once" in repeated
    assert "house event B" in house
    assert "'SPARE' is not used" in unused


def problems_with(inputs):
    gates = {name: Gate(name, Formula("or", ("E", *below))) for name, below in inputs.items()}
    validate(Model(events={"E": Event("E", 0.1)}, gates=gates), DEFAULT_LIMITS, found := Problems())
    return found.found


def test_cycles_are_found_exactly_where_the_standard_library_finds_them():
    chance, verdicts = random.Random(1), set()
    for _ in range(200):
        inputs = {name: chance.sample("abcdef", chance.choice([0, 0, 1, 2])) for name in "abcdef"}
        try:
            is_cyclic = not list(TopologicalSorter(inputs).static_order())
        except CycleError:
            is_cyclic = True
        verdicts.add(is_cyclic)
        found = problems_with(inputs)
        assert bool(found) == is_cyclic
        for path in (problem.cause.split(": ")[1].split(" -> ") for problem in found):
            assert path[0] == path[-1]
            assert all(path[i + 1] in inputs[path[i]] for i in range(len(path) - 1))
    assert verdicts == {True, False}


def test_a_long_cycle_is_found_without_recursion_and_shown_in_short():
    (problem,) = problems_with({f"G{i}": [f"G{(i + 1) % 5000}"] for i in range(5000)})
    assert problem.cause.endswith("G19 -> (4,980 more) -> G0")
