"""Frequency_Difference: the clusters that are more frequent than each of their rivals.

Jansson, Shen and Sung (2013), Algorithms for the majority rule (+) consensus tree and
the frequency difference consensus tree, WABI, section 4.

A cluster that was met before changes nothing in either loop, so the loops run over the
witness trees that step 1 (``weights``) returns, where each distinct cluster stands once.
"""

from collections.abc import Iterable

import numpy as np

from consensus.algorithms._filter_clusters import heaviest_conflict_in_forest
from consensus.algorithms.compatible import merge_valued
from consensus.algorithms.filter_clusters import filter_clusters
from consensus.trees.arrays import Array, Forest, Tree


def forward_tree(trees: Iterable[tuple[Tree, Array]], n: int) -> tuple[Tree, Array]:
    """Steps 2 and 3. The forward trees of chunks are merged by the same call."""
    t, w = Tree.star(n), np.empty(0, np.int64)
    for tj, wj in trees:
        a = filter_clusters(t, w, tj, wj)
        b = filter_clusters(tj, wj, t, w)
        t, w = merge_valued(*a, *b)
    return t, w


def frequency_difference(trees: Forest, weight: Array, n: int) -> Tree:
    """Steps 2 to 5, given the weight of every cluster in the forest."""
    t, w = forward_tree(trees.with_values(weight), n)
    return t.keep(w > heaviest_conflict_in_forest(t, trees, weight))
