"""Time and memory at ten times the usual size, beside the usual size."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

from benchmarks import assessments, pboxes, sampling
from benchmarks.lines import Line, agree, require, rounded
from benchmarks.measure import Run, hra_dep, isolated
from benchmarks.plant import plant_files

_TIMES = 10
_GATES = 10_000


def tenfold(folder: Path) -> Iterator[Line]:
    for work in (_plant, _chain, _samples, _pairs, _steps):
        name, usual, large = work(folder)
        growth = (rounded(big / small) for big, small in zip(large[:2], usual[:2], strict=True))
        result = "{}x the time, {}x the memory".format(*growth)
        yield Line(name, str(large), f"A tenth: {usual}", result)


def _plant(folder: Path) -> tuple[str, Run, Run]:
    """Each event tree ten times under other names. Every copy is compiled afresh."""
    copies = []
    for path in plant_files():
        content = json.loads(path.read_bytes())
        tree = content["saphiresolveinput"]["header"]["eventtree"]
        name = tree["name"]
        for number in range(_TIMES):
            tree["name"] = f"{name}#{number}"
            copies.append(folder / f"{number}-{path.name}")
            copies[-1].write_text(json.dumps(content), encoding="utf-8")
    usual, large = (hra_dep("quantify", *files) for files in (plant_files(), sorted(copies)))
    totals = large.answer["totals"]
    for name, total in totals.items():
        agree(name, total["value"], usual.answer["totals"][name.split("#")[0]]["value"], 1e-9)
    return f"A plant of {len(totals)} event trees", usual, large


def _chain(folder: Path) -> tuple[str, Run, Run]:
    runs = []
    for count in (_GATES, _TIMES * _GATES):
        gates = {f"G{at}": {"or": [f"E{at}", f"G{at + 1}"]} for at in range(count)}
        events = {f"E{at}": 1e-6 for at in range(count)} | {f"G{count}": 1e-6}
        model = folder / "chain.json"
        model.write_text(json.dumps({"format": "hra-dep/1", "events": events, "gates": gates}))
        runs.append(hra_dep("quantify", model))
        exact = -math.expm1((count + 1) * math.log1p(-1e-6))
        agree("the chain", runs[-1].answer["results"]["G0"]["value"], exact, 1e-9)
    return f"A chain of {count:,} gates", runs[0], runs[1]


def _samples(folder: Path) -> tuple[str, Run, Run]:
    model, count = sampling.lognormal_tree("edf9202", folder), _TIMES * sampling.SAMPLES
    usual, large = (
        hra_dep("quantify", model, "--method", "montecarlo", "--samples", each)
        for each in (sampling.SAMPLES, count)
    )
    (few,), (many,) = (run.answer["results"].values() for run in (usual, large))
    agree("the mean", few["value"], many["value"], 0, 5 * few["sampling"]["standard_error"])
    return f"{count:,} samples of edf9202", usual, large


def _pairs(folder: Path) -> tuple[str, Run, Run]:
    usual, large = (
        isolated(assessments.by_both_engines, times * assessments.PAIRS) for times in (1, _TIMES)
    )
    require(usual.answer == large.answer, "a pair's levels depend on the size of its sheet")
    return f"{_TIMES * assessments.PAIRS:,} assessments", usual, large


def _steps(folder: Path) -> tuple[str, Run, Run]:
    usual, large = (isolated(pboxes.by_us, "independent", n * pboxes.STEPS) for n in (1, _TIMES))
    coarse, fine = usual.answer[1], large.answer[1][_TIMES - 1 :: _TIMES]
    require(all(a >= b - 1e-12 for a, b in zip(coarse, fine, strict=True)), "more steps are looser")
    return f"A {_TIMES * pboxes.STEPS:,}-step p-box product, independent", usual, large
