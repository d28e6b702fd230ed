"""A quick look at whether clusters can be compatible with a tree.

Let u be the lowest node over a leaf of the cluster that is larger than the cluster. It is
compatible exactly when it is a union of u's children. If u has two, that is settled
without reading the cluster, and otherwise a conflict mostly shows after a few leaves.
"""

import numpy as np

cimport cython

from consensus.algorithms.clusters._ancestors cimport Ancestors, Step
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    flags,
    forest_view,
    i32,
    i64,
    tree_at,
    tree_view,
    u8,
)

cdef enum:
    PATIENCE = 8  # steps per leaf of a tree, which keeps its cost within O(n log n)


@cython.final
cdef class Fitter:
    cdef Arena arena
    cdef TreeView a
    cdef Ancestors ancestors
    cdef i32* position  # in A, per taxon
    cdef i32* children  # their number, per node of A
    cdef i32* rank  # in B, per taxon
    cdef i64* seen_for  # per position in A, the last cluster that was found to hold it
    cdef bint ranked
    cdef i64 budget

    def __cinit__(self, tree):
        cdef i32 v
        self.a = tree_view(tree)
        self.arena, self.ancestors = Arena(), Ancestors(self.a.n)
        self.ancestors.prepare(self.a, NULL)
        self.position, self.rank = self.arena.ints(self.a.n), self.arena.ints(self.a.n)
        self.children = self.arena.ints(self.a.m + 1)
        self.seen_for = <i64*>self.arena.take(self.a.n, sizeof(i64))
        for v in range(self.a.m + 1):
            self.children[v] = 0
        for v in range(self.a.n + self.a.m):
            self.children[self.ancestors.parent[v] - self.a.n] += 1
        for v in range(self.a.n):
            self.position[self.a.leaves[v]] = v
            self.seen_for[v] = -1

    cdef inline i32 top(self, i32 q, i32 size) noexcept nogil:
        """The highest cluster over position q with at most `size` leaves, or -1."""
        cdef Step* node = self.ancestors.node
        cdef i32 below = -1, v = self.ancestors.parent[q] - self.a.n, far
        while node[v].stop - node[v].start <= size:
            below, far = v, node[v].jump
            v = far if node[far].stop - node[far].start <= size else node[v].parent
        return below

    cdef bint may_fit(self, TreeView b, i32 x, i64 stamp) noexcept nogil:
        cdef Step* node = self.ancestors.node
        cdef i32 first = b.start[x], size = b.stop[x] - first, p, q, r
        q = self.position[b.leaves[first]]
        cdef i32 child = self.top(q, size)
        cdef i32 u = self.ancestors.parent[q if child < 0 else self.a.n + child] - self.a.n
        if self.children[u] == 2:
            return False
        if not self.ranked:
            self.ranked = True
            for p in range(b.n):
                self.rank[b.leaves[p]] = p
        for p in range(first, first + size):
            self.budget -= 1
            if self.budget < 0:
                return True
            q = self.position[b.leaves[p]]
            if not node[u].start <= q < node[u].stop:
                return False
            child = -1 if self.seen_for[q] == stamp else self.top(q, size)
            if child < 0:
                continue
            for r in range(node[child].start, node[child].stop):
                if not first <= self.rank[self.a.leaves[r]] < first + size:
                    return False
                self.seen_for[r] = stamp
                self.budget -= 1
        return True


def may_fit(tree, forest, asked):
    """The mask `asked`, without clusters that were seen to conflict with the tree.

    None of those that are asked about may be one of the tree's own.
    """
    result = np.array(asked, np.bool_)
    if len(tree) == 0:
        return result
    cdef Fitter fitter = Fitter(tree)
    cdef ForestView trees = forest_view(forest)
    cdef u8* fits = flags(result)
    cdef TreeView b
    cdef i64 j, i
    with nogil:
        for j in range(trees.k):
            b = tree_at(&trees, j)
            fitter.ranked, fitter.budget = False, <i64>PATIENCE * b.n
            for i in range(trees.offset[j], trees.offset[j + 1]):
                if fits[i]:
                    fits[i] = fitter.may_fit(b, <i32>(i - trees.offset[j]), i)
    return result
