"""Where the clades of one tree have their most recent common ancestors in others."""

import numpy as np

from consensus.algorithms.clusters._ancestors cimport Ancestors, climb
from consensus.algorithms.clusters._compatible cimport Comparer
from consensus.trees._arrays cimport (
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int64s,
    tree_at,
    tree_view,
)


def common_ancestors(clades, forest):
    """A row per tree: for each cluster of `clades`, the lowest node that holds its taxa.

    The forest's nodes are its leaves, its clusters, then its roots. That node is the
    lowest over the cluster's first and last leaf in the tree: O(n log n) per tree.
    """
    cdef TreeView target = tree_view(clades), tree
    cdef ForestView trees = forest_view(forest)
    result = np.empty((trees.k, target.m), np.int64)
    cdef i64* found = int64s(result)
    cdef Comparer comparer = Comparer(target.n)
    cdef Ancestors ancestors = Ancestors(target.n)
    cdef i64 j, unused = 0, clusters = trees.leaf_offset[trees.k]
    cdef i64 roots = clusters + trees.offset[trees.k]
    cdef i32 p, v, low, high, node
    with nogil:
        for j in range(trees.k):
            tree = tree_at(&trees, j)
            for p in range(tree.n):
                comparer.position[tree.leaves[p]] = p
            comparer.spans(target, comparer.position)
            ancestors.prepare(tree, NULL)
            for v in range(target.m):
                low, high = comparer.low[v], comparer.high[v]
                node = climb(ancestors.node, ancestors.gap[high], low, high, &unused)
                found[j * target.m + v] = (
                    roots + j if node == tree.m else clusters + trees.offset[j] + node
                )
    return result
