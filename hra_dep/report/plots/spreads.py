"""The shape of one result's uncertainty: a fuzzy number, or a p-box."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from hra_dep.report.plots.palette import Series
from hra_dep.report.plots.picture import WIDE, Picture
from hra_dep.report.plots.scales import fit_axis
from hra_dep.uncertainty.fuzzy import FuzzyNumber
from hra_dep.uncertainty.pbox import PBox, compact

_HEIGHT = 210.0
_TAIL = 0.001
_DASHES = {"s": (0, (1, 1.2)), "D": (0, (4, 1.2))}


def draw_fuzzy(
    numbers: Sequence[tuple[Series, FuzzyNumber]], heading: str, axis: str, note: str = ""
) -> Picture:
    caption = "At each membership, the width is the range of values that are at least so plausible."
    picture, axes = _frame(heading, f"{caption} {note}", "Membership", [s for s, _ in numbers])
    corners = [end for _, each in numbers for end in (each.lower[0], each.upper[0])]
    cores = [each.core.midpoint for _, each in numbers]
    ends = fit_axis(axes, [*corners, *cores], axis)
    for series, number in numbers:
        # Straight sides are curves on a logarithmic axis, so the knots alone will not do.
        between = np.setdiff1d(np.linspace(0, 1, 101), number.alpha)
        alpha = np.concatenate([number.alpha, between])
        order = np.argsort(alpha, kind="stable")
        lower, upper = np.hstack([[number.lower, number.upper], number.cuts(between)])[:, order]
        x = np.concatenate([lower, upper[::-1]]).clip(*ends)
        y = np.concatenate([alpha[order], alpha[order][::-1]])
        axes.fill(x, y, color=series.colour, alpha=0.14, linewidth=0)
        axes.add_line(_line(series, x.tolist(), y.tolist()))
    _note_cut(picture, min(corners) < ends[0])
    return picture


def draw_boxes(
    boxes: Sequence[tuple[Series, PBox]], heading: str, axis: str, note: str = ""
) -> Picture:
    caption = "The distribution lies between the two curves; where they meet, it is known."
    label = "Cumulative probability"
    picture, axes = _frame(heading, f"{caption} {note}", label, [series for series, _ in boxes])
    quantiles = np.array([box.quantiles([_TAIL, 0.5, 1 - _TAIL]) for _, box in boxes])
    ends = fit_axis(axes, quantiles.ravel().tolist(), axis)
    for series, whole in boxes:
        box = compact(whole)
        y = box.levels.repeat(2)[1:-1]
        lower, upper = (side.clip(*ends).repeat(2) for side in (box.lower, box.upper))
        x = np.concatenate([lower, upper[::-1]])
        axes.fill(x, np.concatenate([y, y[::-1]]), color=series.colour, alpha=0.14, linewidth=0)
        for side in (lower, upper):
            axes.add_line(_line(series, [ends[0], *side, ends[1]], [0, *y, 1]))
    _note_cut(picture, quantiles.min() < ends[0] or quantiles.max() > ends[1] * (1 + 1e-6))
    return picture


def _frame(heading: str, caption: str, label: str, series: list[Series]) -> tuple[Picture, Axes]:
    picture = Picture(WIDE, _HEIGHT, heading, caption.strip())
    top = 8.0
    if len(series) > 1:
        keys: list[Artist] = [_line(each, [], []) for each in series]
        picture.key(44, 2, keys)
        top = 24.0
    axes = picture.panel(44, top, WIDE - 62, _HEIGHT - top - 36)
    axes.set(ylim=(0, 1), ylabel=label)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0", "0.25", "0.5", "0.75", "1"])
    axes.grid(axis="y")
    return picture, axes


def _line(series: Series, x: Sequence[float], y: Sequence[float]) -> Line2D:
    line = Line2D(x, y, color=series.colour, label=series.label, clip_on=False, zorder=3)
    line.set_linestyle(_DASHES.get(series.marker, "solid"))
    return line


def _note_cut(picture: Picture, is_cut: bool) -> None:
    if is_cut:
        picture.caption += " What lies beyond the axis, zero included, is drawn at its end."
