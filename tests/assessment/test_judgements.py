import pytest

from hra_dep import InputError
from hra_dep.api.knowledge import load_assessor
from hra_dep.provenance import Origin
from tests.assessment.bases import CASE_1

ASSESSOR = load_assessor()
QUARTER_HOUR = 0.7 + 0.2 / 3


def point(position):
    return (position,) * 4


@pytest.mark.parametrize(
    "typed",
    [
        *("15min", "15 min", "15 mins", " 15 MINUTES ", "15\u00a0min", "15 min.", "15m", "900 s"),
        *("0,25 h", "0.25h", ".25 hours", "1.5e1 min", "0h 15min", "14 min 60 s"),
        *("0:15:00", "00:15:00", "0:15 h", "15:00 min", "15min..15min"),
    ],
)
def test_a_quarter_of_an_hour(typed):
    assert ASSESSOR.scales["time"].read(typed) == pytest.approx(point(QUARTER_HOUR))


@pytest.mark.parametrize(
    ("factor", "forms", "shape"),
    [
        ("time", ["0 min", "scale 1"], point(1)),
        ("time", ["24h", "1 d", "3 weeks", "30h..48h", "Scale 0"], point(0)),
        ("time", ["1h30min", "1:30 h", "90 min"], point(0.4 - 0.3 * 30 / 420)),
        ("time", ["close", "5 min"], point(0.9)),
        (
            "time",
            ["5min..20min", "5-20 min", "5 to 20 mins", "5 min \u2013 20 min", "5...20min"],
            (0.7, 0.7, 0.9, 0.9),
        ),
        ("time", ["scale 0.7..0.9", "scale 0,7-0,9"], (0.7, 0.7, 0.9, 0.9)),
        ("time", ["20min - 1 h"], (0.4, 0.4, 0.7, 0.7)),
        ("time", ["5min..12.5min..20min", "5..12,5..20 min"], (0.7, 0.8, 0.8, 0.9)),
        ("time", ["unknown", "?", "UNKNOWN"], (0, 0, 1, 1)),
        ("cues", ["0.12", "0,12", "12%", "1.2e-1", "1,2E-01", "scale 0.12"], point(0.12)),
        ("cues", ["medium", "Moderate"], point(0.5)),
        ("cues", ["none", "zero"], point(0.05)),
        ("cues", ["0.7..0.9", "0.7-0.9", "0.7 TO 0.9", "7e-1-9e-1"], (0.7, 0.7, 0.9, 0.9)),
        ("cues", ["low..high", "low to high", "low-high", "0.25..high"], (0.25, 0.25, 0.75, 0.75)),
        (
            "goals",
            ["Same  Function, different systems", "same function different systems"],
            point(0.75),
        ),
        ("performers", ["same team - same person"], (0.75, 0.75, 1, 1)),
    ],
)
def test_judgements_as_people_type_them(factor, forms, shape):
    for typed in forms:
        assert ASSESSOR.scales[factor].read(typed) == pytest.approx(shape), typed


@pytest.mark.parametrize(
    ("factor", "typed", "message"),
    [
        ("time", "0", "no unit"),
        ("time", "0.7..0.9", "no unit"),
        ("time", "5min..20", "lacks a unit"),
        ("time", "1h30", "lacks a unit"),
        ("time", "30..1h..2h", "lacks a unit"),
        ("time", "1:30", "hours and minutes or minutes and seconds"),
        ("time", "1:75 h", "not a duration"),
        ("time", "5 min 5 min", "not a duration"),
        ("time", "-5 min", "not a duration"),
        ("time", "5min..wide", "not a duration"),
        ("time", "2 months", "not a unit"),
        ("time", "1,500 s", "thousands or decimals"),
        ("time", "20min..5min", "reversed"),
        ("time", "scale 15", "off the scale"),
        ("time", "soon", "wide, neither, close"),
        ("cues", "1.2", "off the scale"),
        ("cues", "-0.2", "off the scale"),
        ("cues", "0.5..1.5", "off the scale"),
        ("cues", "0.9..0.7", "reversed"),
        ("cues", "0.1..0.5..0.3", "out of order"),
        ("cues", "0.1..", "not a range"),
        ("cues", "0..0.1..0.2..1", "not a range"),
        ("cues", "nan", "not a judgement"),
        ("cues", "15min", "not a number"),
        ("cues", " ", "not judged"),
        ("performers", "same teem", "Did you mean 'same team'"),
    ],
)
def test_the_ambiguous_and_the_wrong_are_refused(factor, typed, message):
    with pytest.raises(InputError, match=message):
        ASSESSOR.scales[factor].read(typed)


def test_all_of_a_pairs_problems_come_at_once_with_their_places():
    typed = {"Time": "3", "cues": "2", "goal": "high", "performers": "high"}
    origins = {key: Origin("links.yaml", line) for line, key in enumerate(typed, 1)}
    with pytest.raises(InputError) as raised:
        ASSESSOR.levels(typed, origins)
    found = [(problem.origin.line, problem.cause) for problem in raised.value.problems]
    assert found == [
        (3, "the knowledge base has no factor 'goal'"),
        (1, "time '3' has no unit"),
        (2, "2 is off the scale of cues"),
        (1, "goals is not judged"),
    ]


def test_a_factor_judged_twice():
    with pytest.raises(InputError, match="judged twice"):
        ASSESSOR.levels(CASE_1 | {"CUES": "0.5"})
