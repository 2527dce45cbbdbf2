"""A model's links, trees and events, for any report that rests on one."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import PurePath

from hra_dep.assessment.assessor import Levels
from hra_dep.errors import some_of
from hra_dep.model.dependencies import Link
from hra_dep.model.model import Model
from hra_dep.model.values import Judgements
from hra_dep.model.wording import in_words
from hra_dep.report.blocks import Grid
from hra_dep.report.html.parts import Beside, Facts, Heading, Part, bounded
from hra_dep.report.plots.fault_tree import draw_fault_tree, folded_gates
from hra_dep.report.plots.gallery import Kind
from hra_dep.report.plots.levels import draw_levels
from hra_dep.report.plots.marks import Marks, group_words
from hra_dep.report.plots.picture import Picture

_MOST_LINKS_DRAWN, _MOST_EVENT_TREES, _MOST_EVENTS = 12, 4, 60
_SMALL_MODEL = 80  # gates
_SHEETS_IF_SMALL, _SHEETS_IF_LARGE = 10, 3


def title_of(model: Model) -> str:
    return model.name or some_of([PurePath(each.name).name for each in model.inputs], 2) or "Model"


def link_parts(links: Sequence[Link], levels: Sequence[Levels | None]) -> Iterator[Part]:
    """Every assessed link as it was stated, under the tag that it has on the trees."""
    drawn = 0
    for number, (link, weights) in enumerate(zip(links, levels, strict=True), 1):
        if link.strength is None:
            continue
        stated = [("Dependence", in_words(link.strength))]
        if isinstance(link.strength, Judgements):
            stated = list(link.strength.typed.items())
        facts = Facts(
            [
                *stated,
                ("Applies", "after success too" * (link.applies == "both")),
                ("Justification", link.justification or "None given."),
                ("Stated in", str(link.origin or "")),
            ]
        )
        yield Heading(f"L{number}: {link.name}")
        if weights is not None and (drawn := drawn + 1) <= _MOST_LINKS_DRAWN:
            yield Beside([facts, draw_levels(*weights)])
        else:
            yield facts


def model_parts(marks: Marks, kinds: Mapping[str, Kind]) -> Iterator[Part]:
    model = marks.model
    trees = kinds["event-tree"].names if "event-tree" in kinds else ()
    yield from (kinds["event-tree"].draw(name) for name in trees[:_MOST_EVENT_TREES])
    yield from _left_out("event-tree", trees[_MOST_EVENT_TREES:])
    yield from _fault_trees(marks, kinds["fault-tree"].names if "fault-tree" in kinds else ())
    if model.groups:
        rows = [
            (f"G{number}: {group.name}", ", ".join(group.events), group_words(group))
            for number, group in enumerate(model.groups.values(), 1)
        ]
        yield bounded(Grid("Dependency groups", ("Group", "Events", "Stated"), rows, 3))
    yield from _events(marks)


def _fault_trees(marks: Marks, tops: Sequence[str]) -> Iterator[Picture | str]:
    """A small model is drawn whole, sheet by sheet. Of a large one, what leads to a dependence."""
    is_small = len(marks.model.gates) <= _SMALL_MODEL
    waiting = sorted(tops, key=lambda name: not marks.below(name))
    met = set(waiting)
    for _ in range(_SHEETS_IF_SMALL if is_small else _SHEETS_IF_LARGE):
        if not waiting:
            return
        yield draw_fault_tree(marks, top := waiting.pop(0))
        folded = [name for name in dict.fromkeys(folded_gates(marks, top)) if name not in met]
        met.update(folded)
        waiting += [name for name in folded if is_small or marks.below(name)]
        waiting.sort(key=lambda name: not is_small and not marks.below(name))
    yield from _left_out("fault-tree", waiting)


def _left_out(kind: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"Not drawn: {some_of(names)}. Draw one with -o FILE.svg --plot {kind}:NAME."


def _events(marks: Marks) -> Iterator[Grid]:
    """All of a few; of many, those that take part in a dependence."""
    events = marks.model.events
    chosen = [e for e in events.values() if len(events) <= _MOST_EVENTS or marks.own(e.name)]
    columns = {
        "Event": [each.name for each in chosen],
        "Label": [each.label for each in chosen],
        "Marks": [", ".join(["human"] * e.human + [*islice(marks.own(e.name), 8)]) for e in chosen],
        "Value": ["by its group's table" if e.value is None else in_words(e.value) for e in chosen],
    }
    if shown := {title: cells for title, cells in columns.items() if any(cells)}:
        note = f"The other {len(events) - len(chosen):,} events are in the input files."
        title = "Events as stated" if len(chosen) == len(events) else "Events with a dependence"
        rows = list(zip(*shown.values(), strict=True))
        yield bounded(
            Grid(title, list(shown), rows, len(shown), note * (len(chosen) < len(events)))
        )
