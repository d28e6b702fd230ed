"""One dataset's report: a single file that works offline."""

from typing import Any

from consensus.catalogue.measures import MEASURES
from consensus.catalogue.methods import METHOD, SCORED_TREE, TITLES, Method, Scored
from consensus.catalogue.schema import DEFINITIONS
from consensus.output.report.data import page_data
from consensus.output.report.markup import Content, document, filled, numeric, table, tag, text_tag
from consensus.output.report.sections import sections
from consensus.output.report.sentences import finding
from consensus.output.text.tables import shown
from consensus.summary.comparison import Comparison, headline

SCRIPTS = ("listing", "model", "nodes", "layout", "gauges", "drawing", "details", "plot", "table")


def dataset_page(comparison: Comparison) -> str:
    summary, data, parts = comparison.summary, page_data(comparison), list(sections(comparison))
    # What the measures of the set say is part of the finding, and the other notes are about the input.
    found = [note for findings in comparison.findings.values() for note in findings.notes]
    read = [headline(comparison.info), *([] if comparison.options["burnin"] else ["There was no burn-in."])]
    read += [note for note in summary["notes"] if note not in found]
    if comparison.tips.labels:
        read.append(f"Taxa go by their labels in {comparison.options['taxon_table']}.")
    found += [sentence for _, section in parts for sentence in section.sentences]
    scored = comparison.kind.title if comparison.kind else ""
    body = filled(
        "dataset.html",
        read=" ".join(read),
        warnings=[tag("p", tag("b", "Warning:"), " ", text, class_="warning") for text in summary["warnings"]],
        finding=[tag("p", " ".join(sentences)) for sentences in (finding(comparison), found) if sentences],
        methods_title="Methods side by side" if comparison.results else f"The {scored} in numbers",
        methods=[_scores(comparison), _pairs(comparison) if comparison.pairs else ""],
        sections=[section.markup for _, section in parts],
        options=_options(summary["options"]),
        inputs=_inputs(summary),
        citations=_citations(comparison),
    )
    data["sections"] = {measure.name: section.data for measure, section in parts if measure.section}
    has_heights = any("mean" in tree["columns"] for tree in data["trees"].values())
    title = "Species tree estimate" if comparison.estimated else "Consensus report"
    return document(
        f"{title}: {comparison.name}", body, data, [*SCRIPTS, *["times"] * has_heights, *data["sections"], "page"]
    )


def _citations(comparison: Comparison) -> Content:
    trees = [_record(comparison, key) for key in comparison.labelled]
    measured = set(comparison.findings).union(*(tree.evidence.findings for tree in comparison.labelled.values()))
    cited = {record.title: record.citations for record in (*trees, *(m for m in MEASURES if m.name in measured))}
    for name, definition in DEFINITIONS.items():
        by_value = definition.get("x-citations", {}).items()
        cited |= {value: (text,) for value, text in by_value if comparison.options[name] == value}
    return [
        [text_tag("dt", title), [text_tag("dd", text) for text in texts]] for title, texts in cited.items() if texts
    ]


def _record(comparison: Comparison, key: str) -> Method | Scored:
    return METHOD.get(key) or SCORED_TREE[comparison.name_of(key)]


def _scores(comparison: Comparison) -> Content:
    threshold = 100 * comparison.options["threshold"]
    headings = numeric(["clades", "resolution", "mean support", "lowest support", "mean RF to the inputs"], "th")
    records = [(_record(comparison, key), scores) for key, scores in comparison.scores.items()]
    rows = [
        [text_tag("th", tree.title), text_tag("td", tree.meaning.format(threshold=threshold)), numeric(shown(scores))]
        for tree, scores in records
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
