"""One dataset's report: a single file that works offline."""

from typing import Any

from consensus.report.data import page_data
from consensus.report.finding import finding
from consensus.report.methods import CITATIONS, RULES
from consensus.report.rendering import render
from consensus.writing.results import Comparison, headline
from consensus.writing.tables import shown

SCRIPTS = ["elements.js", "model.js", "drawing.js", "details.js", "plot.js", "table.js", "page.js"]


def dataset_page(comparison: Comparison) -> str:
    options = comparison.options
    # Shared clusters above the diagonal, distances below it.
    matrix = {(pair.method_a, pair.method_b): pair.shared for pair in comparison.pairs}
    matrix |= {(pair.method_b, pair.method_a): pair.rf_distance for pair in comparison.pairs}
    return render(
        "dataset.html",
        SCRIPTS,
        summary=comparison.summary,
        headline=headline(comparison.info),
        finding=finding(comparison),
        figures={name: shown(figures) for name, figures in comparison.figures.items()},
        rules={name: rule.format(threshold=100 * options["threshold"]) for name, rule in RULES.items()},
        matrix={pair: f"{value:,}" for pair, value in matrix.items()},
        options={name: _as_typed(value) for name, value in options.items() if name != "trees"},
        citations={method: CITATIONS[method] for method in comparison.results},
        data=page_data(comparison),
    )


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
