"""HIPSTR (Baele and others 2025): the tree with the highest product of clade frequencies, among those
in which every clade divides as it did in some input tree.

Clades have their numbers in the set's ClusterCounts, and the root comes after them. In an unrooted set a
division is the way in which a node parts the taxa, so it does not matter where the trees hang from.
"""

from collections.abc import Iterable

import numpy as np

from consensus.algorithms.credibility._divisions import DivisionSet, best_scores
from consensus.algorithms.credibility.choice import most_credible
from consensus.algorithms.credibility.products import close_to
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import Context, Piece


def part(context: Context, piece: Piece) -> Array:
    """The piece's distinct divisions."""
    trees, weights, divisions = piece.parsed.trees, context.counts(), DivisionSet()
    divisions.add_trees(trees, weights.numbers(trees), len(weights.count))
    return divisions.rows()[0]


def merge(context: Context, parts: Iterable[Array]) -> Tree:
    info, weights, divisions = context.info, context.counts(), DivisionSet()
    for rows in parts:
        divisions.add_rows(rows)
    size = np.append(weights.clusters.stop - weights.clusters.start, len(info.taxa))
    rows, begin = divisions.rows()
    begin = begin[np.argsort(size[rows[begin + 1]], kind="stable")]
    total, best = best_scores(rows, begin, np.append(np.log(weights.count / info.total), 0))
    # The divisions that may be a clade's best, by clade.
    begin = begin[close_to(total, best[rows[begin + 1]])]
    begin = begin[np.argsort(rows[begin + 1], kind="stable")]
    first = np.searchsorted(rows[begin + 1], np.arange(len(size) + 1))
    return most_credible(
        context, lambda clade: [rows[i + 2 : i + rows[i]].tolist() for i in begin[first[clade] : first[clade + 1]]]
    )
