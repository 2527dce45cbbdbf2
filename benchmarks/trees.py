"""The exact probability of the Aralia fault trees, whole process."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.lines import Line, agree, faster, require, verdict
from benchmarks.measure import Run, data, hra_dep
from benchmarks.scram import PRINTED, number, scram
from hra_dep.report.figures import span

_UNSOLVED = "nus9601"
_SLOW_SECONDS = 1.0
_PATIENCE = 40


def aralia(folder: Path) -> Iterator[Line]:
    models = [each for each in sorted(data("aralia").glob("*.xml")) if each.stem != _UNSOLVED]
    hra_dep("quantify", models[0])  # writes the bytecode
    runs = {}
    for model in models:
        ours, theirs = runs[model.stem] = hra_dep("quantify", model), scram(model)
        (top,) = ours.answer["results"].values()
        require(top["exact"], f"{model.stem} is not exact")
        printed = number(theirs.answer, "sum-of-products", "probability")
        agree(model.stem, top["value"], printed, PRINTED)
    yield _line(f"The {len(runs)} solved Aralia trees", list(runs.values()), 2)
    slow = {name: pair for name, pair in runs.items() if pair[1].seconds > _SLOW_SECONDS}
    for name, pair in slow.items():
        yield _line(f"- {name}", [pair], 1)
    rest = [pair for name, pair in runs.items() if name not in slow]
    yield _line(f"- the {len(rest)} that take SCRAM under {_SLOW_SECONDS:g} s", rest, None)


def nus9601(folder: Path) -> Iterator[Line]:
    model = data(f"aralia/{_UNSOLVED}.xml")
    theirs = scram(_without_repeats(model, folder), patience=_PATIENCE)
    beside = f"SCRAM: {'no answer in ' * (theirs.answer is None)}{theirs}"
    found = []
    for flags in (["--budget", "100000"], ["--budget", "2000000"], []):
        ours = hra_dep("quantify", model, *flags)
        (top,) = ours.answer["results"].values()
        lower, upper = top.get("bounds", [top["value"]] * 2)
        found.append((lower, upper))
        # Nobody knows the value, but bounds that all hold must overlap.
        require(all(a <= upper and lower <= b for a, b in found), f"no value lies in {found}")
        tighten = all(b - a > d - c for (a, b), (c, d) in pairwise(found))
        yield Line(
            f"{_UNSOLVED}, " + (f"`{' '.join(flags)}`" if flags else "default budget"),
            str(ours),
            "" if flags else beside,
            span(lower, upper, 5),
            "" if flags else verdict("bounds that tighten", tighten),
        )


def _without_repeats(model: Path, folder: Path) -> Path:
    """SCRAM refuses a gate that names an input twice, which changes no `and` and no `or`."""
    tree = ElementTree.parse(model)
    for gate in (*tree.iter("and"), *tree.iter("or")):
        gate[:] = {each.get("name") or each: each for each in gate}.values()
    tree.write(folder / model.name)
    return folder / model.name


def _line(work: str, pairs: Sequence[tuple[Run, Run]], least: float | None) -> Line:
    ours, theirs = (
        Run(sum(run.seconds for run in side), max(run.megabytes for run in side), None)
        for side in zip(*pairs, strict=True)
    )
    return Line(work, str(ours), f"SCRAM: {theirs}", *faster(ours.seconds, theirs.seconds, least))
