"""One dataset's report: a single file that works offline."""

from typing import Any

from consensus.report.data import page_data
from consensus.report.finding import finding
from consensus.report.markup import Content, document, filled, numeric, table, tag
from consensus.report.methods import CITATIONS, RULES, TITLES
from consensus.summary.comparison import Comparison, headline
from consensus.writing.tables import shown

SCRIPTS = ("listing.js", "model.js", "drawing.js", "details.js", "plot.js", "table.js", "page.js")


def dataset_page(comparison: Comparison) -> str:
    summary, options = comparison.summary, comparison.options
    read = [headline(comparison.info), *([] if options["burnin"] else ["There was no burn-in."]), *summary["notes"]]
    body = filled(
        "dataset.html",
        read=" ".join(read),
        warnings=[tag("p", tag("b", "Warning:"), " ", text, class_="warning") for text in summary["warnings"]],
        finding=" ".join(finding(comparison)),
        methods_title="Methods side by side" if comparison.results else "The reference in figures",
        methods=[_figures(comparison), _pairs(comparison) if comparison.pairs else ""],
        options=_options(options),
        inputs=_inputs(summary),
        citations=[
            [tag("dt", TITLES[name]), [tag("dd", source) for source in CITATIONS[name]]] for name in comparison.results
        ],
    )
    return document(f"Consensus report: {comparison.name}", body, page_data(comparison), SCRIPTS)


def _figures(comparison: Comparison) -> Content:
    threshold = 100 * comparison.options["threshold"]
    headings = numeric(["clades", "resolution", "mean support", "lowest support", "mean RF to the inputs"], "th")
    rows = [
        [tag("th", TITLES[name]), tag("td", RULES[name].format(threshold=threshold)), numeric(shown(figures))]
        for name, figures in comparison.figures.items()
    ]
    return table([tag("th", "method"), tag("th", "keeps a clade when"), headings], rows)


def _pairs(comparison: Comparison) -> Content:
    names = list(comparison.figures)
    cells = {(name, name): numeric("·") for name in names}
    for pair in comparison.pairs:
        cells[pair.method_a, pair.method_b] = numeric([f"{pair.shared:,}"])
        cells[pair.method_b, pair.method_a] = tag("td", f"{pair.rf_distance:,}", class_="number distance")
    rows = [[tag("th", TITLES[a]), [cells[a, b] for b in names]] for a in names]
    caption = "Shared clades above the diagonal; Robinson–Foulds (RF) distances below it, in italics"
    return table([tag("td"), numeric([TITLES[name] for name in names], "th")], rows, caption, id="pairs")


def _inputs(summary: dict[str, Any]) -> Content:
    inputs = list(summary["inputs"])
    if summary["options"]["reference"]:
        inputs.append(summary["reference"] | {"format": "reference", "trees": 1})
    rows = [
        [
            tag("td", item["path"], class_="long"),
            tag("td", item["format"]),
            numeric([f"{item['trees']:,}"]),
            tag("td", item["sha256"] or "-", class_="long digest"),
        ]
        for item in inputs
    ]
    return table([tag("th", "input"), tag("th", "format"), numeric(["trees"], "th"), tag("th", "SHA-256")], rows)


def _options(options: dict[str, Any]) -> Content:
    hidden = ("trees", "unused")  # the table of inputs and the warnings have these
    return [[tag("code", f"{name}: {_as_typed(value)}"), " "] for name, value in options.items() if name not in hidden]


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
