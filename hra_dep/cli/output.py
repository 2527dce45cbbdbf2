"""Where a command's words go: results to standard output or a file, the rest to standard error."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.console import RenderableType

    from hra_dep.formats.results import Result

R = TypeVar("R", bound="Result")


def tell(message: str) -> None:
    """Write one line to standard error, with control characters written out."""
    print("".join(c if c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr)


def deliver(
    result: R,
    describe: Callable[[R], Iterable["RenderableType"]],
    *,
    as_json: bool,
    output: Path | None,
) -> None:
    """Warn, write the file if one was asked for, and print JSON or what `describe` yields."""
    from hra_dep.formats.results import to_json

    for warning in result.warnings:
        tell(f"warning: {warning}")
    if output is not None:
        from hra_dep.api.save import save

        save(result, output)
        tell(f"wrote {output}")
    if as_json:
        print(to_json(result))
        return
    from hra_dep.report.terminal import console

    screen = console()
    for index, block in enumerate(describe(result)):
        if index:
            screen.print()
        screen.print(block)
