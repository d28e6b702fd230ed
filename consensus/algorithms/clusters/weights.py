"""Step 1 of Frequency_Difference: the weight of every cluster, by Day passes over chunks."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from consensus.algorithms.clusters._sums import add_lengths, add_weights
from consensus.algorithms.clusters._weights import ClusterIndex
from consensus.trees.arrays import Array, Forest
from consensus.trees.records import record

FINGERPRINT_BITS = 64  # tests take fewer, to force collisions


@record
class Table:
    """The distinct clusters of some trees, each inside the first tree that held it."""

    clusters: Forest
    fingerprint: Array
    count: Array
    length_sums: Array | None  # rows as `add_lengths` makes them


@record
class ClusterCounts:
    """Distinct clusters with their figures over the whole set."""

    clusters: Forest
    count: Array
    length: Array | None
    priority: Array | None

    @classmethod
    def join(cls, shards: Sequence["ClusterCounts"]) -> "ClusterCounts":
        def joined(name: str) -> Any:
            return None if getattr(shards[0], name) is None else np.concatenate([getattr(s, name) for s in shards])

        return cls(Forest.join([shard.clusters for shard in shards]), *map(joined, ("count", "length", "priority")))

    def numbers(self, trees: Forest) -> Array:
        """Each cluster's index here. The trees must be among those that were weighed."""
        return self._numbering.numbers(trees) if len(trees.start) else np.empty(0, np.int32)

    @cached_property
    def _numbering(self) -> Any:
        from consensus.algorithms.clusters._numbering import Numbering

        return Numbering(self.clusters, len(self.clusters[0].leaves))

    def shards(self, number: int) -> list["ClusterCounts"]:
        """That many parts with about equally many witness trees. Some may be empty."""
        bounds = [len(self.clusters) * i // number for i in range(number + 1)]
        shards = []
        for first, last in pairwise(bounds):
            part = slice(self.clusters.offset[first], self.clusters.offset[last])
            length, priority = (None if values is None else values[part] for values in (self.length, self.priority))
            shards.append(ClusterCounts(self.clusters.between(first, last), self.count[part], length, priority))
        return shards


class Tally:
    """A table that grows. It gets quicker with the trees that it has seen, so a thread keeps one for all its pieces."""

    def __init__(self, n: int) -> None:
        self._n, self._index = n, ClusterIndex(n, FINGERPRINT_BITS)
        self._count = np.empty(0, np.int64)
        self._sums: Array | None = None

    def add_trees(self, trees: Forest, tree_weights: Array, lengths: Array | None) -> None:
        numbers = self._numbered(trees, lengths is not None)
        add_weights(self._count, numbers, trees.offset, tree_weights)
        if self._sums is not None and lengths is not None:
            add_lengths(self._sums, numbers, trees.offset, tree_weights, lengths)

    def add_table(self, table: Table) -> None:
        """By the same Day passes, over the table's witnesses."""
        numbers = self._numbered(table.clusters, table.length_sums is not None)
        self._count[numbers] += table.count
        if self._sums is not None and table.length_sums is not None:
            self._sums[numbers] = add_length_sums(self._sums[numbers], table.length_sums)

    def table(self) -> Table:
        """All that was added. The tally is then spent."""
        size = self._index.size
        leaves, start, stop, offset, fingerprint = self._index.drain()
        clusters = Forest(leaves, np.arange(len(offset)) * self._n, start, stop, offset)
        return Table(clusters, fingerprint, self._count[:size], None if self._sums is None else self._sums[:size])

    def _numbered(self, trees: Forest, has_lengths: bool) -> Array:
        numbers = self._index.add(trees)
        self._count = _with_room(self._count, self._index.size)
        if has_lengths or self._sums is not None:
            self._sums = _with_room(np.empty((0, 3)) if self._sums is None else self._sums, self._index.size)
        return numbers


def weigh(trees: Forest, tree_weights: Array, lengths: Array | None, n: int) -> Table:
    tally = Tally(n)
    tally.add_trees(trees, tree_weights, lengths)
    return tally.table()


def merge_tables(parts: Iterable[Table | Tally], n: int) -> Table:
    """Holds one chunk's table at a time. A tally may come more than once, and may grow until the parts end."""
    parts = iter(parts)
    first, second = next(parts), next(parts, None)
    if second is None and isinstance(first, Table):
        return first
    parts = chain(iter([first, second or first]), parts)
    del first, second
    tallies: dict[Tally, None] = {}
    merged = Tally(n)
    for part in parts:
        if isinstance(part, Table):
            merged.add_table(part)
        tallies[merged if isinstance(part, Table) else part] = None
    total, *others = tallies
    for other in others:
        total.add_table(other.table())
    return total.table()


def add_length_sums(a: Array, b: Array) -> Array:
    total = a + b
    taken = total[:, 0] - a[:, 0]
    total[:, 1] += (a[:, 0] - (total[:, 0] - taken)) + (b[:, 0] - taken)
    return total


def mean_lengths(sums: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return (sums[:, 0] + sums[:, 1]) / sums[:, 2]


def priorities(table: Table) -> Array:
    """A distinct positive number per cluster, highest for the one that wins every tie.

    The order is by falling count, then rising size, then rising fingerprint, then by
    the sorted taxa. Nothing in it depends on the order of the trees.
    """
    keys = (table.fingerprint, table.clusters.stop - table.clusters.start, -table.count)
    order = np.argsort(keys[0])
    order = order[np.lexsort([key[order] for key in keys[1:]])]
    tied = np.logical_and.reduce([np.diff(key[order]) == 0 for key in keys])
    edges = np.flatnonzero(np.diff(tied, prepend=False, append=False))
    for first, last in edges.reshape(-1, 2):
        group = order[first : last + 1]
        group[:] = sorted(group, key=lambda cluster: sorted(table.clusters.members(cluster)))
    priority = np.empty(len(order), np.int64)
    priority[order] = np.arange(len(order), 0, -1)
    return priority


def _with_room(array: Array, size: int) -> Array:
    if size <= len(array):
        return array
    larger = np.zeros((2 * size, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
