"""A study at a glance: the table of all datasets, and the page that shows it."""

import re
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple
from urllib.parse import quote

from consensus.catalogue.measures import MEASURES
from consensus.catalogue.methods import METHOD, SCORED_TREE, TITLES
from consensus.errors import counted
from consensus.output.report.markup import Content, document, filled, tag

SCRIPTS = ("listing", "spread", "overview")
OVERALL = [column for measure in MEASURES for column in measure.overall]


class Scores(NamedTuple):
    clusters: int
    resolution: float | None
    mean_support: float | None
    line: int | None  # in the method's gathered file


class Row(NamedTuple):
    """All that is kept of a summary, as there may be tens of thousands."""

    name: str
    trees: int
    taxa: int
    rooting: str
    has_page: bool
    warnings: list[str]
    scores: dict[str, Scores]  # by the name of the tree's record
    overall: list[Any]  # as in OVERALL


def overview_files(summaries: Iterable[dict[str, Any]], page: bool, species: str | None = None) -> dict[str, str]:
    """datasets.tsv and, with ``page``, report.html. The summaries come in the order of the gathered files.

    ``species`` is the address of the species tree that was made from them.
    """
    lines = dict.fromkeys(METHOD, 0)
    rows = sorted((_row(summary, lines) for summary in summaries), key=lambda row: natural(row.name))
    kinds = [kind for kind in (*METHOD, *SCORED_TREE) if any(kind in row.scores for row in rows)]
    return {"datasets.tsv": _table(rows, kinds)} | ({"report.html": _page(rows, kinds, species)} if page else {})


def natural(name: str) -> tuple[list[str | int], str]:
    """
    >>> sorted(["g10", "G3", "g2", "g02", "7"], key=natural)
    ['7', 'g02', 'g2', 'G3', 'g10']
    """
    return [int(part) if i % 2 else part for i, part in enumerate(re.split("([0-9]+)", name.casefold()))], name


def _row(summary: dict[str, Any], lines: dict[str, int]) -> Row:
    """``lines`` counts the trees so far in each gathered file."""
    options, trees = summary["options"], dict(summary["methods"])
    for method in trees:
        lines[method] += 1
    for kind in SCORED_TREE.values():
        if kind.stem in summary and (options["reference"] is None) == bool(kind.estimated_by):
            trees[kind.name] = summary[kind.stem]
    scores = {
        sys.intern(kind): Scores(tree["clusters"], tree["resolution"], tree["mean_support"], lines.get(kind))
        for kind, tree in trees.items()
    }
    read = summary["name"], summary["trees"], summary["taxa"], summary["rooting"]
    return Row(
        *read,
        options["report"],
        list(map(sys.intern, summary["warnings"])),
        scores,
        [column.value(summary) for column in OVERALL],
    )


def _table(rows: list[Row], kinds: list[str]) -> str:
    columns = [
        (kind, i, field)
        for kind in kinds
        for i, field in enumerate(Scores._fields)
        if field != "line" or kind in METHOD
    ]
    names = [f"{kind}_{field}" for kind, _, field in columns]
    more = _measured(rows)
    names += ["warnings", "warning_text", *(OVERALL[i].name for i in more)]
    lines = ["\t".join(["dataset", "trees", "taxa", "rooting", *names])]
    for row in rows:
        values = [row.scores[kind][i] if kind in row.scores else None for kind, i, _ in columns]
        cells = [_as_text(row.name), row.trees, row.taxa, row.rooting, *values, len(row.warnings)]
        cells.append(_as_text(" ".join(row.warnings)))
        cells += [None if row.overall[i] is None else f"{row.overall[i]:.10g}" for i in more]
        lines.append("\t".join(["" if cell is None else str(cell) for cell in cells]))
    return "\n".join(lines) + "\n"


def _measured(rows: list[Row]) -> list[int]:
    """The places in OVERALL for which some dataset has a value."""
    return [i for i in range(len(OVERALL)) if any(row.overall[i] is not None for row in rows)]


def _as_text(text: str) -> str:
    """One cell, quoted as in the other tables where a spreadsheet would see a formula or a quotation.

    >>> [_as_text(text) for text in ("=1+1", "a\\tb")]
    ["'=1+1'", 'a b']
    """
    text = " ".join(text.split())
    return "'" + text.replace("'", "''") + "'" if text.startswith(tuple("=+-@#\"'")) else text


def _page(rows: list[Row], kinds: list[str], species: str | None) -> str:
    warned = sum(bool(row.warnings) for row in rows)
    gathered = [
        [", " if i else " The trees of all datasets, a line each: ", tag("a", TITLES[method], href=f"{method}.nwk")]
        for i, method in enumerate(kind for kind in kinds if kind in METHOD)
    ]
    onward = [" They give ", tag("a", "the species tree", href=species), "."] if species else ""
    body = filled(
        "overview.html",
        warned=tag("p", _on_warnings(warned), id="warned", class_="warning") if warned else "",
        calm="" if warned else "No dataset has a warning. ",
        gathered=[gathered, ".", onward] if gathered else "",
        plain=map(_plain_item, rows),
    )
    more = _measured(rows)
    data = {
        "kinds": kinds,
        "titles": TITLES,
        "stems": {kind.name: kind.stem for kind in SCORED_TREE.values()},
        "colours": {name: method.look.colour for name, method in METHOD.items()},
        "overall": [OVERALL[i].title for i in more],
        "rows": [[*row[:-2], [row.scores.get(kind) for kind in kinds], [row.overall[i] for i in more]] for row in rows],
    }
    others = [SCORED_TREE[kind] for kind in kinds if kind not in METHOD]
    subject = "Trees" if len(others) == len(kinds) or any(kind.estimated_by for kind in others) else "Consensus trees"
    return document(f"{subject} of {counted(len(rows), 'dataset')}", body, data, SCRIPTS)


def _on_warnings(warned: int) -> Content:
    return [counted(warned, "dataset has", "datasets have"), " warnings. ", tag("a", "List them", href="#datasets")]


def _plain_item(row: Row) -> Content:
    """A dataset for a browser without scripts."""
    link = f"{quote(row.name, errors='surrogateescape')}/{'report.html' if row.has_page else 'summary.json'}"
    return [tag("li", tag("a", row.name, href=link), [f" Warning: {warning}" for warning in row.warnings]), "\n"]
