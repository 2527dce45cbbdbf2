"""Find every problem in some files at once, with no analysis."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from immutabledict import immutabledict

from hra_dep.api.knowledge import load_assessor
from hra_dep.assessment.assessor import Assessor
from hra_dep.errors import InputError, Problem, Problems, located
from hra_dep.formats.findings import Findings
from hra_dep.formats.model_files import kind_of, read_model_files
from hra_dep.formats.source import Readable, Source, open_source
from hra_dep.limits import DEFAULT_LIMITS, Limits
from hra_dep.model.model import Model
from hra_dep.model.values import Judgements

_KNOWLEDGE_BASE = re.compile(r"""^[^#\n]*\bformat["']?\s*:\s*["']?hra-dep-rules/""", re.MULTILINE)


def check(
    *files: Readable,
    rules: Readable | None = None,
    mission_time: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Findings:
    """Read the files as the other commands would, and return what is wrong instead of raising it.

    Model files are merged in order, as `load` does. A knowledge base may be among the files.
    Judgements are read against `rules`, or else the last knowledge base given, or else the
    bundled one. Sheets of pairs with no model beside them are read as `assess` does.
    """
    problems, sources = Problems(), list[Source]()
    for file in files if rules is None else (*files, rules):
        with problems:
            sources.append(open_source(file, limits))
    all_opened = not problems.found
    bases = [each for each in sources if _is_knowledge_base(each)]
    if rules is not None and all_opened and sources[-1] not in bases:
        bases.append(sources[-1])
    others = [each for each in sources if each not in bases]
    assessor = _assessor(bases, limits, problems)
    model, contents = Model(), Counter({"knowledge bases": len(bases)})
    if others or not files:
        with problems:
            model = read_model_files(others, (), mission_time, limits, problems, whole=all_opened)
    if assessor is not None:
        _check_judgements(model, assessor, problems)
    contents.update(_contents(model))
    places = {source.name: place for place, source in enumerate(sources)}
    return Findings(
        problems=tuple(sorted(dict.fromkeys(problems.found), key=lambda p: _position(p, places))),
        warnings=model.warnings,
        overrides=model.overrides,
        contents=immutabledict({} if problems.found else +contents),
        inputs=tuple(dict.fromkeys((*(each.record() for each in sources), *model.inputs))),
    )


def _is_knowledge_base(source: Source) -> bool:
    with suppress(InputError):
        return kind_of(source) == "document" and bool(_KNOWLEDGE_BASE.search(source.text()))
    return False


def _assessor(bases: Sequence[Source], limits: Limits, problems: Problems) -> Assessor | None:
    """The last of the bases, each of which is checked. `None` if that one is unsound."""
    assessor = None
    for base in bases or (None,):
        assessor = None
        with problems:
            assessor = load_assessor(base, limits=limits)
    return assessor


def _check_judgements(model: Model, assessor: Assessor, problems: Problems) -> None:
    sound = set[Judgements]()
    for link in model.links:
        if isinstance(link.strength, Judgements) and link.strength not in sound:
            with problems, located(link.origin):
                assessor.judgements(link.strength.typed, link.strength.origins)
                sound.add(link.strength)


def _contents(model: Model) -> dict[str, int]:
    blank = sum(link.strength is None for link in model.links)
    return {
        "events": len(model.events),
        "human events": sum(event.human for event in model.events.values()),
        "gates": len(model.gates),
        "event trees": len(model.event_trees),
        "sequences": sum(len(tree.sequences()) for tree in model.event_trees.values()),
        "groups": len(model.groups),
        "links": len(model.links) - blank,
        "blank pairs": blank,
    }


def _position(problem: Problem, places: dict[str, int]) -> tuple[int, int]:
    if problem.origin is None:
        return len(places), 0
    return places.get(problem.origin.file, -1), problem.origin.line or 0
