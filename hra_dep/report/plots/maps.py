"""Maps of where the fuzzy system and the network find different levels."""

from collections.abc import Sequence
from itertools import combinations, groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from numpy.typing import NDArray

from hra_dep.assessment.assessor import Assessor, leading
from hra_dep.assessment.elicitation import as_points
from hra_dep.assessment.pair import Assessment
from hra_dep.report.plots.palette import BAYES, FUZZY, INK, MUTED, RESULT, RULE, WASH, tint
from hra_dep.report.plots.picture import SMALL, WIDE, Picture
from hra_dep.report.plots.text import elided
from hra_dep.report.rules import ENGINE_NAMES

if TYPE_CHECKING:
    from hra_dep.assessment.survey import EngineComparison

_STEPS, _ACROSS, _MOST_MAPS = 40, 3, 6
_SIDE, _TOP = 150.0, 26.0
_GAPS = {
    "Fuzzy higher by 2 or more": FUZZY,
    "Fuzzy higher by 1": tint(FUZZY, 0.35),
    "Same level": WASH,
    "Network higher by 1": tint(BAYES, 0.6),
    "Network higher by 2 or more": "#00456B",
}
_SHARES = {
    "Under 20%": WASH,
    "20 to 40%": tint(RESULT, 0.25),
    "40 to 60%": tint(RESULT, 0.5),
    "60 to 80%": tint(RESULT, 0.75),
    "80% or more": RESULT,
}


def draw_neighbourhood(assessor: Assessor, pair: Assessment) -> Picture:
    """The gap between the engines' levels as two judgements move and the others stay."""
    planes, note = _planes(assessor.factors)
    caption = (
        "Two judgements move over their scales as points, and the others stay as given. "
        f"The ring marks this pair, and a frame the ranges judged.{note}"
    )
    picture, panels = _sheet("Where the engines disagree", caption, planes, _GAPS)
    positions = (np.arange(_STEPS) + 0.5) / _STEPS
    shapes = {name: each.shape for name, each in pair.judgements.items()}
    held = {name: np.tile(shape, (_STEPS**2, 1)) for name, shape in shapes.items()}
    for (across, up), axes in zip(planes, panels, strict=True):
        moved = {across: np.tile(positions, _STEPS), up: positions.repeat(_STEPS)}
        fuzzy, bayes = assessor.batch(held | {name: as_points(at) for name, at in moved.items()})
        gap = (leading(bayes) - leading(fuzzy)).clip(-2, 2).reshape(_STEPS, _STEPS)
        _paint(axes, gap + 2, list(_GAPS.values()))
        x, y = shapes[across], shapes[up]
        frame = Rectangle((x.lower, y.lower), x.upper - x.lower, y.upper - y.lower)
        frame.set(fill=False, edgecolor=INK, linewidth=1, clip_on=False, zorder=3)
        axes.add_patch(frame)
        ring: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 1.5, "zorder": 4}
        axes.plot(x.middle, y.middle, "o", color=INK, clip_on=False, **ring)
    return picture


def draw_disagreement(result: "EngineComparison", first: str, second: str) -> Picture:
    planes, note = _planes(result.factors)
    picture, panels = _sheet(
        f"Where the {ENGINE_NAMES[second]} and the {ENGINE_NAMES[first]} disagree",
        f"How often their levels differ, over all point judgements of the other factors.{note}",
        planes,
        _SHARES,
    )
    for (across, up), axes in zip(planes, panels, strict=True):
        shares, _ = result.plane(up, across, first=first, second=second)
        bands = np.floor(len(_SHARES) * shares + 1e-9).astype(np.intp).clip(max=len(_SHARES) - 1)
        _paint(axes, bands, list(_SHARES.values()))
    return picture


def _planes(factors: Sequence[str]) -> tuple[list[tuple[str, str]], str]:
    planes = list(combinations(factors, 2))
    note = f" The first {_MOST_MAPS} of {len(planes)} maps." if len(planes) > _MOST_MAPS else ""
    return planes[:_MOST_MAPS], note


def _sheet(
    heading: str, caption: str, planes: Sequence[tuple[str, str]], colours: dict[str, str]
) -> tuple[Picture, list[Axes]]:
    pitch = _SIDE + 44
    picture = Picture(WIDE, _TOP + pitch * -(-len(planes) // _ACROSS) - 8, heading, caption)
    picture.key(0, 2, [Patch(fc=fill, ec=RULE, label=label) for label, fill in colours.items()])
    panels = []
    for at, (across, up) in enumerate(planes):
        left, top = 38 + (at % _ACROSS) * WIDE / _ACROSS, _TOP + (at // _ACROSS) * pitch
        axes = picture.panel(left, top, _SIDE, _SIDE)
        axes.set(xlim=(0, 1), ylim=(0, 1))
        for axis, name in ((axes.xaxis, across), (axes.yaxis, up)):
            axis.set_ticks([0, 0.5, 1], ["0", "0.5", "1"])
            axis.set_label_text(elided(name, _SIDE, SMALL + 0.5), color=INK)
            axis.labelpad = 2
        axes.spines[:].set(visible=True, color=MUTED)
        panels.append(axes)
    return picture, panels


def _paint(axes: Axes, classes: NDArray[np.intp], colours: Sequence[str]) -> None:
    """One outline for each colour, of runs of cells: far smaller as SVG than a cell apiece."""
    runs: dict[int, list[Path]] = {}
    for row, cells in enumerate(classes.tolist()):
        start = 0
        for colour, run in groupby(cells):
            end = start + len(list(run))
            corners = [(start, row), (end, row), (end, row + 1), (start, row + 1), (start, row)]
            runs.setdefault(colour, []).append(Path(np.divide(corners, len(cells)), closed=True))
            start = end
    for colour, paths in sorted(runs.items()):
        axes.add_artist(PathPatch(Path.make_compound_path(*paths), color=colours[colour], lw=0.3))
