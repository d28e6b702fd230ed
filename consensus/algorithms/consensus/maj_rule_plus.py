"""Maj_Rule_Plus: the clusters that more trees hold than contradict.

Jansson, Shen and Sung (2013), Algorithms for the majority rule (+) consensus tree and
the frequency difference consensus tree, WABI, section 3.
"""

from collections.abc import Iterable

import numpy as np

from consensus.algorithms.clusters.compatible import day, merge_valued, tally
from consensus.algorithms.consensus._filter_clusters import heaviest_conflict
from consensus.algorithms.consensus._maj_rule_plus import phase_1
from consensus.trees.arrays import Array, Forest, Tree


def maj_rule_plus(trees: Forest, tree_weights: Array, n: int, resolved: int) -> tuple[Tree, Array]:
    """The majority (+) tree with each cluster's margin K - Q, in O(kn).

    Phase 1's counters assume equal weights. With unequal ones, each tree is taken as a
    chunk of its own and merged by margins, in O(kn log² n).
    """
    if (tree_weights == tree_weights[0]).all():
        t = Tree(*phase_1([trees], n, resolved))
    else:
        t, _ = merge_margins(trees.with_values(np.repeat(tree_weights, np.diff(trees.offset))), n)
    k, q = tally(t, trees, tree_weights, resolved)
    return t.keep(k > q), (k - q)[k > q]


def merge_margins(parts: Iterable[tuple[Tree, Array]], n: int) -> tuple[Tree, Array]:
    """A tree that holds every majority (+) cluster of the union of the parts' sets.

    A part bounds the margin of any cluster from above (``_bound``), and so does the sum
    of two parts' bounds. The parts must carry true margins, not Phase 1's counters.
    """
    a, margin_a = Tree.star(n), np.empty(0, np.int64)
    for b, margin_b in parts:
        sum_a = margin_a + _bound(a, b, margin_b)
        sum_b = margin_b + _bound(b, a, margin_a)
        a, margin_a = merge_valued(a.keep(sum_a > 0), sum_a[sum_a > 0], b.keep(sum_b > 0), sum_b[sum_b > 0])
    return a, margin_a


def _bound(tree: Tree, part: Tree, margin: Array) -> Array:
    """A cluster's margin in the part if it is there, else minus the largest in conflict with it."""
    bound = -heaviest_conflict(tree, part, margin)
    found = day(part, tree)
    bound[found >= 0] = margin[found[found >= 0]]
    return bound
