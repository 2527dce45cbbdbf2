"""The report of a quantification, and of a study that rests on one."""

from collections.abc import Iterator
from dataclasses import replace

from hra_dep.errors import some_of
from hra_dep.quantification.epistemic.summary import Spread
from hra_dep.quantification.estimates import Estimate
from hra_dep.quantification.results import Figures, Quantification
from hra_dep.quantification.study_results import Study
from hra_dep.report import study
from hra_dep.report.blocks import Grid
from hra_dep.report.cut_sets import cut_set_blocks
from hra_dep.report.drivers import driver_grids, link_grid
from hra_dep.report.figures import figure, span
from hra_dep.report.html.basis import with_base
from hra_dep.report.html.model import link_parts, model_parts, title_of
from hra_dep.report.html.parts import Lead, Part, Report, Section, Tile, Tiles, all_bounded, bounded
from hra_dep.report.plots import draw, gallery
from hra_dep.report.plots.estimates import estimate_of, is_probability, listed
from hra_dep.report.plots.gallery import marks_of
from hra_dep.report.plots.palette import ENGINES
from hra_dep.report.quantification import (
    BOUNDS,
    VALUE,
    brief,
    compared,
    headlines,
    leading,
    method_sentence,
    narrow,
    result_grids,
    unit,
)

_MOST_TILES, _MOST_DRAWN, _MOST_DRIVEN, _MOST_DRIVERS = 3, 4, 40, 40
_DRIVERS = ("importance", "link-importance", "pinching", "cut-sets", "paths")
_SETTINGS = {
    "epistemic": "Dependence of estimates",
    "engine": "Engine for links",
    "therp_bounds": "THERP's bounds on Cd",
    "combine": "Rule for experts",
    "joint_floor": "Joint HEP floor",
    "cutoff": "Cut-off",
    "order": "Largest order",
}
_OUTER = "have outer bounds, which hold but may be wider than the best possible."
_INEXACT = {
    "cutsets": "are rare-event sums over minimal cut sets, and not exact probabilities.",
    "point": "are not exact; the warnings say why, and any bounds are given beside them.",
    "evidence": "are not known to be the best possible bounds; the warnings give any cause.",
    "sampled": "were found by sampling, and carry a sampling error.",
    "convention": "follow the stated convention, and are not proven bounds.",
}


def quantification_report(result: Quantification) -> Report:
    is_long = len(result.totals) > _MOST_TILES
    grids = _grids(result)
    first = len(grids) - len(result.totals) * is_long
    sections = [
        Section("Links", _links(result)),
        Section("What drives the result", _drivers(result)),
        Section("Sequences", grids[first:]),
        Section("The model", _model(result)),
    ]
    answer = _answer(result, grids[:first])
    return _report("Quantification", result, answer, sections)


def study_report(result: Study) -> Report:
    def answer() -> Iterator[Part]:
        names = iter(leading(result.baseline))
        for block in all_bounded(study.blocks(result)):
            if not isinstance(block, str):
                yield block._replace(note=block.note.replace("--all prints", "the JSON has"))
            elif (name := next(names, None)) is not None:
                yield Lead([block])
                yield draw(result, "assumptions", name)

    baseline = result.baseline
    sections = [
        Section("The result as stated", _answer(baseline, _grids(baseline))),
        Section("Links", _links(baseline)),
        Section("The model", _model(baseline)),
    ]
    return _report("Study of dependence", baseline, answer(), sections)


def _grids(result: Quantification) -> list[Grid]:
    return [bounded(grid) for grid in result_grids(result, every=True) if isinstance(grid, Grid)]


def _report(
    kind: str, result: Quantification, answer: Iterator[Part], sections: list[Section]
) -> Report:
    report = Report(
        kind,
        title_of(result.model),
        answer,
        sections,
        approximations=list(_approximations(result)),
        settings=list(_settings(result)),
        overrides=result.model.overrides,
    )
    return with_base(report, result.knowledge_base)


def _answer(result: Quantification, grids: list[Grid]) -> Iterator[Part]:
    main, kinds = leading(result), gallery(result)
    tiles = list(_tiles(result)) if len(main) <= _MOST_TILES else []
    yield Lead([line for line in headlines(result) if line != result.model.name])
    yield Tiles(tiles)
    yield method_sentence(result)
    if result.comparison:
        yield draw(result, "comparison")
    elif len(listed(result)) > 1 or result.method in ("evidence", "interval"):
        yield draw(result, "results")
    for kind in kinds.keys() & {"fuzzy", "p-box"}:
        wide = [name for name in kinds[kind].names if name in main or len(main) == 1]
        wide = [name for name in wide if _is_uncertain(estimate_of(result, name))]
        if len(wide) > _MOST_DRAWN:
            wide = sorted(wide, key=lambda n: (n not in main, -estimate_of(result, n).value))
        yield from (draw(result, kind, name) for name in wide[:_MOST_DRAWN])
    yield from (g for g in grids if not tiles or len(g.header) > 2 or len(g.rows) > len(tiles))
    yield from _sampling(result)


def _is_uncertain(estimate: Estimate) -> bool:
    return estimate.width > 1e-9 * estimate.value


def _tiles(result: Quantification) -> Iterator[Tile]:
    main = leading(result)
    for name, estimate in main.items():
        what = "Probability" if is_probability(result, name) else f"Frequency{unit(result, ', ')}"
        if result.comparison and len(main) == 1:
            for (engine, series), each in zip(ENGINES.items(), compared(result, name), strict=True):
                note = f"Mean {what.lower()}" if each.mean else what
                yield Tile(series.label, brief(each), note, engine)
        elif estimate.mean:
            yield Tile(name, narrow(estimate.mean, 3), f"Mean {what.lower()}")
            if len(main) == 1:
                yield Tile(name, narrow(estimate.percentiles["95"], 3), "95th percentile")
        elif estimate.bounds and result.method in ("evidence", "interval"):
            yield Tile(name, brief(estimate), BOUNDS.get(result.method, "Bounds"))
        else:
            note = VALUE.get(result.method, what if estimate.exact else f"{what}, not exact")
            within = f", within {brief(estimate)}" if estimate.bounds else ""
            yield Tile(name, figure(estimate.value), note + within)


def _sampling(result: Quantification) -> Iterator[Grid]:
    rows = [
        [name, *(span(each.lower, each.upper, 3) for each in sampling.confidence.values())]
        for name, estimate in leading(result).items()
        if isinstance(estimate.detail, Spread) and (sampling := estimate.detail.sampling)
    ]
    if rows:
        header = ["Result", "5th percentile", "Median", "95th percentile"]
        yield bounded(Grid("Sampling error: 95% confidence intervals", header, rows))


def _approximations(result: Quantification) -> Iterator[str]:
    found: dict[str, dict[str, None]] = {}
    for side in (Figures(result.results, result.totals), *result.comparison.values()):
        for name, each in (*side.totals.items(), *side.results.items()):
            is_sampled = isinstance(each.detail, Spread) and each.detail.sampling
            cause = "convention" if result.model.convention else result.method
            if not each.exact:
                found.setdefault("sampled" if is_sampled else cause, {})[name] = None
    for cause, names in found.items():
        yield f"The figures for {some_of(names)} {_INEXACT.get(cause, _OUTER)}"


def _settings(result: Quantification) -> Iterator[tuple[str, str]]:
    yield "Method", result.method + (f", since {result.reason}" if result.reason else "")
    options = result.options()
    for estimate in result.results.values():
        if isinstance(estimate.detail, Spread) and (sampling := estimate.detail.sampling):
            options["samples"] = f"{sampling.samples:,}"
    for name, value in options.items():
        if value is not False:
            title = _SETTINGS.get(name, name.replace("_", " ").capitalize())
            yield title, "yes" if value is True else str(value)
    if "seed" not in options:
        yield "Seed", "None: nothing is sampled"
    yield "Results asked for", ", ".join(result.settings.top)


def _links(result: Quantification) -> Iterator[Part]:
    if not result.links:
        return
    bare = [replace(each, link=replace(each.link, justification="")) for each in result.links]
    yield bounded(link_grid(bare)._replace(title=""))
    if sum(each.cd is not None for each in result.links) > 1:
        yield draw(result, "links")
    yield from link_parts([e.link for e in result.links], [e.levels for e in result.links])


def _drivers(result: Quantification) -> Iterator[Part]:
    kinds, main = gallery(result), list(leading(result).items())
    for at, (name, estimate) in enumerate(main[:_MOST_DRIVEN]):
        for kind in _DRIVERS if at < _MOST_DRAWN else ():
            if kind in kinds and name in kinds[kind].names:
                yield draw(result, kind, name)
        yield from all_bounded(driver_grids(name, estimate), _MOST_DRIVERS)
        yield from all_bounded(cut_set_blocks(name, estimate, every=True))
    if len(main) > _MOST_DRIVEN and kinds.keys() & set(_DRIVERS):
        yield f"These are the first {_MOST_DRIVEN} of {len(main):,} results; the JSON has them all."
    if result.conflicts:
        rows = [(name, figure(mass, 3)) for name, mass in result.conflicts.items()]
        yield Grid("Conflict between the experts", ("Input", "Conflict"), rows)


def _model(result: Quantification) -> Iterator[Part]:
    return model_parts(marks_of(result), gallery(result))
