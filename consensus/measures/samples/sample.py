"""The values that the input trees give the nodes of one tree, and their exact summaries.

That tree's nodes are the taxa by number, the clusters, then the root. A forest's nodes
are all its leaves, all its clusters, then each tree's root.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from consensus.algorithms.clusters.compatible import day
from consensus.measures.samples import _samples
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.records import record

SUFFIXES = ("", "_median", "_95%_HPD", "_range")  # of TreeAnnotator's keys for one quantity


@record
class Sample:
    """Values, node by node: those of node v are ``values[offset[v]:offset[v + 1]]``."""

    offset: Array
    values: Array
    weights: Array | None  # None if each is 1

    @classmethod
    def of(cls, count: int, nodes: Array, values: Array, weights: Array | None) -> "Sample":
        """Group values by their nodes, below ``count``. NaN and node -1 are left out."""
        return cls(*_samples.group(count, nodes, values, weights))

    @classmethod
    def join(cls, parts: Sequence["Sample"]) -> "Sample":
        """Samples of the same nodes as one, in new arrays."""
        offset = np.zeros_like(parts[0].offset)
        for part in parts:
            offset += part.offset
        values = np.empty(offset[-1])
        weights = None if all(part.weights is None for part in parts) else np.ones(offset[-1], np.int64)
        start = offset[:-1].copy()
        for part in parts:
            _samples.place(part.values, part.offset, values, start)
            if weights is not None and part.weights is not None:
                _samples.place(part.weights, part.offset, weights, start)
            start += np.diff(part.offset)
        return cls(offset, values, weights)

    @property
    def nbytes(self) -> int:
        return self.offset.nbytes + self.values.nbytes * (1 if self.weights is None else 2)

    def between(self, first: int, last: int) -> "Sample":
        """Nodes ``first`` to ``last - 1``, without a copy of their values."""
        offset = self.offset[first : last + 1]
        part = slice(offset[0], offset[-1])
        return Sample(offset - offset[0], self.values[part], None if self.weights is None else self.weights[part])

    def sort(self) -> None:
        """Sort each node's values in place. NumPy's vectorised sort beats any that a kernel could call."""
        for first, last in pairwise(self.offset.tolist()):
            values = self.values[first:last]
            if self.weights is None:
                values.sort()
            else:
                order = values.argsort()
                values[:], self.weights[first:last] = values[order], self.weights[first:last][order]

    def tallies(self) -> tuple[Array, Array, Array]:
        """Of a sorted sample: each distinct pair of node and value, and its weight."""
        new = np.ones(len(self.values) + 1, bool)
        new[1:-1] = self.values[1:] != self.values[:-1]
        new[self.offset] = True
        bounds = np.flatnonzero(new)
        first = bounds[:-1]
        weight = np.diff(bounds) if self.weights is None else np.add.reduceat(self.weights, first)
        return np.searchsorted(self.offset, first, side="right") - 1, self.values[first], weight


@record
class Statistics:
    """A value per node in each array: NaN where the weight is 0."""

    weight: Array
    mean: Array
    median: Array
    hpd_low: Array
    hpd_high: Array
    lowest: Array
    highest: Array

    @classmethod
    def of(cls, blocks: Iterable[Sample]) -> "Statistics":
        """From sorted samples of consecutive nodes."""
        weights, rows = zip(*(_samples.summarise(x.offset, x.values, x.weights) for x in blocks), strict=True)
        return cls(np.concatenate(weights), *np.concatenate(rows).T.copy())

    def annotations(self, key: str) -> dict[str, list[Any]]:
        """TreeAnnotator's four keys for a quantity, with None on the nodes that lack it."""
        pairs = (np.column_stack([self.hpd_low, self.hpd_high]), np.column_stack([self.lowest, self.highest]))
        held = self.weight.tolist()
        return {
            key + suffix: [value if weight else None for value, weight in zip(values.tolist(), held, strict=True)]
            for suffix, values in zip(SUFFIXES, (self.mean, self.median, *pairs), strict=True)
        }


def node_count(tree: Tree) -> int:
    return len(tree.leaves) + len(tree) + 1


def matching_nodes(tree: Tree, trees: Forest) -> Array:
    """For each node of the forest, the tree's node with the same taxa, or -1."""
    found = day(tree, trees)
    clusters = np.where(found < 0, found, found + np.int32(len(tree.leaves)))
    return np.concatenate([trees.leaves, clusters, np.full(len(trees), node_count(tree) - 1, np.int32)])


def spread(trees: Forest, values: Array) -> Array:
    """Each tree's value, on each of the forest's nodes."""
    sizes = np.concatenate([np.diff(trees.leaf_offset), np.diff(trees.offset), np.ones(len(trees), np.int64)])
    return np.repeat(np.tile(values, 3), sizes)


def node_weights(trees: Forest, weights: Array) -> Array | None:
    """The weight of each of the forest's nodes, as a Sample takes them."""
    return None if (weights == 1).all() else spread(trees, weights)
