"""A row per input tree: how many of its branches agree and conflict with the result, on the taxa that it has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from consensus.algorithms._restricted import compare_each
from consensus.trees.findings import Findings
from consensus.trees.scene import Piece, Scene


def part(scene: Scene, piece: Piece) -> dict[str, Any]:
    chunk = piece.chunk
    agree, conflict = compare_each(scene.tree, chunk.trees, scene.info.rooted)
    return {
        "source": chunk.source,
        "number": chunk.number,
        "name": chunk.details.get("names", []),
        "taxa": np.diff(chunk.trees.leaf_offset),
        "agree": agree,
        "conflict": conflict,
        "holders": np.bincount(chunk.trees.leaves, minlength=len(scene.info.taxa)),
    }


def merge(scene: Scene, parts: Iterator[dict[str, Any]]) -> Findings:
    paths = [item["path"] for item in scene.info.inputs]
    table: dict[str, list[Any]] = {column: [] for column in ("file", "number", "name", "taxa", "agree", "conflict")}
    holders = np.zeros(len(scene.info.taxa), np.int64)
    for rows in parts:
        table["file"] += [paths[source] for source in rows["source"].tolist()]
        table["name"] += rows["name"]
        for column in ("number", "taxa", "agree", "conflict"):
            table[column] += rows[column].tolist()
        holders += rows["holders"]
    return Findings(tables={"trees.tsv": table}, page={"holders": holders.tolist()})
