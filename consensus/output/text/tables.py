"""The tab-separated tables, and the table for a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np

from consensus.output.text.trees import column_texts, counts, in_quotes, newick_names, numbers
from consensus.summary.clades import OtherClades
from consensus.summary.comparison import Comparison
from consensus.summary.labelled import LENGTH_DIGITS, Labelled
from consensus.summary.numbers import Pair, Scores
from consensus.summary.rivals import RivalTaxa
from consensus.trees.arrays import Array, offsets, ranges
from consensus.trees.evidence import Evidence, SetInfo

# A larger cluster is named by its first and last taxon as drawn, so the file stays linear in n.
MOST_NAMES = 200


def clusters_table(comparison: Comparison) -> str:
    table: dict[str, list[str]] = {}
    for evidence, members in comparison.clusters():
        length = evidence.length * np.nan if comparison.options["lengths"] == "none" else evidence.length
        columns = _cluster_columns(evidence, comparison.info) | {"mean_length": numbers(length, LENGTH_DIGITS)}
        for name, cells in (columns | _member_columns(members) | _measure_columns(evidence, comparison.info)).items():
            table.setdefault(name, []).extend(cells)
    return _tsv(table)


def reference_table(labelled: Labelled) -> str:
    evidence, info = labelled.branches(), labelled.info
    columns = _cluster_columns(evidence, info)
    rivals = {key: columns.pop(key) for key in ("rival_count", "rival_taxa") if key in columns}
    columns["informative"] = counts(evidence.informative_or(info.total), info)
    return _tsv(columns | rivals | _member_columns(labelled.members(evidence.tree)) | _measure_columns(evidence, info))


def measure_table(columns: Mapping[str, list[Any]]) -> str:
    return _tsv({name: list(map(cell, values)) for name, values in columns.items()})


def comparison_table(pairs: Sequence[Pair]) -> str:
    return _tsv({field.name: [str(getattr(pair, field.name)) for pair in pairs] for field in fields(Pair)})


def terminal_table(scores: Mapping[str, Scores]) -> str:
    rows = [("method", "clusters", "resolution", "mean support", "lowest support", "mean RF")]
    rows += [(name, *shown(tree)) for name, tree in scores.items()]  # type: ignore[misc]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "".join("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) + "\n" for name, *cells in rows)


def shown(scores: Scores) -> list[str]:
    """The scores as people read them, with a dash where one is not defined."""
    forms = ("{:,}", "{:.1%}", "{:.1f}%", "{:.1f}%", "{:,.2f}")
    return [
        "-" if value is None else form.format(value) for form, value in zip(forms, vars(scores).values(), strict=True)
    ]


def _cluster_columns(evidence: Evidence, info: SetInfo) -> dict[str, list[str]]:
    tree = evidence.tree
    assert evidence.conflict is not None
    small = tree.size <= MOST_NAMES
    listed = tree.leaves[ranges(tree.start[small], tree.size[small])]
    columns = {
        "taxa": _cells(info, tree.size, listed, tree.leaves[np.stack([tree.start, tree.stop - 1])]),
        "size": numbers(tree.size, 15),
        "count": counts(evidence.count, info),
        "conflict": counts(evidence.conflict, info),
    }
    if evidence.rival_count is not None:
        columns["rival_count"] = counts(evidence.rival_count, info)
        columns["rival_taxa"] = _other_cells(RivalTaxa(evidence, info.rooted), info)
    return columns


def _other_cells(clades: RivalTaxa | OtherClades, info: SetInfo) -> list[str]:
    small = clades.size <= MOST_NAMES
    return _cells(info, clades.size, clades.joined(np.flatnonzero(small)), clades.ends(~small))


def _cells(info: SetInfo, size: Array, listed: Array, ends: Array) -> list[str]:
    """Sorted names per cluster: ``listed`` has the small clusters' taxa end to end, and ``ends`` the others' two."""
    n, small, row = len(info.taxa), size <= MOST_NAMES, np.arange(len(size))
    keys = np.concatenate([np.repeat(row[small], size[small]) * n + listed, (row * n + ends)[:, ~small].ravel()])
    names = np.array(newick_names(info.taxa), object)[np.sort(keys) % n].tolist()
    return [",".join(names[first:last]) for first, last in pairwise(offsets(np.where(small, size, 2)).tolist())]


def _member_columns(members: Mapping[str, Array]) -> dict[str, list[str]]:
    return {method: ["true" if kept else "false" for kept in mask.tolist()] for method, mask in members.items()}


def _measure_columns(evidence: Evidence, info: SetInfo) -> dict[str, list[str]]:
    columns = {name: column_texts(name, values) for name, values in evidence.found("columns").items()}
    for name, clades in evidence.found("clades").items():
        columns[name] = _other_cells(OtherClades(clades, evidence.tree, info.rooted), info)
    return columns


def cell(value: Any) -> str:
    """Text that a spreadsheet would take for a formula, or for the start of a quote, is quoted as in Newick.

    >>> cell("=1+1"), cell("a b"), cell(0.5), cell(None)
    ("'=1+1'", 'a b', '0.5', '')
    """
    if isinstance(value, str):
        text = " ".join(value.replace("\t", " ").splitlines())
        return in_quotes(text) if text.startswith(("=", "+", "-", "@", '"', "'")) else text
    return "" if value is None else f"{value:.{LENGTH_DIGITS}g}"


def _tsv(columns: Mapping[str, list[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])
