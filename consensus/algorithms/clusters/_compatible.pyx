"""The paper's linear-time subroutines: Day's test, One-Way_Compatible, Merge_Trees."""

import numpy as np

cimport cython
from libc.string cimport memset

from consensus.trees._arrays cimport (
    ForestView,
    flags,
    forest_view,
    i64,
    int32s,
    int64s,
    link,
    tree_at,
    tree_view,
)


@cython.final
cdef class Comparer:
    """Compares an indexed tree A with other trees on the same taxa, each in O(n)."""

    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.rank = self.arena.ints(n)
        self.by_start = self.arena.ints(n + 1)
        self.by_stop = self.arena.ints(n + 1)
        self.parent = self.arena.ints(2 * n + 1)
        self.size = self.arena.ints(2 * n + 1)
        self.least = self.arena.ints(2 * n + 1)
        self.begin = self.arena.ints(2 * n + 1)
        self.position = self.arena.ints(n)
        self.gap_start = self.arena.ints(n + 1)
        self.gap_stop = self.arena.ints(n + 1)
        self.low = self.arena.ints(n)
        self.high = self.arena.ints(n)
        for i in range(3):
            self.scratch[i] = self.arena.ints(2 * n + 1)

    cdef void rank_leaves(self, TreeView a) noexcept nogil:
        """All of `index` that One-Way_Compatible and Merge_Trees need."""
        cdef i32 p
        self.a = a
        for p in range(a.n):
            self.rank[a.leaves[p]] = p

    cdef void index(self, TreeView a) noexcept nogil:
        """Day's table. A last child is filed under its start, any other cluster
        under its stop; no two clusters share a slot."""
        cdef i32 p, v
        self.rank_leaves(a)
        for p in range(a.n + 1):
            self.by_start[p] = -1
            self.by_stop[p] = -1
        for v in range(a.m):
            self.by_stop[a.stop[v]] = v
        for v in range(a.m - 1, -1, -1):
            # A child that starts where a last child does is not itself a last child.
            p = a.start[v] if self.by_stop[a.stop[v]] != v else a.n
            self.by_start[p] = v

    cdef void spans(self, TreeView tree, i32* value) noexcept nogil:
        """The lowest and highest `value[taxon]` in each cluster."""
        cdef i32* skip = self.scratch[0]
        cdef i32* low_at = self.scratch[1]
        cdef i32* high_at = self.scratch[2]
        cdef i32 p, v, first, last, low, high
        for p in range(tree.n):
            skip[p] = p + 1
            low_at[p] = high_at[p] = value[tree.leaves[p]]
        for v in range(tree.m):
            first = tree.start[v]
            last = tree.stop[v]
            low = low_at[first]
            high = high_at[first]
            p = skip[first]
            while p < last:
                low = min(low, low_at[p])
                high = max(high, high_at[p])
                p = skip[p]
            skip[first] = last
            self.low[v] = low_at[first] = low
            self.high[v] = high_at[first] = high

    cdef void day(self, TreeView b, i32* found) noexcept nogil:
        """For each cluster of B, the equal cluster of A, or -1."""
        cdef i32 v, u, w, first, last
        cdef bint run
        if self.a.m == 0:
            for v in range(b.m):
                found[v] = -1
            return
        self.spans(b, self.rank)
        for v in range(b.m):
            first = self.low[v]
            last = self.high[v] + 1
            run = last - first == b.stop[v] - b.start[v]
            u = self.by_stop[last]
            w = self.by_start[first]
            # Masks in place of branches, which the processor could not predict here.
            u |= <i32>(run & (self.a.start[max(u, 0)] == first)) - 1
            w |= <i32>(run & (self.a.stop[max(w, 0)] == last)) - 1
            found[v] = max(u, w)

    cdef void arrange(self, TreeView b) noexcept nogil:
        """Sort every node's children in B by their smallest rank in A.

        Sets `begin` per node, `position` per taxon, and for the gap before each
        position the interval of the lowest node that spans it.
        """
        cdef i32* top = self.scratch[0]
        cdef i32* filled = self.scratch[1]
        cdef i32* parent = self.parent
        cdef i32* size = self.size
        cdef i32* least = self.least
        cdef i32* begin = self.begin
        cdef i32 n = b.n, root = b.n + b.m, v, above, p
        link(b, parent, top, filled)
        for v in range(n):
            size[v] = 1
            least[v] = self.rank[b.leaves[v]]
        for v in range(b.m):
            size[n + v] = b.stop[v] - b.start[v]
        size[root] = n
        for v in range(n, root + 1):
            least[v] = n
            filled[v] = size[v]
        for v in range(root):
            least[parent[v]] = min(least[parent[v]], least[v])
            top[least[v]] = v
            begin[v] = 0
        # Each child but a first one is the top node for exactly one rank.
        for p in range(n - 1, 0, -1):
            v = top[p]
            filled[parent[v]] -= size[v]
            begin[v] = filled[parent[v]]
        begin[root] = 0
        for v in range(root - 1, -1, -1):
            begin[v] += begin[parent[v]]
        for v in range(n):
            self.position[b.leaves[v]] = begin[v]
        for p in range(1, n):
            v = top[p]
            above = parent[v]
            self.gap_start[begin[v]] = begin[above]
            self.gap_stop[begin[v]] = begin[above] + size[above]
        self.gap_stop[0] = n
        self.gap_start[n] = 0

    cdef void one_way_compatible(self, TreeView b, u8* fits) noexcept nogil:
        """Which clusters of A are compatible with B.

        Those are consecutive in the arranged B, and the nodes that span the gaps at
        their two ends contain them.
        """
        cdef i32 u, first, last
        self.arrange(b)
        self.spans(self.a, self.position)
        for u in range(self.a.m):
            first = self.low[u]
            last = self.high[u] + 1
            fits[u] = (
                (last - first == self.a.stop[u] - self.a.start[u])
                & (self.gap_stop[first] >= last)
                & (self.gap_start[last] <= first)
            )

    cdef void relate(self, TreeView b, bint resolved, u8* relation) noexcept nogil:
        """CONFLICTS, FITS or OCCURS for each cluster of A; `relation[-1]` is spoilt.

        A resolved B conflicts with every cluster that it lacks, and needs Day's table.
        """
        cdef i32* found = self.least
        cdef i32* stop_from = self.scratch[0]
        cdef i32* start_until = self.scratch[1]
        cdef i32 v, first, last
        if resolved:
            memset(relation, CONFLICTS, self.a.m)
            self.day(b, found)
            for v in range(b.m):
                relation[found[v]] = OCCURS
            return
        self.one_way_compatible(b, relation)
        # Day's test on the arranged B, where A's intervals are known already. A cluster
        # is the last in postorder to start where it does, or the last to stop there.
        memset(stop_from, 0xFF, (b.n + 1) * sizeof(i32))
        memset(start_until, 0xFF, (b.n + 1) * sizeof(i32))
        for v in range(b.n, b.n + b.m):
            first, last = self.begin[v], self.begin[v] + self.size[v]
            stop_from[first], start_until[last] = last, first
        for v in range(self.a.m):
            first, last = self.low[v], self.high[v] + 1
            relation[v] <<= (stop_from[first] == last) | (start_until[last] == first)

    cdef void merge_trees(
        self, TreeView b, u8* fits, TreeView* out, i32* from_a, i32* from_b
    ) noexcept nogil:
        """B with the fitting clusters of A, straight after one_way_compatible(b).

        All are intervals of the arranged B. They are bucketed by stop, and the two
        lists of a bucket are merged by size. `from_a` and `from_b` give each new
        cluster's index in A and B, or -1.
        """
        cdef i32* head_a = self.gap_start
        cdef i32* head_b = self.gap_stop
        cdef i32* next_a = self.scratch[0]
        cdef i32* next_b = self.scratch[1]
        cdef i32 n = b.n, m = 0, p, u, v, start_a, start_b, first
        for p in range(n):
            out.leaves[self.position[p]] = p
        for p in range(n + 1):
            head_a[p] = -1
            head_b[p] = -1
        for u in range(self.a.m - 1, -1, -1):
            p = (self.high[u] + 1) * (fits[u] != 0)
            next_a[u] = head_a[p]
            head_a[p] = u
        for v in range(b.m - 1, -1, -1):
            p = self.begin[n + v] + self.size[n + v]
            next_b[v] = head_b[p]
            head_b[p] = v
        for p in range(2, n + 1):
            u = head_a[p]
            v = head_b[p]
            while u >= 0 or v >= 0:
                start_a = self.low[u] if u >= 0 else -1
                start_b = self.begin[n + v] if v >= 0 else -1
                first = max(start_a, start_b)
                out.start[m] = first
                out.stop[m] = p
                from_a[m] = from_b[m] = -1
                if start_a == first:
                    from_a[m] = u
                    u = next_a[u]
                if start_b == first:
                    from_b[m] = v
                    v = next_b[v]
                m += 1
        out.n = n
        out.m = m


def day(reference, forest):
    """For each cluster of the forest, its index in the reference tree, or -1."""
    cdef TreeView a = tree_view(reference)
    cdef ForestView trees = forest_view(forest)
    cdef Comparer comparer = Comparer(a.n)
    result = np.empty(len(forest.start), np.int32)
    cdef i32* found = int32s(result)
    cdef i64 j
    with nogil:
        comparer.index(a)
        for j in range(trees.k):
            comparer.day(tree_at(&trees, j), found + trees.offset[j])
    return result


def compatible(tree_a, tree_b):
    """Whether each cluster of A is compatible with B."""
    cdef TreeView a = tree_view(tree_a), b = tree_view(tree_b)
    cdef Comparer comparer = Comparer(a.n)
    result = np.empty(a.m, np.bool_)
    cdef u8* fits = flags(result)
    with nogil:
        comparer.index(a)
        comparer.one_way_compatible(b, fits)
    return result


def merge(tree_a, tree_b):
    """(leaves, start, stop, from_a, from_b) of B with A's compatible clusters."""
    cdef TreeView a = tree_view(tree_a), b = tree_view(tree_b)
    cdef Comparer comparer = Comparer(a.n)
    cdef u8* fits = <u8*>comparer.arena.take(a.m, 1)
    leaves = np.empty(a.n, np.int32)
    rows = np.empty((4, a.m + b.m), np.int32)
    cdef i32* cells = int32s(rows)
    cdef i64 width = a.m + b.m
    cdef TreeView out = TreeView(0, 0, int32s(leaves), cells, cells + width)
    with nogil:
        comparer.index(a)
        comparer.one_way_compatible(b, fits)
        comparer.merge_trees(b, fits, &out, cells + 2 * width, cells + 3 * width)
    return leaves, *rows[:, :out.m]


def spans(tree, value):
    """The lowest and the highest `value[taxon]` in each cluster, as two rows."""
    cdef TreeView view = tree_view(tree)
    cdef Comparer comparer = Comparer(view.n)
    result = np.empty((2, view.m), np.int32)
    cdef i32* cells = int32s(result)
    comparer.spans(view, int32s(value))
    for v in range(view.m):
        cells[v] = comparer.low[v]
        cells[view.m + v] = comparer.high[v]
    return result


def tally(tree, forest, tree_weights, i32 resolved):
    """K and Q for each cluster of the tree, as two rows, in O(kn).

    `resolved` is the number of clusters in a fully resolved tree.
    """
    cdef TreeView a = tree_view(tree), b
    cdef ForestView trees = forest_view(forest)
    cdef Comparer comparer = Comparer(a.n)
    cdef u8* relation = <u8*>comparer.arena.take(a.m + 1, 1) + 1
    result = np.zeros((2, a.m), np.int64)
    cdef i64* count = int64s(result)
    cdef i64* conflict = count + a.m
    cdef i64* weights = int64s(tree_weights)
    cdef i64 j, weight
    cdef i32 u
    with nogil:
        comparer.index(a)
        for j in range(trees.k if a.m else 0):
            b = tree_at(&trees, j)
            weight = weights[j]
            if weight == 0:
                continue
            comparer.relate(b, b.m == resolved, relation)
            for u in range(a.m):
                count[u] += weight & -<i64>(relation[u] == OCCURS)
                conflict[u] += weight & -<i64>(relation[u] == CONFLICTS)
    return result
