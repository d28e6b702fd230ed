"""The section on the agreement between runs."""

from consensus.output.report.markup import filled, tag
from consensus.output.report.sections import Section
from consensus.summary.comparison import Comparison
from consensus.trees.findings import Findings


def section(comparison: Comparison, findings: Findings) -> Section:
    runs = [tag("code", f"run {i}: {path}") for i, path in enumerate(findings.page["runs"], 1)]
    return Section(filled("agreement.html", runs=runs), findings.page["frequencies"], [])
