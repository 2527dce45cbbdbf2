"""Draw a result, for a notebook or a file."""

import os
from pathlib import PurePath
from typing import TYPE_CHECKING

from hra_dep.errors import bad_input, suggest
from hra_dep.formats.destination import Writable, check_destination, write_file
from hra_dep.provenance import Origin

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".svg", ".png")


def plot(result: object, kind: str | None = None, name: str | None = None) -> "Figure":
    """A Matplotlib figure of a result, a model, a fuzzy number or a p-box.

    `name` says which gate, sequence, tree, link or pair to show. `plot_kinds` lists the choices,
    and the first of each is the default. Pyplot and your Matplotlib settings play no part.
    """
    from hra_dep.report.plots import draw
    from hra_dep.report.plots.picture import drawing

    with drawing():
        return draw(result, kind, name).titled()


def plot_kinds(result: object) -> dict[str, tuple[str, ...]]:
    """The kinds of picture that suit a result, each with the names that it takes.

    `fault-tree` also takes any other gate, and a picture of one pair takes its row, from 1.
    """
    from hra_dep.report.plots import gallery

    return {name: tuple(kind.names) for name, kind in gallery(result).items()}


def save_plot(
    result: object, path: Writable, *, kind: str | None = None, name: str | None = None
) -> None:
    """Write `plot(result, kind, name)` as SVG or PNG, by the suffix of `path`."""
    from hra_dep.report.plots import draw
    from hra_dep.report.plots.picture import drawing
    from hra_dep.report.plots.svg import inline_svg

    if (suffix := PurePath(path).suffix.lower()) not in _SUFFIXES:
        cause = f"a picture cannot be written as {suffix!r}" if suffix else "the name has no suffix"
        raise bad_input(cause, suggest(suffix, _SUFFIXES), Origin(os.fspath(path)))
    inputs = getattr(result, "inputs", ())
    check_destination(path, inputs=inputs)
    with drawing():
        picture = draw(result, kind, name).titled()
    content = picture.encoded("png") if suffix == ".png" else inline_svg(picture, "id") + "\n"
    write_file(path, content, inputs=inputs)
