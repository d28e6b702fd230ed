"""The greedy consensus: each cluster, by falling priority, that fits those kept before."""

import numpy as np

from consensus.algorithms.clusters.compatible import day, merge_trees, one_way_compatible
from consensus.algorithms.consensus._greedy import GrowingTree
from consensus.algorithms.consensus.frequency_difference import frequency_difference
from consensus.trees.arrays import Array, Forest, Tree

# About what a round of Frequency_Difference costs per leaf, in steps of an insertion.
ROUND_COST = 64


def greedy(clusters: Forest, priority: Array, n: int, resolved: int, round_cost: int = ROUND_COST) -> Tree:
    """The greedy tree of distinct clusters with distinct, positive priorities.

    Offering a cluster costs its size, which is quadratic in all on deep trees. While
    that would be the slower way, a round takes every cluster that outranks all its
    rivals (greedy keeps those) and discards whatever they rule out.
    """
    tree = Tree.star(n)
    while (clusters.stop - clusters.start).sum(dtype=np.int64) > round_cost * len(clusters.leaves):
        tree, _, _ = merge_trees(tree, frequency_difference(clusters, priority, n))
        fits = np.concatenate([one_way_compatible(witness, tree) for witness in clusters])
        undecided = np.flatnonzero(fits & (day(tree, clusters) < 0))
        clusters, priority = clusters.keep(undecided), priority[undecided]
    order = np.argsort(-priority)
    first = np.repeat(clusters.leaf_offset[:-1], np.diff(clusters.offset)) + clusters.start
    growing = GrowingTree(tree)
    growing.offer(clusters.leaves, first[order], (clusters.stop - clusters.start)[order], resolved)
    return Tree.from_intervals(*growing.intervals())[0]
