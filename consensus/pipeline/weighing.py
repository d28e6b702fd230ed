"""The first pass: parse each piece, for the only time, and count its clusters."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from consensus.algorithms import weights as weighing
from consensus.algorithms._sums import add_lengths
from consensus.algorithms.weights import Table, Tally, Weights
from consensus.reading.findings import with_findings
from consensus.reading.parse import Parsed
from consensus.records import record
from consensus.trees.arrays import Array
from consensus.trees.evidence import SetInfo
from consensus.trees.scene import Chunk, Scene


@record
class Weighed:
    """All that the merge needs from some trees."""

    table: Table | Tally
    leaf_length_sums: Array | None
    binary_trees: int
    weighted_clusters: int
    tallies: list[dict[str, Any]]


class FreshPiece(Protocol):
    @property
    def per_thread(self) -> Any:
        """Whatever is put here is there for the thread's next piece."""

    def parse(self) -> tuple[Chunk, Parsed]: ...


def part(scene: Scene, piece: FreshPiece) -> Weighed:
    info, (chunk, parsed) = scene.info, piece.parse()
    trees, weights, n = chunk.trees, chunk.weights, len(info.taxa)
    sizes = np.diff(trees.offset)
    tally = vars(piece.per_thread).get("tally") or vars(piece.per_thread).setdefault("tally", Tally(n))
    if info.complete:  # trees on different taxa have no clusters in common to count
        tally.add_trees(trees, weights, parsed.length)
    leaf_sums = None
    if parsed.leaf_length is not None:
        leaf_sums = np.zeros((n, 3))
        add_lengths(leaf_sums, trees.leaves, trees.leaf_offset, weights, parsed.leaf_length)
    weighted_clusters = sum(map(int.__mul__, sizes.tolist(), weights.tolist()))
    return Weighed(tally, leaf_sums, int((sizes == info.resolved).sum()), weighted_clusters, parsed.tallies)


def fold(scene: Scene, parts: Iterable[Weighed]) -> Weighed:
    n = len(scene.info.taxa)
    tallies: list[dict[str, Any]] = []
    leaf_sums, binary, clusters = np.zeros((n, 3)), 0, 0

    def tables() -> Iterator[Table | Tally]:
        nonlocal leaf_sums, binary, clusters
        for weighed in parts:
            if weighed.leaf_length_sums is not None:
                leaf_sums = weighing.add_length_sums(leaf_sums, weighed.leaf_length_sums)
            binary += weighed.binary_trees
            clusters += weighed.weighted_clusters
            tallies.extend(weighed.tallies)
            yield weighed.table

    table = weighing.merge_tables(tables(), n)
    return Weighed(table, leaf_sums, binary, clusters, tallies)


def merge(scene: Scene, parts: Iterable[Weighed]) -> tuple[SetInfo, Weights]:
    """What is now known of the set, and its distinct clusters with their weights."""
    whole = fold(scene, parts)
    assert whole.leaf_length_sums is not None and isinstance(whole.table, Table)
    info = replace(
        with_findings(scene.info, whole.tallies),
        binary_trees=whole.binary_trees,
        mean_clusters=whole.weighted_clusters / scene.info.total,
        leaf_length=weighing.mean_lengths(whole.leaf_length_sums),
    )
    table = whole.table
    length = None if table.length_sums is None else weighing.mean_lengths(table.length_sums)
    ranked = scene.options.get("only") in (None, "greedy")  # greedy and the rivals' taxa need the ranks
    return info, Weights(table.clusters, table.count, length, weighing.priorities(table) if ranked else None)
