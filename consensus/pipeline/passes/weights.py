"""The first pass: parse each piece and count its clusters."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from consensus.algorithms.clusters import weights as weighing
from consensus.algorithms.clusters._sums import add_lengths
from consensus.algorithms.clusters.weights import ClusterCounts, Table, Tally
from consensus.reading.checks.hints import with_findings
from consensus.reading.newick.parse import Parsed
from consensus.trees.arrays import Array
from consensus.trees.context import Context, ParsedPiece
from consensus.trees.evidence import SetInfo
from consensus.trees.records import record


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

    def parse(self) -> tuple[ParsedPiece, Parsed]: ...


def part(context: Context, piece: FreshPiece) -> Weighed:
    info, (trees_of, parsed) = context.info, piece.parse()
    trees, weights, n = trees_of.trees, trees_of.weights, len(info.taxa)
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


def fold(context: Context, parts: Iterable[Weighed]) -> Weighed:
    n = len(context.info.taxa)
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


def merge(context: Context, parts: Iterable[Weighed]) -> tuple[SetInfo, ClusterCounts]:
    """What is now known of the set, and its distinct clusters with their weights."""
    whole = fold(context, parts)
    assert whole.leaf_length_sums is not None and isinstance(whole.table, Table)
    info = replace(
        with_findings(context.info, whole.tallies),
        binary_trees=whole.binary_trees,
        mean_clusters=whole.weighted_clusters / context.info.total,
        leaf_length=weighing.mean_lengths(whole.leaf_length_sums),
    )
    table = whole.table
    length = None if table.length_sums is None else weighing.mean_lengths(table.length_sums)
    ranked = context.wants("ranks")  # greedy and the rivals' taxa need them
    return info, ClusterCounts(table.clusters, table.count, length, weighing.priorities(table) if ranked else None)
