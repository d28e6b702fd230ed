"""Step 1 of Frequency_Difference: the weight of every cluster, by Day passes over chunks."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from consensus.algorithms._weights import ClusterIndex, sum_lengths, sum_weights
from consensus.trees.arrays import Array, Forest


@dataclass(frozen=True)
class Table:
    """The distinct clusters of some trees, each inside the first tree that held it."""

    clusters: Forest
    fingerprint: Array
    count: Array
    length_sums: Array | None  # rows as `sum_lengths` makes them


@dataclass(frozen=True)
class Weights:
    """Distinct clusters with their figures over the whole set."""

    clusters: Forest
    count: Array
    length: Array | None
    priority: Array | None

    @classmethod
    def join(cls, shares: Sequence["Weights"]) -> "Weights":
        def joined(name: str) -> Any:
            return None if getattr(shares[0], name) is None else np.concatenate([getattr(s, name) for s in shares])

        return cls(Forest.join([share.clusters for share in shares]), *map(joined, ("count", "length", "priority")))

    def numbers(self, trees: Forest) -> Array:
        """Each cluster's index here, or -1. Every thread builds its own index, once."""
        kept = self._per_thread
        if len(trees.start) == 0:
            return np.empty(0, np.int32)
        if not hasattr(kept, "index"):
            kept.index = ClusterIndex(len(trees[0].leaves))
            kept.index.add(self.clusters)
        numbers = kept.index.add(trees)
        return np.where(numbers < len(self.count), numbers, np.int32(-1))

    @cached_property
    def _per_thread(self) -> threading.local:
        return threading.local()

    def shares(self, number: int) -> list["Weights"]:
        """That many parts with about equally many witness trees. Some may be empty."""
        bounds = [len(self.clusters) * i // number for i in range(number + 1)]
        shares = []
        for first, last in pairwise(bounds):
            part = slice(self.clusters.offset[first], self.clusters.offset[last])
            length, priority = (None if values is None else values[part] for values in (self.length, self.priority))
            shares.append(Weights(self.clusters.between(first, last), self.count[part], length, priority))
        return shares


def weigh(trees: Forest, tree_weights: Array, lengths: Array | None, n: int, bits: int = 64) -> Table:
    index = ClusterIndex(n, bits)
    numbers = index.add(trees)
    count = sum_weights(index.size, numbers, trees.offset, tree_weights)
    sums = None if lengths is None else sum_lengths(index.size, numbers, trees.offset, tree_weights, lengths)
    return _drained(index, n, count, sums)


def merge_tables(tables: Iterable[Table], n: int, bits: int = 64) -> Table:
    """Merge by the same Day passes, holding one chunk's table at a time."""
    tables = iter(tables)
    first, second = next(tables), next(tables, None)
    if second is None:
        return first
    tables = chain(iter([first, second]), tables)
    del first, second
    index = ClusterIndex(n, bits)
    count, sums = np.empty(0, np.int64), None
    for table in tables:
        numbers = index.add(table.clusters)
        count = _with_room(count, index.size)
        count[numbers] += table.count
        if sums is not None or table.length_sums is not None:
            sums = _with_room(np.empty((0, 3)) if sums is None else sums, index.size)
            if table.length_sums is not None:
                sums[numbers] = add_length_sums(sums[numbers], table.length_sums)
    return _drained(index, n, count[: index.size], None if sums is None else sums[: index.size])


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


def _drained(index: ClusterIndex, n: int, count: Array, sums: Array | None) -> Table:
    leaves, start, stop, offset, fingerprint = index.drain()
    return Table(Forest(leaves, np.arange(len(offset)) * n, start, stop, offset), fingerprint, count, sums)
