"""SCRAM, the peer for fault and event trees."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.lines import MissingError
from benchmarks.measure import Run, command

PRINTED = 5.1e-6  # the relative rounding of its six digits

# Cut sets of one event only, so that its time goes on the probability.
_EXACT = "--bdd", "--probability", "true", "--limit-order", "1"


def scram(model: Path, *options: object, repeats: int = 1, patience: float = 1800) -> Run:
    """With the report's root element as the answer."""
    if shutil.which("scram") is None:
        raise MissingError("scram is not on the PATH")
    run = command("scram", model, *_EXACT, *options, repeats=repeats, patience=patience)
    return run._replace(answer=run.answer and ElementTree.fromstring(run.answer))


def number(report: ElementTree.Element, tag: str, attribute: str) -> float:
    return float(next(report.iter(tag)).attrib[attribute])
