import random
from dataclasses import replace

import pytest
import yaml

from hra_dep.api.load import load
from hra_dep.api.quantify import quantify
from hra_dep.formats.native.writer import write_model
from hra_dep.model.dependencies import Link
from hra_dep.model.event_trees import Answer, EventTree, Path
from hra_dep.model.fault_trees import Event, Formula, Gate, negated
from hra_dep.model.model import Model
from hra_dep.model.values import Level
from hra_dep.uncertainty.interval import Interval
from tests.formats.files import saphire_content, saphire_file, text_file
from tests.formats.native.test_reader import NAMES, STORED

AWKWARD = [*NAMES, "<<", "a: b", "#1", "*", "!", "[x]", "'", '"', "a\nb", "~", "0.5", "\U0001f600"]


def read_back(model, as_json):
    text, losses = write_model(model, as_json=as_json)
    assert losses == ()
    return load(text_file(text, "again.json" if as_json else "again.yaml"))


def random_model(chance):
    names = chance.sample(AWKWARD, 9)
    events, below, gates = names[:6], names[:6], {}

    def value():
        number = 10 ** chance.uniform(-12, -0.5)
        return chance.choice([number, number, Interval(number, 2 * number)])

    def operand():
        name = chance.choice(below)
        nested = Formula("and", (name, chance.choice([True, *below])))
        return chance.choice([name, name, negated(name), nested])

    for name in names[6:]:
        kind = chance.choice(["and", "or", "xor", "atleast"])
        formula = Formula(kind, (operand(), operand(), operand()), 2 * (kind == "atleast"))
        gates[name] = Gate(name, formula, chance.choice(["", *AWKWARD]))
        below.append(name)
    first, second = operand(), operand()
    paths = [Path(names[0], (Answer(first, True), Answer(second, yes))) for yes in (True, False)]
    paths.append(Path("OK", (Answer(first, False),), chance.choice([{}, {events[5]: True}])))
    frequency = chance.choice([0.5, events[4]])
    return Model(
        events={name: Event(name, value(), human=chance.random() < 0.5) for name in events},
        gates=gates,
        event_trees={"E": EventTree("E", frequency, tuple(paths))},
        links=(Link(events[1], events[0], chance.choice([0.3, Level("low")])),),
    )


@pytest.mark.parametrize("seed", range(60))
def test_writing_then_reading_changes_neither_the_model_nor_a_result(seed):
    model = random_model(random.Random(seed))
    again = read_back(model, as_json=seed % 3 == 0)
    assert again == model
    if seed < 15 and not isinstance(model.event_trees["E"].frequency, str):
        before, after = (quantify(each).to_dict()["results"] for each in (model, again))
        assert before == after


@pytest.mark.parametrize("as_json", [False, True])
def test_every_key_and_an_imported_plant_survive(as_json):
    flagged = saphire_file(saphire_content("FIRE", flag=(1.0, "T")), "fire.JSInp")
    for model in (load(STORED), load(saphire_file(), flagged)):
        assert read_back(model, as_json) == model


def test_a_reader_of_yaml_1_1_sees_the_same_names():
    model = Model(events={name: Event(name, 0.1) for name in NAMES})
    assert list(yaml.safe_load(write_model(model).text)["events"]) == NAMES


def test_what_cannot_be_written_is_named():
    model = replace(load(STORED), links=(Link("OP2", "OP1", None),))
    (loss,) = write_model(model).losses
    assert loss.endswith("left out: OP2 after OP1")
