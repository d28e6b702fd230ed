"""HIPSTR (Baele and others 2025): the tree with the highest product of clade frequencies, among those
in which every clade divides as it did in some input tree.

Clades have their numbers in the set's ClusterCounts, and the root comes after them. In an unrooted set a
division is the way in which a node parts the taxa, so it does not matter where the trees hang from.
"""

from collections.abc import Iterable
from heapq import heappop, heappush

import numpy as np

from consensus.algorithms.consensus.greedy import greedy
from consensus.algorithms.credibility._divisions import DivisionSet, best_scores
from consensus.algorithms.credibility.products import close_to, compare
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, Piece

Division = list[int]  # a clade's children that are clusters


def part(context: Context, piece: Piece) -> Array:
    """The piece's distinct divisions."""
    trees, weights, divisions = piece.parsed.trees, context.counts(), DivisionSet()
    divisions.add_trees(trees, weights.numbers(trees), len(weights.count))
    return divisions.rows()[0]


def merge(context: Context, parts: Iterable[Array]) -> Tree:
    info, weights, divisions = context.info, context.counts(), DivisionSet()
    for rows in parts:
        divisions.add_rows(rows)
    n, clusters = len(info.taxa), weights.clusters
    size = np.append(clusters.stop - clusters.start, n)
    options = _shortlist(*divisions.rows(), size, np.append(np.log(weights.count / info.total), 0))
    choice = _Choice(clusters, size, weights.count, info.total)
    for clade in sorted(options, key=size.__getitem__):
        choice.decide(clade, options[clade])
    kept = np.array(sorted(choice.below(len(weights.count))), np.int64)
    # The clusters fit together, so greedy keeps them all, in any order.
    return greedy(clusters.keep(kept), np.arange(len(kept)) + 1, n, info.resolved) if len(kept) else Tree.star(n)


def _shortlist(rows: Array, begin: Array, size: Array, score: Array) -> dict[int, list[Division]]:
    """The divisions that may be a clade's best, for the clades that such divisions reach from the root."""
    begin = begin[np.argsort(size[rows[begin + 1]], kind="stable")]
    total, best = best_scores(rows, begin, score)
    begin = begin[close_to(total, best[rows[begin + 1]])]
    begin = begin[np.argsort(rows[begin + 1], kind="stable")]
    first = np.searchsorted(rows[begin + 1], np.arange(len(size) + 1))
    options: dict[int, list[Division]] = {}
    waiting = [len(size) - 1]
    while waiting:
        if (clade := waiting.pop()) not in options:
            options[clade] = [rows[i + 2 : i + rows[i]].tolist() for i in begin[first[clade] : first[clade + 1]]]
            waiting += [child for division in options[clade] for child in division]
    return options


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
