"""The report of an assessment: of one pair in full, or of a sheet."""

import math
from collections.abc import Iterator

from hra_dep.assessment.assessments import Assessments
from hra_dep.assessment.pair import Assessment
from hra_dep.report.assessment import (
    engine_grid,
    fired_grid,
    judgement_grid,
    overview_grid,
    pair_name,
    remarks,
    sheet_verdict,
    verdict,
)
from hra_dep.report.assessment_explained import explanation_blocks
from hra_dep.report.blocks import Grid
from hra_dep.report.figures import figure
from hra_dep.report.html.basis import with_base
from hra_dep.report.html.parts import (
    MOST_ROWS,
    Beside,
    Facts,
    Heading,
    Lead,
    Part,
    Report,
    Section,
    Tile,
    Tiles,
    bounded,
)
from hra_dep.report.plots import draw
from hra_dep.report.plots.levels import draw_hep, draw_levels
from hra_dep.report.plots.palette import ENGINES

_MOST_IN_FULL = 12
_METHOD = "Method", "A Mamdani fuzzy system and a Bayesian network, on the same judgements"


def assessment_report(result: Assessments) -> Report:
    if len(result) == 1:
        pair = result[0]
        report = Report(
            "Dependence assessment",
            pair_name(pair.event, pair.after) or "One pair of actions",
            _answer(pair),
            [
                Section("Judgements", _judgements(result, pair)),
                Section("How the engines got there", _reasoning(result, pair)),
            ],
            settings=[_METHOD, *_heps(pair)],
        )
    else:
        report = Report(
            "Dependence assessment",
            f"{len(result):,} pairs of actions",
            _overview(result),
            [Section("Judgements", [_sheet_judgements(result)]), Section("Pairs", _pairs(result))],
            settings=[_METHOD],
        )
    return with_base(report, result.provenance(), result.base)


def _answer(pair: Assessment) -> Iterator[Part]:
    yield Lead([verdict(pair)])
    tiles = [Tile("HEP alone", figure(pair.hep, 3), "", "independent")] if pair.hep else []
    for engine, opinion in (("fuzzy", pair.fuzzy), ("bayes", pair.bayes)):
        level, label = " = ".join(opinion.tied) or opinion.level, ENGINES[engine].label
        if opinion.chep:
            tiles.append(Tile(label, figure(opinion.chep.value, 3), f"{level} dependence", engine))
        else:
            tiles.append(Tile(label, level, f"Cd {figure(opinion.cd, 3)}", engine))
    yield Tiles(tiles)
    yield from remarks(pair)
    yield _pictures(pair)


def _pictures(pair: Assessment) -> Beside:
    levels = draw_levels(list(pair.fuzzy.levels.values()), list(pair.bayes.levels.values()))
    if not pair.hep:
        return Beside([levels])
    hep = draw_hep(pair)
    hep.heading = hep.heading.partition(":")[0]
    return Beside([levels, hep])


def _heps(pair: Assessment) -> list[tuple[str, str]]:
    if not pair.hep:
        return []
    return [("HEP alone", f"{pair.hep:g}, with an error factor of {pair.error_factor:g}")]


def _judgements(result: Assessments, pair: Assessment) -> Iterator[Part]:
    yield Facts([("Justification", pair.justification or "None given.")])
    yield judgement_grid(pair)._replace(title="")
    yield draw(result, "judgements")


def _reasoning(result: Assessments, pair: Assessment) -> Iterator[Part]:
    yield engine_grid(pair)
    yield fired_grid(pair, MOST_ROWS)
    if len(result.base.factors) > 1:
        yield draw(result, "disagreement")
    yield from explanation_blocks(pair, result.assessor)


def _overview(result: Assessments) -> Iterator[Part]:
    yield Lead([sheet_verdict(result)])
    has_heps = bool((result.pairs.heps > 0).any())
    if has_heps:
        yield draw(result, "pairs")
    if len(result) > _MOST_IN_FULL or not has_heps:
        yield draw(result, "tally")
    yield bounded(overview_grid(result, MOST_ROWS)._replace(note=""), of=len(result))


def _sheet_judgements(result: Assessments) -> Grid:
    pairs = result.pairs
    rows = [
        [
            _name(result, row),
            *(str(typed[row]) for typed in pairs.typed.values()),
            "" if math.isnan(pairs.heps[row]) else f"{pairs.error_factors[row]:g}",
        ]
        for row in range(min(len(result), MOST_ROWS))
    ]
    header = ["Pair", *pairs.typed, "Error factor"]
    return bounded(Grid("", header, rows, len(header) - 1), of=len(result))


def _pairs(result: Assessments) -> Iterator[Part]:
    if len(result) > _MOST_IN_FULL:
        yield f"The first {_MOST_IN_FULL} of {len(result):,} pairs are shown in full."
    for row in range(min(len(result), _MOST_IN_FULL)):
        pair = result[row]
        yield Heading(_name(result, row))
        yield "\n".join([verdict(pair), *remarks(pair)])
        if pair.justification:
            yield Facts([("Justification", pair.justification)])
        yield _pictures(pair)
        yield fired_grid(pair)
        yield from explanation_blocks(pair, result.assessor)


def _name(result: Assessments, row: int) -> str:
    return pair_name(result.pairs.events[row], result.pairs.afters[row]) or str(row + 1)
