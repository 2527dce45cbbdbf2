"""Draw a result, for a notebook or a file."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: object, kind: str | None = None, name: str | None = None) -> "Figure":
    """A Matplotlib figure of a result, a model, a fuzzy number or a p-box.

    `name` says which gate, sequence, tree, link or pair to show. `plot_kinds` lists the choices,
    and the first of each is the default. Pyplot and your Matplotlib settings play no part.
    """
    from hra_dep.report.plots import draw_alone

    return draw_alone(result, kind, name)


def plot_kinds(result: object) -> dict[str, tuple[str, ...]]:
    """The kinds of picture that suit a result, each with the names that it takes.

    `fault-tree` also takes any other gate, and a picture of one pair takes its row, from 1.
    """
    from hra_dep.report.plots import gallery

    return {name: tuple(kind.names) for name, kind in gallery(result).items()}
