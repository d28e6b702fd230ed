"""A row per input tree: how many of its branches agree and conflict with the result, on the taxa that it has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from consensus.algorithms.clusters._restricted import compare_each
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings


def part(context: Context, piece: Piece) -> dict[str, Any]:
    parsed = piece.parsed
    agree, conflict = compare_each(context.tree, parsed.trees, context.info.rooted)
    return {
        "source": parsed.source,
        "number": parsed.number,
        "name": parsed.details.get("names", []),
        "taxa": np.diff(parsed.trees.leaf_offset),
        "agree": agree,
        "conflict": conflict,
        "holders": np.bincount(parsed.trees.leaves, minlength=len(context.info.taxa)),
    }


def merge(context: Context, parts: Iterator[dict[str, Any]]) -> Findings:
    paths = [item["path"] for item in context.info.inputs]
    table: dict[str, list[Any]] = {column: [] for column in ("file", "number", "name", "taxa", "agree", "conflict")}
    holders = np.zeros(len(context.info.taxa), np.int64)
    for rows in parts:
        table["file"] += [paths[source] for source in rows["source"].tolist()]
        table["name"] += rows["name"]
        for column in ("number", "taxa", "agree", "conflict"):
            table[column] += rows[column].tolist()
        holders += rows["holders"]
    return Findings(tables={"trees.tsv": table}, page={"holders": holders.tolist()})
