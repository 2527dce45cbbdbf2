"""What every report says of how it was made, and of what a reader should beware."""

from collections.abc import Iterator, Mapping, Sequence

from hra_dep.assessment.knowledge import KnowledgeBase
from hra_dep.formats.results import Result
from hra_dep.report.html.parts import Facts, Heading, Notices, Part, Report
from hra_dep.report.rules import rule_count
from hra_dep.version import __version__

_OF_A_BASE = {
    "name": "Name",
    "sha256": "SHA-256",
    "cpt": "Network's tables",
    "curves": "Label curves",
}


def with_base(
    report: Report, provenance: Mapping[str, str], base: KnowledgeBase | None = None
) -> Report:
    """The report with the knowledge base that its result rests on, if any."""
    facts = [(title, provenance[key]) for key, title in _OF_A_BASE.items() if key in provenance]
    if base is not None:
        facts += [("Description", base.description), ("Provenance", rule_count(base))]
    return report._replace(knowledge_base=facts, notice=provenance.get("notice", ""))


def cautions(report: Report, warnings: Sequence[str]) -> Iterator[Part]:
    notices = [("Demonstration", report.notice)] if report.notice else []
    notices += [("Warning", _sentence(each)) for each in warnings]
    notices += [("Approximation", each) for each in report.approximations]
    yield Notices(notices) if notices else "There are none."


def basis(report: Report, result: Result) -> Iterator[Part]:
    yield Facts([("Program", f"hra-dep {__version__}"), *report.settings])
    if result.inputs:
        yield Heading("Input files")
        yield Facts([(each.name, f"SHA-256 {each.sha256}") for each in result.inputs])
    if report.overrides:
        yield Heading("Restated by a later file")
        yield from report.overrides
    if report.knowledge_base:
        yield Heading("Knowledge base")
        yield Facts(report.knowledge_base)


def _sentence(warning: str) -> str:
    """A warning may begin with a name, so its case is left alone."""
    return warning if warning.endswith((".", "?")) else f"{warning}."
