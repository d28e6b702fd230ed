"""Frequency_Difference: the clusters that are more frequent than each of their rivals.

Jansson, Shen and Sung (2013), Algorithms for the majority rule (+) consensus tree and
the frequency difference consensus tree, WABI, section 4.

A cluster that was met before changes nothing in either loop, so the loops run over the
witness trees that step 1 (``weights``) returns, where each distinct cluster stands once.
The order of the trees is free, too. So the frequent clusters go first, and then nearly all
the rare ones conflict with the tree so far, and can be seen to lose without a round of their own.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from consensus.algorithms.clusters.compatible import merge_valued
from consensus.algorithms.consensus._filter_clusters import heaviest_conflict_in_forest
from consensus.algorithms.consensus._fitting import may_fit
from consensus.algorithms.consensus.filter_clusters import filter_clusters
from consensus.trees.arrays import Array, Forest, Tree

RARE = 16  # a cluster is rare if no more than one tree in this many holds it


def forward_tree(trees: Iterable[tuple[Tree, Array]], n: int) -> tuple[Tree, Array]:
    """Steps 2 and 3. The forward trees of chunks are merged by the same call."""
    t, w = Tree.star(n), np.empty(0, np.int64)
    for tj, wj in trees:
        a = filter_clusters(t, w, tj, wj)
        b = filter_clusters(tj, wj, t, w)
        t, w = merge_valued(*a, *b)
    return t, w


def frequent_tree(trees: Forest, weight: Array, total: int, n: int) -> tuple[Tree, Array]:
    """The forward tree of the frequent clusters. Those with K > k/2, which have no equal rival, go first."""
    t, w = forward_tree(_some(trees, weight, weight > total // 2), n)
    frequent = (weight > total // RARE) & (weight <= total // 2)
    return forward_tree(chain([(t, w)], _some(trees, weight, may_fit(t, trees, frequent))), n)


def rare_forward_tree(frequent: Tree, trees: Forest, weight: Array, total: int) -> tuple[Tree, Array]:
    """The forward tree of the other clusters, but for those that a frequent one outweighs."""
    return forward_tree(_some(trees, weight, may_fit(frequent, trees, weight <= total // RARE)), len(frequent.leaves))


def _some(trees: Forest, weight: Array, mask: Array) -> Iterator[tuple[Tree, Array]]:
    """Each tree that has clusters in the mask, with just those."""
    chosen = np.flatnonzero(mask)
    ends = np.searchsorted(chosen, trees.offset).tolist()
    start, stop, weight = trees.start[chosen], trees.stop[chosen], weight[chosen]
    for j in np.flatnonzero(np.diff(ends)).tolist():
        own = slice(ends[j], ends[j + 1])
        yield Tree(trees[j].leaves, start[own], stop[own]), weight[own]


def frequency_difference(trees: Forest, weight: Array, n: int) -> Tree:
    """Steps 2 to 5, given the weight of every cluster in the forest."""
    t, w = forward_tree(trees.with_values(weight), n)
    return t.keep(w > heaviest_conflict_in_forest(t, trees, weight))
