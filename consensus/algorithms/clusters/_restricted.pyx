"""Scoring a tree against trees that hold only some of its taxa."""

import numpy as np

cimport cython
from libc.stdlib cimport qsort

from consensus.algorithms.clusters._ancestors cimport Ancestors, climb
from consensus.algorithms.clusters._compatible cimport CONFLICTS, OCCURS, Comparer
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int64s,
    reroot,
    tree_at,
    tree_view,
    u8,
)


cdef int rising(const void* a, const void* b) noexcept nogil:
    return (<const i32*>a)[0] - (<const i32*>b)[0]


cdef TreeView blank(Arena arena, i32 n) except *:
    return TreeView(0, 0, arena.ints(n), arena.ints(n), arena.ints(n))


@cython.final
cdef class Restriction:
    """The reference cut down to one tree's s taxa, in O(s log n).

    Each cluster that is left stands for a path of the reference: from `lowest` up to
    `beyond`, which is left out. Taxa are renumbered 0 .. s-1 in the reference's order.
    """

    def __cinit__(self, reference):
        cdef TreeView view = tree_view(reference)
        self.arena, self.n = Arena(), view.n
        self.ancestors = Ancestors(view.n)
        self.ancestors.prepare(view, NULL)
        self.rank = self.arena.ints(view.n)
        self.present = self.arena.ints(view.n)
        self.number = self.arena.ints(view.n)
        self.open_node = self.arena.ints(view.n)
        self.open_start = self.arena.ints(view.n)
        self.lowest = self.arena.ints(view.n)
        self.beyond = self.arena.ints(view.n)
        self.cut = blank(self.arena, view.n)
        self.other.leaves = self.arena.ints(view.n)
        self.hung = blank(self.arena, view.n)
        self.origin = self.arena.ints(view.n)
        self.twin = self.arena.ints(view.n)
        for p in range(view.n):
            self.rank[view.leaves[p]] = self.cut.leaves[p] = p

    cdef void sort_ranks(self, TreeView tree) noexcept nogil:
        cdef i32 i, s = 0
        if tree.n < self.n // 64:
            for i in range(tree.n):
                self.present[i] = self.rank[tree.leaves[i]]
            qsort(self.present, tree.n, sizeof(i32), rising)
            return
        # With this many taxa, a sweep over all ranks is quicker.
        for i in range(self.n):
            self.number[i] = 0
        for i in range(tree.n):
            self.number[self.rank[tree.leaves[i]]] = 1
        for i in range(self.n):
            self.present[s] = i
            s += self.number[i]

    cdef void restrict_to(self, TreeView tree) noexcept nogil:
        cdef i32 s = tree.n, i, m = 0, depth = 0, joint, first
        cdef i64 unused = 0
        self.sort_ranks(tree)
        for i in range(s):
            self.number[self.present[i]] = i
        self.other = TreeView(s, tree.m, self.other.leaves, tree.start, tree.stop)
        for i in range(s):
            self.other.leaves[i] = self.number[self.rank[tree.leaves[i]]]
        # Nodes are numbered in postorder, so the higher of two ancestors is the larger.
        for i in range(1, s + 1):
            joint = 0x7FFFFFFF
            if i < s:
                joint = climb(
                    self.ancestors.node,
                    self.ancestors.gap[self.present[i]],
                    self.present[i - 1],
                    self.present[i],
                    &unused,
                )
            first = i - 1
            while depth and self.open_node[depth - 1] < joint:
                depth -= 1
                first = self.open_start[depth]
                if i - first < s:
                    self.cut.start[m] = first
                    self.cut.stop[m] = i
                    self.lowest[m] = self.open_node[depth]
                    self.beyond[m] = joint
                    if depth:
                        self.beyond[m] = min(joint, self.open_node[depth - 1])
                    m += 1
            if depth == 0 or self.open_node[depth - 1] != joint:
                self.open_node[depth] = joint
                self.open_start[depth] = first
                depth += 1
        self.cut.n = s
        self.cut.m = m

    cdef void hang(self, bint rooted) noexcept nogil:
        """The cut in the tree's own form: if unrooted, hung from the tree's first leaf."""
        cdef TreeView cut = self.cut
        cdef TreeView* a = &self.hung
        cdef i32 i, u, size, pivot = 0 if rooted or cut.n == 0 else self.other.leaves[0]
        for i in range(cut.n):
            a.leaves[i] = i + pivot - (cut.n if i + pivot >= cut.n else 0)
        if rooted:
            for i in range(cut.m):
                a.start[i], a.stop[i], self.origin[i] = cut.start[i], cut.stop[i], i
        else:
            reroot(cut, pivot, a.start, a.stop, self.origin)
        # Drop trivial splits; the two edges at a two-child root become twins.
        a.n, a.m = cut.n, 0
        for i in range(cut.m):
            size = a.stop[i] - a.start[i]
            self.twin[i] = -1
            if size < 2 or size > cut.n - (1 if rooted else 2):
                continue
            u = a.m - 1
            if u < 0 or a.start[u] != a.start[i] or a.stop[u] != a.stop[i]:
                a.start[a.m], a.stop[a.m] = a.start[i], a.stop[i]
                a.m += 1
            self.twin[i] = a.m - 1


def tally_restricted(reference, forest, tree_weights, bint rooted):
    """Rows of count, conflict and informative weight for the reference's clusters.

    An unrooted tree of the forest must hang from its first leaf. Sums over paths are
    kept as differences, so a tree of s taxa costs O(s log n), whatever n is.
    """
    cdef ForestView trees = forest_view(forest)
    cdef Restriction restriction = Restriction(reference)
    cdef i32 n = len(reference.leaves), nodes = len(reference.start) + 1
    cdef Comparer comparer = Comparer(n)
    cdef Arena arena = Arena()
    cdef u8* relation = <u8*>arena.take(n + 1, 1) + 1
    result = np.zeros((3, nodes), np.int64)
    cdef i64* sums = int64s(result)
    cdef i64* weight = int64s(tree_weights)
    cdef i64 j
    cdef i32 i, u, v, row
    with nogil:
        for j in range(trees.k):
            restriction.restrict_to(tree_at(&trees, j))
            restriction.hang(rooted)
            comparer.index(restriction.hung)
            comparer.relate(restriction.other, False, relation)
            for i in range(restriction.cut.m):
                u, v = restriction.twin[i], restriction.origin[i]
                for row in range(3 if u >= 0 else 0):
                    if row == 2 or relation[u] == (CONFLICTS if row else OCCURS):
                        sums[row * nodes + restriction.lowest[v]] += weight[j]
                        sums[row * nodes + restriction.beyond[v]] -= weight[j]
        for row in range(3):
            for u in range(nodes - 1):
                i = restriction.ancestors.node[u].parent
                sums[row * nodes + i] += sums[row * nodes + u]
    return result[:, : nodes - 1]


def compare_each(reference, forest, bint rooted):
    """Two rows: how many of each tree's clusters the restricted reference holds, and
    how many it contradicts. A tree of s taxa costs O(s log n)."""
    cdef ForestView trees = forest_view(forest)
    cdef Restriction restriction = Restriction(reference)
    cdef i32 n = len(reference.leaves), v
    cdef Comparer comparer = Comparer(n)
    cdef u8* relation = <u8*>comparer.arena.take(n + 1, 1) + 1
    result = np.zeros((2, trees.k), np.int64)
    cdef i64* counts = int64s(result)
    cdef i64 j
    cdef TreeView hung
    with nogil:
        for j in range(trees.k):
            restriction.restrict_to(tree_at(&trees, j))
            restriction.hang(rooted)
            hung = restriction.hung
            comparer.index(restriction.other)
            comparer.relate(hung, hung.m == hung.n - 3 + rooted, relation)
            for v in range(restriction.other.m):
                counts[j] += relation[v] == OCCURS
                counts[trees.k + j] += relation[v] == CONFLICTS
    return result
