"""The most credible tree, from a shortlist of the ways in which each clade may divide.

Clades have their numbers in the set's ClusterCounts, and the root comes after them.
"""

from collections.abc import Callable
from heapq import heappop, heappush

import numpy as np

from consensus.algorithms.consensus.greedy import greedy
from consensus.algorithms.credibility.products import compare
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context

Division = list[int]  # a clade's children that are clusters


def most_credible(context: Context, shortlist: Callable[[int], list[Division]]) -> Tree:
    """Only the clades that shortlisted divisions reach from the root are asked for."""
    info, counts = context.info, context.counts()
    n, clusters, root = len(info.taxa), counts.clusters, len(counts.count)
    options: dict[int, list[Division]] = {}
    waiting = [root]
    while waiting:
        if (clade := waiting.pop()) not in options:
            options[clade] = shortlist(clade)
            waiting += [child for division in options[clade] for child in division]
    size = np.append(clusters.stop - clusters.start, n)
    choice = _Choice(clusters, size, counts.count, info.total)
    for clade in sorted(options, key=size.__getitem__):
        choice.decide(clade, options[clade])
    kept = np.array(sorted(choice.below(root)), np.int64)
    # The clusters fit together, so greedy keeps them all, in any order.
    return greedy(clusters.keep(kept), np.arange(len(kept)) + 1, n, info.resolved) if len(kept) else Tree.star(n)


class _Choice:
    """Each clade's best division, decided exactly. A clade's children must be decided before it."""

    def __init__(self, clusters: Forest, size: Array, count: Array, total: int) -> None:
        self._clusters, self._size, self._count, self._total = clusters, size, count, total
        self._best: dict[int, Division] = {}

    def decide(self, clade: int, options: list[Division]) -> None:
        """A tie goes to the division whose children come first, as sorted lists of taxa."""
        best = options[0]
        for other in options[1:]:
            sign = compare(*self._differing_counts(other, best), self._total)
            if sign > 0 or (sign == 0 and self._name(other) < self._name(best)):
                best = other
        self._best[clade] = best

    def below(self, clade: int) -> list[int]:
        found = list(self._best[clade])
        for child in found:
            found.extend(self._best[child])
        return found

    def _differing_counts(self, a: Division, b: Division) -> tuple[list[int], list[int]]:
        """The counts of the clades under each division, but for the subtrees that both have.

        Large clades are opened first, so a shared one is met from both sides in a row.
        """
        counts: tuple[list[int], list[int]] = ([], [])
        heap = sorted((-self._size[clade], clade, side) for side, division in enumerate((a, b)) for clade in division)
        while heap:
            _, clade, side = heappop(heap)
            if heap and heap[0][1] == clade:
                heappop(heap)
                continue
            counts[side].append(int(self._count[clade]))
            for child in self._best[clade]:
                heappush(heap, (-self._size[child], child, side))
        return counts

    def _name(self, division: Division) -> list[list[int]]:
        return sorted(np.sort(self._clusters.members(clade)).tolist() for clade in division)
