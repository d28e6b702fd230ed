"""One dataset's report: a single file that works offline."""

from importlib import import_module
from typing import Any

from consensus.output.report.data import page_data
from consensus.output.report.markup import Content, document, filled, numeric, table, tag, text_tag
from consensus.output.report.methods import CITATIONS, RULES, TITLES
from consensus.output.report.section import Section
from consensus.output.report.sentences import finding
from consensus.output.text.tables import shown
from consensus.summary.comparison import Comparison, headline

SCRIPTS = ("listing", "model", "nodes", "layout", "gauges", "drawing", "details", "plot", "table")
# The module and script for each measure of the set.
SECTIONS = {"rogues": "rogues", "trees": "genes", "agreement": "agreement"}
# The script, and the subject to cite, for each column that a measure gives.
COLUMN_SCRIPTS = {"decisive": "concordance", "mean": "dates"}
COLUMN_SUBJECTS = {
    "decisive": "concordance",
    "mean": "heights",
    "transfer": "transfer support",
    "certainty": "internode certainty",
}


def dataset_page(comparison: Comparison) -> str:
    summary, data, sections = comparison.summary, page_data(comparison), _sections(comparison)
    columns = {name for tree in data["trees"].values() for name in tree["columns"]}
    # What the measures of the set say is part of the finding, and the other notes are about the input.
    found = [note for findings in comparison.findings.values() for note in findings.notes]
    read = [headline(comparison.info), *([] if comparison.options["burnin"] else ["There was no burn-in."])]
    read += [note for note in summary["notes"] if note not in found]
    found += [sentence for section in sections.values() for sentence in section.sentences]
    scored = "estimate" if comparison.estimated else "reference"
    body = filled(
        "dataset.html",
        read=" ".join(read),
        warnings=[tag("p", tag("b", "Warning:"), " ", text, class_="warning") for text in summary["warnings"]],
        finding=[tag("p", " ".join(sentences)) for sentences in (finding(comparison), found) if sentences],
        methods_title="Methods side by side" if comparison.results else f"The {scored} in figures",
        methods=[_figures(comparison, scored), _pairs(comparison) if comparison.pairs else ""],
        sections=[section.markup for section in sections.values()],
        options=_options(summary["options"]),
        inputs=_inputs(summary),
        citations=_citations(comparison, columns),
    )
    data |= {name: section.data for name, section in sections.items()}
    scripts = [*SCRIPTS, *(script for column, script in COLUMN_SCRIPTS.items() if column in columns), *sections, "page"]
    title = "Species tree estimate" if comparison.estimated else "Consensus report"
    return document(f"{title}: {comparison.name}", body, data, scripts)


def _sections(comparison: Comparison) -> dict[str, Section]:
    return {
        module: import_module(f"consensus.output.report.{module}").section(comparison, findings)
        for measure, module in SECTIONS.items()
        if (findings := comparison.findings.get(measure)) and (findings.page or findings.tables)
    }


def _citations(comparison: Comparison, columns: set[str]) -> Content:
    subjects = [*comparison.results, *(["estimate"] if comparison.estimated else [])]
    subjects += [subject for column, subject in COLUMN_SUBJECTS.items() if column in columns]
    subjects += [measure for measure in comparison.findings if measure in CITATIONS]
    return [
        [text_tag("dt", TITLES.get(name, name)), [text_tag("dd", text) for text in CITATIONS[name]]]
        for name in subjects
    ]


def _figures(comparison: Comparison, scored: str) -> Content:
    threshold = 100 * comparison.options["threshold"]
    headings = numeric(["clades", "resolution", "mean support", "lowest support", "mean RF to the inputs"], "th")
    named = {scored if name == "reference" else name: figures for name, figures in comparison.scores.items()}
    rows = [
        [text_tag("th", TITLES[name]), text_tag("td", RULES[name].format(threshold=threshold)), numeric(shown(figures))]
        for name, figures in named.items()
    ]
    return table([text_tag("th", "method"), text_tag("th", "keeps a clade when"), headings], rows)


def _pairs(comparison: Comparison) -> Content:
    names = list(comparison.scores)
    cells = {(name, name): text_tag("td", "·", "number") for name in names}
    for pair in comparison.pairs:
        cells[pair.method_a, pair.method_b] = text_tag("td", f"{pair.shared:,}", "number")
        cells[pair.method_b, pair.method_a] = text_tag("td", f"{pair.rf_distance:,}", "number distance")
    rows = [[text_tag("th", TITLES[a]), [cells[a, b] for b in names]] for a in names]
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
    return table(
        [text_tag("th", "input"), text_tag("th", "format"), numeric(["trees"], "th"), text_tag("th", "SHA-256")], rows
    )


def _options(options: dict[str, Any]) -> Content:
    return [text_tag("code", f"{name}: {_as_typed(value)}") for name, value in options.items() if name != "trees"]


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
