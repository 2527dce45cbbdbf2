"""Pictures of how much the assumptions of dependence matter."""

from hra_dep.quantification.study_results import Findings
from hra_dep.report.plots.palette import DEPENDENCE, GROUP, RESULT, Series
from hra_dep.report.plots.picture import Picture
from hra_dep.report.plots.rows import Chart, Mark, Row, draw_rows

_ESTIMATES = {
    "independent": Series("Estimates independent", RESULT, "o"),
    "perfect": Series("Estimates perfect", GROUP, "^"),
    "unknown": Series("Estimates unknown", DEPENDENCE, "v"),
}


def draw_assumptions(name: str, findings: Findings) -> Picture:
    kinds = list(dict.fromkeys(each.epistemic for each in findings.assumptions))
    marks: dict[str, list[Mark]] = {}
    for each in findings.assumptions:
        ends = each.estimate.percentiles["95"] if each.estimate else None
        marks.setdefault(each.objective, []).append(Mark(ends.upper if ends else None, ends))
    measure = "95th percentile" if len(kinds) > 1 else "result"
    chart = Chart(
        f"{name} with every gate under one dependence",
        "Each line spans the bounds, and the marker is at the upper one.",
        f"The {measure}",
        [_ESTIMATES[kind] for kind in kinds],
    )
    return draw_rows(chart, [Row(f"Events {kind}", row) for kind, row in marks.items()])
