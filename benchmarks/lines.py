"""What a benchmark reports: lines of a Markdown table, or why it has none."""

import math
from typing import NamedTuple

HEADER = "| Work | hra-dep | Beside | Result | Target |\n|---|---|---|---|---|"


class MissingError(Exception):
    """A peer, or the outside data, is absent."""


class DisagreementError(Exception):
    """The answers differ, so the times mean nothing."""


class Line(NamedTuple):
    work: str
    ours: str
    beside: str = ""
    result: str = ""
    target: str = ""

    def __str__(self) -> str:
        return f"| {' | '.join(self)} |"


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise DisagreementError(otherwise)


def agree(name: str, ours: float, theirs: float, relative: float, absolute: float = 0) -> None:
    is_close = math.isclose(ours, theirs, rel_tol=relative, abs_tol=absolute)
    require(is_close, f"{name} is {ours!r} here and {theirs!r} by the other route")


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 0.1 else ("ms", 1e3) if seconds >= 1e-4 else ("us", 1e6)
    return f"{rounded(seconds * scale)} {unit}"


def rounded(number: float) -> str:
    return f"{number:,.{0 if number >= 100 else 1 if number >= 10 else 2}f}"


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else '**missed**'}"


def faster(ours: float, theirs: float, least: float | None = None) -> tuple[str, str]:
    """The result and the verdict, where we should be so many times faster."""
    ratio = theirs / ours
    result = f"{rounded(ratio)}x faster" if ratio >= 1 else f"{rounded(1 / ratio)}x slower"
    if least is None:
        return result, ""
    return result, verdict("ahead" if least == 1 else f"{least:,g}x", ratio >= least)


def within(ours: float, base: float, most: float) -> tuple[str, str]:
    """The result and the verdict, where we may take so many times as long."""
    return f"{rounded(ours / base)}x as long", verdict(f"within {most:g}x", ours <= most * base)
