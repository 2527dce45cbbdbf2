"""Numbers as people type them."""

import math

from hra_dep.errors import bad_input


def parse_number(typed: str) -> float:
    """A finite number, or an `InputError` with no origin."""
    try:
        number = float(typed)
    except ValueError:
        raise bad_input(f"{typed!r} is not a number", "Write it like 0.001 or 1e-3.") from None
    if not math.isfinite(number):
        raise bad_input(f"{typed!r} is not a finite number")
    return number
