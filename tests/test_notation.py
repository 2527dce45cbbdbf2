import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hra_dep.errors import InputError
from hra_dep.notation import parse_number

THOUSANDTHS = ["0.001", ".001", "1e-3", "1E-03", "1,00E-03", "0,001", "0.1%", "0,1 %", "+1e-3"]
THOUSANDTHS += ["\u00a00.001\u00a0", "1e\u22123", "1 x 10^-3", "1\u00d710\u207b\u00b3", "1x10-3"]
THOUSANDTHS += ["\uff10.\uff10\uff10\uff11", "1,000E-3"]


@pytest.mark.parametrize("typed", THOUSANDTHS)
def test_each_spelling_gives_the_same_float(typed):
    assert parse_number(typed) == 0.001


@pytest.mark.parametrize(
    "typed",
    [
        "",
        "nan",
        "inf",
        "1e999",
        "1e-999",
        "1_0",
        "0x10",
        "1.2.3",
        "1,234.5",
        "1 2",
        "10\u00b3",
        "1/2",
    ],
)
def test_what_is_no_plain_number_is_refused(typed):
    with pytest.raises(InputError):
        parse_number(typed)


def test_a_comma_that_could_mark_thousands_is_refused():
    with pytest.raises(InputError, match=r"Write 8760 or 8\.760"):
        parse_number("8,760")


@settings(derandomize=True, database=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_being_written(number):
    assert parse_number(repr(number)) == number
