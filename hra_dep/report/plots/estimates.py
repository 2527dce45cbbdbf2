"""Pictures of a quantification's results, and of what drives them."""

from collections.abc import Mapping

from hra_dep.quantification.epistemic.summary import Spread
from hra_dep.quantification.estimates import Estimate
from hra_dep.quantification.methods.cutsets_figures import CutSetFigures
from hra_dep.quantification.results import Quantification
from hra_dep.report.drivers import percent
from hra_dep.report.figures import figure
from hra_dep.report.plots.palette import ENGINES, LINK, Series
from hra_dep.report.plots.picture import Picture
from hra_dep.report.plots.rows import Chart, Mark, Row, draw_rows
from hra_dep.report.plots.spreads import draw_boxes, draw_fuzzy
from hra_dep.report.quantification import brief, compared, leading, movement, unit
from hra_dep.uncertainty.interval import Interval
from hra_dep.uncertainty.pbox import PBox

_MARKS = {
    "fuzzy": "The line is the support, the band the core and the marker the centroid.",
    "evidence": "Each line runs from belief to plausibility, and the marker is Bet.",
    "pbox": "The line runs from the least 5th percentile to the greatest 95th. "
    "The band bounds the mean, and the marker is its middle.",
    "montecarlo": "The line runs from the 5th percentile to the 95th, and the marker is the mean.",
    "cutsets": "Rare-event sums over the minimal cut sets.",
}
_CENTRAL = "At the inputs' central values."


def estimate_of(result: Quantification, name: str) -> Estimate:
    return result.totals.get(name) or result.results[name]


def is_probability(result: Quantification, name: str) -> bool:
    return name not in result.totals and (name in result.model.gates or name in result.model.events)


def box_of(estimate: Estimate) -> PBox | None:
    return estimate.detail.box if isinstance(estimate.detail, Spread) else None


def listed(result: Quantification, tree: str = "") -> dict[str, Estimate]:
    """One event tree's total and sequences; or the leading results, unless that is a lone total."""
    main = leading(result)
    if not tree and not (len(main) == 1 and result.totals):
        return main
    tree = tree or next(iter(main))
    names = [tree, *result.model.event_trees[tree].sequences()]
    return {n: estimate_of(result, n) for n in names if n in result.totals or n in result.results}


def draw_results(result: Quantification, tree: str) -> Picture:
    estimates = listed(result, tree)
    rows = [
        Row(_label(result, name), [_mark(each)], [brief(each)])
        for name, each in sorted(estimates.items(), key=lambda item: -item[1].value)
    ]
    heading = "Belief intervals" if result.method == "evidence" else "Results"
    has_mean = any(each.mean for each in estimates.values())
    chart = Chart(
        f"{heading} of {tree}" if tree else heading,
        _reading(result, estimates),
        _quantity(result, *estimates),
        [_series(result)],
        ["Mean" if has_mean else "Result"],
    )
    return draw_rows(chart, rows)


def draw_comparison(result: Quantification, tree: str) -> Picture:
    estimates, rows = listed(result, tree), []
    for name in sorted(estimates, key=lambda n: (n not in result.totals, -movement(result, n))):
        ignored, *linked = sides = compared(result, name)
        factors = [
            f"\N{MULTIPLICATION SIGN}{figure(each.value / ignored.value, 3)}"
            if ignored.value
            else ""
            for each in linked
        ]
        rows.append(Row(_label(result, name), [_mark(each) for each in sides], factors))
    chart = Chart(
        f"What the links do to {tree or 'the results'}",
        f"The factors are against links ignored. {_reading(result, estimates)}",
        _quantity(result, *estimates),
        list(ENGINES.values()),
        ("Fuzzy", "Bayes"),
    )
    return draw_rows(chart, rows)


def draw_spread(result: Quantification, name: str) -> Picture:
    """The result's fuzzy number or p-box; under each engine, where they are compared."""
    sides = [(_series(result), estimate_of(result, name))]
    if result.comparison:
        sides = list(zip(ENGINES.values(), compared(result, name), strict=True))
    axis, note = _quantity(result, name), ""
    if not all(each.exact for _, each in sides):
        is_sampled = any(isinstance(e.detail, Spread) and e.detail.sampling for _, e in sides)
        note = "Found by sampling." if is_sampled else _inexact(result)
    if numbers := [(series, each.fuzzy) for series, each in sides if each.fuzzy]:
        return draw_fuzzy(numbers, f"{name} as a fuzzy number", axis, note)
    boxes = [(series, box) for series, each in sides if (box := box_of(each))]
    return draw_boxes(boxes, f"Distribution of {name}", axis, note)


def draw_importance(result: Quantification, name: str) -> Picture:
    measures = estimate_of(result, name).importance.items()
    rows = [
        Row(
            event,
            [Mark(each.fussell_vesely)],
            [percent(each.fussell_vesely), "" if each.raw is None else figure(each.raw, 3)],
        )
        for event, each in sorted(measures, key=lambda item: -abs(item[1].fussell_vesely or 0))
    ]
    chart = Chart(
        f"The events that matter most to {name}",
        f"RAW is how many times the result grows if the event is certain. {_CENTRAL}",
        "Fussell-Vesely: the share of the result that goes if the event cannot happen",
        columns=("Share", "RAW"),
        shares=True,
    )
    return draw_rows(chart, rows)


def draw_link_importance(result: Quantification, name: str) -> Picture:
    measures = estimate_of(result, name).link_importance.items()
    rows = [
        Row(link, [Mark(each.share)], [percent(each.share), figure(each.adds, 3)])
        for link, each in sorted(measures, key=lambda item: -abs(item[1].adds))
    ]
    axis = "The share of the result that goes if the link has zero dependence"
    series = [Series("", LINK)]
    chart = Chart(
        f"The links that matter most to {name}", _CENTRAL, axis, series, ("Share", "Adds")
    )
    return draw_rows(chart._replace(shares=True), rows)


def draw_pinching(result: Quantification, name: str) -> Picture:
    shares = sorted(estimate_of(result, name).pinching.items(), key=lambda item: -item[1])
    axis = "How much narrower the result gets if the input is known exactly"
    chart = Chart(f"Where the uncertainty in {name} comes from", "", axis, columns=["Narrowing"])
    rows = [Row(each, [Mark(share)], [percent(share)]) for each, share in shares]
    return draw_rows(chart._replace(shares=True), rows)


def draw_cut_sets(result: Quantification, name: str) -> Picture:
    figures = estimate_of(result, name).detail
    assert isinstance(figures, CutSetFigures)
    is_linked = any(each.value != each.independent for each in figures.largest)
    series = [ENGINES["independent"]._replace(label="Independent")] * is_linked
    rows = [
        Row(
            each.events or "(no failure)",
            [*[Mark(each.independent)] * is_linked, Mark(each.value)],
            [figure(each.value)],
        )
        for each in figures.largest
    ]
    series.append(_series(result)._replace(label="As quantified"))
    heading, axis = f"The largest cut sets of {name}", _quantity(result, name)
    return draw_rows(Chart(heading, "", axis, series, ["Value"], joined=True), rows, figures.count)


def draw_paths(result: Quantification, name: str) -> Picture:
    paths = estimate_of(result, name).paths
    assert paths is not None
    rows = [
        Row(
            tuple(event for event, failed in path.events if failed) or "(no failure)",
            [Mark(path.value)],
            [figure(path.value)],
        )
        for path in paths.largest
    ]
    heading, caption = f"The largest disjoint paths of {name}", "Each is named by its failures."
    chart = Chart(heading, caption, _quantity(result, name), columns=["Value"])
    return draw_rows(chart, rows, paths.count)


def draw_links(result: Quantification) -> Picture:
    rows = [
        Row(each.link.name, [Mark(each.hep), Mark(after)], [figure(each.hep, 3), figure(after, 3)])
        for each in sorted(result.links, key=lambda each: -(each.conditional or 0))
        if (after := each.conditional) is not None
    ]
    series = (
        ENGINES["independent"]._replace(label="Alone"),
        _series(result)._replace(label="Once the earlier action has failed"),
    )
    heading = "What each link does to the later action"
    return draw_rows(Chart(heading, _CENTRAL, "HEP", series, ("Alone", "After"), joined=True), rows)


def _series(result: Quantification) -> Series:
    """An engine's colour only where the figures are that engine's."""
    is_judged = any(link.levels for link in result.links)
    return ENGINES[result.settings.engine or "bayes"] if is_judged else Series("")


def _mark(estimate: Estimate) -> Mark:
    if estimate.percentiles:
        ends = Interval(estimate.percentiles["5"].lower, estimate.percentiles["95"].upper)
        return Mark(estimate.value, ends, estimate.mean)
    return Mark(estimate.value, estimate.bounds, estimate.fuzzy.core if estimate.fuzzy else None)


def _label(result: Quantification, name: str) -> str:
    return f"{name}, total" if name in result.totals else name


def _reading(result: Quantification, estimates: Mapping[str, Estimate]) -> str:
    is_bounded = any(each.bounds for each in estimates.values())
    said = _MARKS.get(result.method, "Each line spans the bounds." * is_bounded)
    if result.method in ("fuzzy", "evidence", "interval", "point"):
        said += "" if all(each.exact for each in estimates.values()) else f" {_inexact(result)}"
    return said


def _inexact(result: Quantification) -> str:
    return f"Not exact: the {result.method} method's warnings and notes apply."


def _quantity(result: Quantification, *names: str) -> str:
    found = {is_probability(result, name) for name in names}
    if len(found) > 1:
        return "Probability, or frequency"
    return "Probability" if True in found else f"Frequency{unit(result, ', ')}"
