"""Scoring a tree against trees that hold only some of its taxa."""

import numpy as np

cimport cython
from libc.stdlib cimport qsort

from consensus.algorithms._ancestors cimport Ancestors, climb
from consensus.algorithms._compatible cimport CONFLICTS, OCCURS, Comparer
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

    cdef Arena arena
    cdef Ancestors ancestors
    cdef i32* rank  # in the reference, per taxon
    cdef i32* present  # the tree's ranks, rising
    cdef i32* number  # per rank
    cdef i32* open_node
    cdef i32* open_start
    cdef i32* lowest
    cdef i32* beyond
    cdef TreeView cut

    def __cinit__(self, reference):
        cdef TreeView view = tree_view(reference)
        self.arena = Arena()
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
        for p in range(view.n):
            self.rank[view.leaves[p]] = p

    cdef void restrict_to(self, TreeView tree) noexcept nogil:
        cdef i32 s = tree.n, i, m = 0, depth = 0, joint, first
        cdef i64 unused = 0
        for i in range(s):
            self.present[i] = self.rank[tree.leaves[i]]
        qsort(self.present, s, sizeof(i32), rising)
        for i in range(s):
            self.number[self.present[i]] = i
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
    cdef TreeView a = blank(arena, n), b, cut
    cdef i32* renumbered = arena.ints(n)
    cdef i32* origin = arena.ints(n)
    cdef i32* twin = arena.ints(n)
    cdef u8* relation = <u8*>arena.take(n + 1, 1) + 1
    result = np.zeros((3, nodes), np.int64)
    cdef i64* sums = int64s(result)
    cdef i64* weight = int64s(tree_weights)
    cdef i64 j, amount
    cdef i32 i, u, row, pivot, size
    with nogil:
        for j in range(trees.k):
            b = tree_at(&trees, j)
            restriction.restrict_to(b)
            cut = restriction.cut
            for i in range(b.n):
                renumbered[i] = restriction.number[restriction.rank[b.leaves[i]]]
            b.leaves = renumbered
            pivot = 0 if rooted else renumbered[0]
            for i in range(b.n):
                a.leaves[i] = (i + pivot) % b.n
            if rooted:
                for i in range(cut.m):
                    a.start[i], a.stop[i], origin[i] = cut.start[i], cut.stop[i], i
            else:
                reroot(cut, pivot, a.start, a.stop, origin)
            # Drop trivial splits; the two edges at a two-child root become twins.
            a.n, a.m = b.n, 0
            for i in range(cut.m):
                size = a.stop[i] - a.start[i]
                twin[i] = -1
                if size < 2 or size > b.n - (1 if rooted else 2):
                    continue
                u = a.m - 1
                if u < 0 or a.start[u] != a.start[i] or a.stop[u] != a.stop[i]:
                    a.start[a.m], a.stop[a.m] = a.start[i], a.stop[i]
                    a.m += 1
                twin[i] = a.m - 1
            comparer.index(a)
            comparer.relate(b, False, relation)
            for i in range(cut.m):
                u = twin[i]
                for row in range(3 if u >= 0 else 0):
                    if row == 2 or relation[u] == (CONFLICTS if row else OCCURS):
                        amount = weight[j]
                        sums[row * nodes + restriction.lowest[origin[i]]] += amount
                        sums[row * nodes + restriction.beyond[origin[i]]] -= amount
        for row in range(3):
            for u in range(nodes - 1):
                i = restriction.ancestors.node[u].parent
                sums[row * nodes + i] += sums[row * nodes + u]
    return result[:, : nodes - 1]
