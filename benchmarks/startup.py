"""Small jobs, whose time is that of starting, against importing NumPy."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.lines import Line, require, within
from benchmarks.measure import Run, command

_ROUNDS = 15
_PAIR = "--time", "15min", "--cues", "0.12", "--goals", "high", "--performers", "same team"
# The arguments, something that must be printed, and the target.
_JOBS = {
    "`--help`": (["--help"], "quantify", 1.5),
    "A small `quantify`": (["quantify", "examples/lpg.yaml"], "Method: point", 3),
    "One `assess`": (["assess", *_PAIR, "--hep", "1e-3"], "HEP after a failure", 5),
    "One `assess --json`": (["assess", *_PAIR, "--hep", "1e-3", "--json"], "centroid", 5),
}


def startup(folder: Path) -> Iterator[Line]:
    for work, (arguments, printed, most) in _JOBS.items():
        # In turns, so that a change in the machine's load falls on both.
        turns = [
            (
                command(sys.executable, "-m", "hra_dep", *arguments),
                command(sys.executable, "-c", "import numpy"),
            )
            for _ in range(_ROUNDS)
        ]
        ours, numpy = (
            Run(statistics.median(run.seconds for run in side), *side[-1][1:])
            for side in zip(*turns, strict=True)
        )
        require(printed in ours.answer, f"{work} did not print {printed!r}")
        yield Line(work, str(ours), f"`import numpy`: {numpy}", *within(ours[0], numpy[0], most))
