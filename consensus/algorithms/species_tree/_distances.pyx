"""Distances between taxa, in edges, summed over trees that hold any subsets of them."""

import numpy as np

from libc.math cimport isnan
from libc.stdint cimport UINT16_MAX, uint16_t
from libc.string cimport memset

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    doubles,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    link,
    tree_at,
)


cdef struct Leaf:
    # Narrow, so that a piece's leaves stay in the cache.
    uint16_t taxon
    uint16_t depth  # edges up to the root
    uint16_t joint  # the depth of its common ancestor with the leaf before it


cdef struct Sum:
    i64 edges
    i64 weight


cdef void describe(
    TreeView tree, bint rooted, Leaf* out, i32* parent, i32* depth, i32* joint
) noexcept nogil:
    """List the leaves. In a rooted tree the root comes first, as taxon 0."""
    cdef i32 n = tree.n, root = tree.n + tree.m, v
    link(tree, parent, depth, joint)
    depth[root] = 0
    for v in range(root - 1, -1, -1):
        depth[v] = depth[parent[v]] + 1
    for v in range(n):
        joint[v] = depth[v] - 1
    for v in range(tree.m):
        joint[tree.start[v]] = depth[n + v] - 1
    if rooted:
        out[0] = Leaf(0, 1, 0)
    for v in range(n):
        out[v + rooted] = Leaf(tree.leaves[v] + rooted, depth[v], joint[v])
    if n + rooted == 2:
        out[0].depth = 0  # two leaves are the ends of a single edge


cdef inline void add_later_leaves(
    Leaf* leaf, Leaf* end, i64 weight, Sum* row
) noexcept nogil:
    cdef i32 depth = leaf.depth, joint = leaf.depth
    leaf += 1
    while leaf < end:
        joint = min(joint, <i32>leaf.joint)
        row[leaf.taxon].edges += weight * (depth + leaf.depth - 2 * joint)
        row[leaf.taxon].weight += weight
        leaf += 1


def sum_edges(forest, tree_weights, i32 n, bint rooted, sums):
    """Add each pair's edges times the tree's weight, and that weight, to `sums`.

    `n` counts the root of a rooted set. Pair (i, j) with j < i has the row
    i (i - 1) / 2 + j. The cost is O(s²) per tree of s taxa, plus O(n²). One taxon is
    done in all trees before the next, so that its sums stay in the cache.
    """
    if n > UINT16_MAX:
        raise ValueError("too many taxa for a matrix of distances")
    cdef ForestView trees = forest_view(forest)
    cdef i64* weight = int64s(tree_weights)
    cdef Arena arena = Arena()
    cdef i64 size = len(forest.leaves) + rooted * trees.k, t, p, end, i, j, pair
    cdef Leaf* leaves = <Leaf*>arena.take(size, sizeof(Leaf))
    # A list through each taxon's leaves.
    cdef i64* last = <i64*>arena.take(n, sizeof(i64))
    cdef i64* previous = <i64*>arena.take(size, sizeof(i64))
    cdef i32* owner = arena.ints(size)
    cdef Sum* row = <Sum*>arena.take(n, sizeof(Sum))
    cdef i32* parent = arena.ints(2 * n + 1)
    cdef i32* depth = arena.ints(2 * n + 1)
    cdef i32* joint = arena.ints(n)
    cdef i32* narrow = int32s(sums) if sums.itemsize == 4 else NULL
    cdef i64* wide = NULL if narrow else int64s(sums)
    with nogil:
        for i in range(n):
            last[i], row[i] = -1, Sum(0, 0)
        for t in range(trees.k):
            p = trees.leaf_offset[t] + rooted * t
            describe(tree_at(&trees, t), rooted, leaves + p, parent, depth, joint)
            for p in range(p, trees.leaf_offset[t + 1] + rooted * (t + 1)):
                previous[p], owner[p] = last[leaves[p].taxon], <i32>t
                last[leaves[p].taxon] = p
        for i in range(n):
            p = last[i]
            while p >= 0:
                t = owner[p]
                end = trees.leaf_offset[t + 1] + rooted * (t + 1)
                add_later_leaves(leaves + p, leaves + end, weight[t], row)
                p = previous[p]
            for j in range(n):
                if row[j].weight == 0:
                    continue
                pair = max(i, j) * (max(i, j) - 1) // 2 + min(i, j)
                if narrow:
                    narrow[2 * pair] += <i32>row[j].edges
                    narrow[2 * pair + 1] += <i32>row[j].weight
                else:
                    wide[2 * pair] += row[j].edges
                    wide[2 * pair + 1] += row[j].weight
                row[j] = Sum(0, 0)


cdef inline void add_paths(Leaf* leaf, Leaf* first, Leaf* end, Sum* row) noexcept nogil:
    """From one leaf to all others of its tree."""
    add_later_leaves(leaf, end, 1, row)
    cdef i32 depth = leaf.depth, joint = leaf.depth
    while leaf > first:
        joint = min(joint, <i32>leaf.joint)
        leaf -= 1
        row[leaf.taxon].edges += depth + leaf.depth - 2 * joint
        row[leaf.taxon].weight += 1


def sum_mean_edges(forest, tree_weights, i32 n, bint rooted, i64 unit, sums):
    """As `sum_edges`, where a taxon may have several leaves: the mean over them counts.

    The first column has its whole part, and a third the rest in steps of 1 / `unit`.
    A tree has under 2¹⁶ leaves.
    """
    cdef ForestView trees = forest_view(forest)
    cdef i64* weight = int64s(tree_weights)
    cdef i64* out = int64s(sums)
    cdef i64* pair
    cdef Arena arena = Arena()
    cdef i64 most = np.diff(forest.leaf_offset).max(initial=0) + 1, t, i, j, p, size
    cdef Leaf* leaves = <Leaf*>arena.take(most, sizeof(Leaf))
    cdef Sum* row = <Sum*>arena.take(n, sizeof(Sum))
    cdef i32* parent = arena.ints(2 * most)
    cdef i32* depth = arena.ints(2 * most)
    cdef i32* previous = arena.ints(most)  # a list through each taxon's leaves
    cdef i32* last = arena.ints(n)
    with nogil:
        for t in range(trees.k):
            describe(tree_at(&trees, t), rooted, leaves, parent, depth, previous)
            size = trees.leaf_offset[t + 1] - trees.leaf_offset[t] + rooted
            for i in range(n):
                last[i] = -1
            for p in range(size):
                previous[p], last[leaves[p].taxon] = last[leaves[p].taxon], <i32>p
            for i in range(n):
                p = last[i]
                if p < 0:
                    continue
                memset(row, 0, n * sizeof(Sum))
                while p >= 0:
                    add_paths(leaves + p, leaves, leaves + size, row)
                    p = previous[p]
                for j in range(i):
                    if row[j].weight:
                        pair = out + 3 * (i * (i - 1) // 2 + j)
                        p = row[j].edges % row[j].weight * unit // row[j].weight
                        pair[0] += weight[t] * (row[j].edges // row[j].weight)
                        pair[1] += weight[t]
                        pair[2] += weight[t] * p


def borrow_row(distances, i64 i, nearest):
    """Row i of a square matrix, with guesses for its NaNs where one taxon meets both.

    The first such taxon in `nearest` bounds the distance by the triangle inequality,
    and the guess is halfway between the bounds. The cost is O(n²) at worst.
    """
    result = np.array(distances[i])
    cdef double* row = doubles(result)
    cdef double* d = doubles(distances)
    cdef i32* near = int32s(nearest)
    cdef i64 n = len(distances), count = len(nearest), j, k
    with nogil:
        for j in range(n):
            for k in range(count if isnan(row[j]) else 0):
                if not isnan(d[j * n + near[k]]):
                    row[j] = max(d[j * n + near[k]], d[i * n + near[k]])
                    break
    return result
