"""Trees as flat arrays.

Taxa are the numbers 0 .. n-1, in name order. A tree lists its leaves from left to
right, so each cluster is an interval ``leaves[start:stop]``. Only non-trivial clusters
are stored, in postorder: by rising ``stop``, then falling ``start``. In an unrooted
set, a split is the cluster on the side without taxon 0.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from consensus.trees._arrays import parents
from consensus.trees.records import record

Array = np.ndarray[Any, Any]


@record
class Tree:
    leaves: Array
    start: Array
    stop: Array

    @classmethod
    def star(cls, n: int) -> "Tree":
        none = np.empty(0, np.int32)
        return cls(np.arange(n, dtype=np.int32), none, none)

    @classmethod
    def from_intervals(cls, leaves: Array, start: Array, stop: Array) -> tuple["Tree", Array]:
        """Put intervals in postorder, once each. Also returns where each one went."""
        width = len(leaves) + 1
        keys, where = np.unique(stop.astype(np.int64) * width + (width - 1 - start), return_inverse=True)
        stop, start = keys // width, width - 1 - keys % width
        return cls(leaves, start.astype(np.int32), stop.astype(np.int32)), where

    def __len__(self) -> int:
        return len(self.start)

    @property
    def size(self) -> Array:
        """The number of leaves in each cluster."""
        return self.stop - self.start

    @property
    def position(self) -> Array:
        """Where each taxon stands in ``leaves``."""
        position = np.empty_like(self.leaves)
        position[self.leaves] = np.arange(len(self.leaves), dtype=np.int32)
        return position

    @property
    def parent(self) -> Array:
        """Each node's parent. Nodes are the taxa, the clusters and the root, which is its own."""
        return parents(self)

    def keep(self, mask: Array) -> "Tree":
        """The paper's delete operation, on every cluster outside the mask."""
        return Tree(self.leaves, self.start[mask], self.stop[mask])

    def turned(self, first: int, width: int = 1) -> tuple["Tree", Array]:
        """Read the tree as unrooted and hang it beside the ``width`` leaves from ``first``.

        Those leaves, counted around the ring, must be one side of a split. Also
        returns each cluster's new index, or -1 where its split is trivial.
        """
        n, size = len(self.leaves), self.size
        start = (self.start - first) % n
        stays = (start + size <= width) | ((start >= width) & (start + size <= n) & (size < n - width))
        start = np.where(stays, start, (self.stop - first) % n)
        size = np.where(stays, size, n - size)
        inner = (size > 1) & (size < n - 1)
        tree, where = Tree.from_intervals(np.roll(self.leaves, -first), start[inner], (start + size)[inner])
        index = np.full(len(self), -1)
        index[inner] = where
        return tree, index

    def as_stored(self, rooted: bool) -> tuple["Tree", Array]:
        """A drawn tree in the form of the set's own trees, with each cluster's index there."""
        return (self, np.arange(len(self))) if rooted else self.turned(int(self.position[0]))


@record
class Forest:
    """Trees end to end. Clusters are numbered through the whole forest."""

    leaves: Array
    leaf_offset: Array
    start: Array
    stop: Array
    offset: Array

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> "Forest":
        return cls(
            _joined([tree.leaves for tree in trees]),
            offsets([len(tree.leaves) for tree in trees]),
            _joined([tree.start for tree in trees]),
            _joined([tree.stop for tree in trees]),
            offsets([len(tree) for tree in trees]),
        )

    @classmethod
    def join(cls, parts: Sequence["Forest"]) -> "Forest":
        if len(parts) == 1:
            return parts[0]
        return cls(
            _joined([part.leaves for part in parts]),
            offsets(np.concatenate([np.diff(part.leaf_offset) for part in parts])),
            _joined([part.start for part in parts]),
            _joined([part.stop for part in parts]),
            offsets(np.concatenate([np.diff(part.offset) for part in parts])),
        )

    def __len__(self) -> int:
        return len(self.offset) - 1

    def __getitem__(self, j: int) -> Tree:
        clusters = self.clusters_of(j)
        leaves = self.leaves[self.leaf_offset[j] : self.leaf_offset[j + 1]]
        return Tree(leaves, self.start[clusters], self.stop[clusters])

    def __iter__(self) -> Iterator[Tree]:
        return map(self.__getitem__, range(len(self)))

    def clusters_of(self, j: int) -> slice:
        return slice(self.offset[j], self.offset[j + 1])

    def with_values(self, values: Array) -> Iterator[tuple[Tree, Array]]:
        """Each tree with its part of an array that has a value per cluster."""
        return ((self[j], values[self.clusters_of(j)]) for j in range(len(self)))

    def owner(self, clusters: Array) -> Array:
        """The tree that each of these clusters belongs to."""
        return np.searchsorted(self.offset, clusters, side="right") - 1

    def members(self, cluster: int) -> Array:
        base = self.leaf_offset[self.owner(np.asarray(cluster))]
        return self.leaves[base + self.start[cluster] : base + self.stop[cluster]]

    def between(self, first: int, last: int) -> "Forest":
        """Trees ``first`` to ``last - 1``, without a copy."""
        leaf_offset, offset = self.leaf_offset[first : last + 1], self.offset[first : last + 1]
        clusters = slice(offset[0], offset[-1])
        leaves = self.leaves[leaf_offset[0] : leaf_offset[-1]]
        return Forest(
            leaves, leaf_offset - leaf_offset[0], self.start[clusters], self.stop[clusters], offset - offset[0]
        )

    def keep(self, clusters: Array) -> "Forest":
        """Only these clusters (rising indices) and their trees, which must be equally wide."""
        if len(clusters) == 0:
            return Forest.of([])
        owners, counts = np.unique(self.owner(clusters), return_counts=True)
        rows = self.leaves.reshape(len(self), -1)[owners]
        leaf_offset = np.arange(len(owners) + 1) * rows.shape[1]
        return Forest(rows.ravel(), leaf_offset, self.start[clusters], self.stop[clusters], offsets(counts))


def offsets(counts: Sequence[int] | Array) -> Array:
    result = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=result[1:])
    return result


def ranges(start: Array, size: Array) -> Array:
    """
    >>> ranges(np.array([5, 1]), np.array([2, 3])).tolist()
    [5, 6, 1, 2, 3]
    """
    return np.repeat(start - offsets(size)[:-1], size) + np.arange(size.sum())


def most_clusters(n: int, rooted: bool) -> int:
    """The number of non-trivial clusters of a fully resolved tree."""
    return max(n - (2 if rooted else 3), 0)


def _joined(arrays: list[Array]) -> Array:
    return np.concatenate(arrays) if arrays else np.empty(0, np.int32)
