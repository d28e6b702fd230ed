"""Robinson–Foulds distances between all pairs of some trees, a few rows of the matrix at a time."""

from collections.abc import Sequence

import numpy as np

from consensus.algorithms.clusters._weights import ClusterIndex
from consensus.measures.distances._pairs import departures, distances
from consensus.trees.arrays import Array, Forest, offsets
from consensus.trees.records import record


class Numberer:
    """Turns a tree into the numbers of its clusters. Equal clusters get equal numbers."""

    def __init__(self, n: int) -> None:
        self._index = ClusterIndex(n)

    def __call__(self, trees: Forest) -> list[Array]:
        numbers = self._index.add(trees)
        return [numbers[trees.clusters_of(j)] for j in range(len(trees))]


@record
class Pairs:
    """Trees by their departures from their own majority tree, which take far less room than the matrix."""

    listed: Array
    offset: Array
    size: Array
    distinct: int

    @classmethod
    def of(cls, trees: Sequence[Array]) -> "Pairs":
        """The trees are from one Numberer."""
        numbers = np.concatenate(trees)
        counts = np.bincount(numbers)
        return cls(*departures(numbers, offsets([len(tree) for tree in trees]), counts), len(counts))

    def __len__(self) -> int:
        return len(self.size)

    def rows(self, first: int, last: int, begin: int = 0) -> Array:
        """The matrix's ``[first:last, begin:]``."""
        return distances(self.listed, self.offset, self.size, self.distinct, first, min(last, len(self)), begin)
