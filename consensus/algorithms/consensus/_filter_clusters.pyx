"""For each cluster of A, the heaviest cluster of B that conflicts with it.

A cluster x of B conflicts with u exactly when x spans a *boundary* of u (a gap in B's
leaf order with one side in u) and does not contain u.

A is cut into centroid paths. Along one path, u only grows from its bottom leaf z, so
each gap is a boundary for one range of the path's nodes. The nodes above that gap
that lack z never contain u: their heaviest is found by one climb and applied to the
whole range. The nodes that hold z are ancestors of the two boundaries nearest to z:
two more climbs per u find those. A leaf is below O(log n) paths and a climb or a
range costs O(log n), which makes O(n log² n) on every shape. `_boundaries` is
tried first.
"""

import numpy as np

cimport cython

from consensus.algorithms.clusters._ancestors cimport Ancestors, Step, climb
from consensus.algorithms.consensus._boundaries cimport Boundaries
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int64s,
    link,
    tree_at,
    tree_view,
)

cdef enum:
    NEVER = 0x7FFFFFFF
    PATIENCE = 40  # steps of the fast path that cost about as much as the sure way


@cython.final
cdef class Rivals:
    cdef Arena arena
    cdef TreeView a
    cdef Ancestors b
    cdef i32* path  # the clusters of A, path after path, each from the bottom up
    cdef i32* path_offset
    cdef i32 paths
    cdef i32* position  # in B, per taxon
    cdef i32* place  # in B, per position in A
    cdef i32* joins  # per position in B: when along the path the leaf joins u
    cdef i64* ranges  # a segment tree over one path

    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.b = Ancestors(n)
        self.path = self.arena.ints(n)
        self.path_offset = self.arena.ints(n + 1)
        self.position = self.arena.ints(n)
        self.place = self.arena.ints(n)
        self.joins = self.arena.ints(n + 2) + 1
        self.ranges = <i64*>self.arena.take(2 * n, sizeof(i64))

    cdef void decompose(self, TreeView a) noexcept nogil:
        """Cut A into centroid paths."""
        cdef i32* parent = self.b.parent
        cdef i32* heavy = self.place
        cdef i32 n = a.n, u, v, up, filled = 0
        self.a = a
        link(a, parent, self.position, heavy)
        for u in range(a.m):
            heavy[u] = -1
        for u in range(a.m):
            up = parent[n + u] - n
            if up < a.m:
                v = heavy[up]
                if v < 0 or a.stop[u] - a.start[u] > a.stop[v] - a.start[v]:
                    heavy[up] = u
        self.paths = self.path_offset[0] = 0
        for u in range(a.m):
            if heavy[u] >= 0:
                continue
            v = u
            while True:
                self.path[filled] = v
                filled += 1
                up = parent[n + v] - n
                if up == a.m or heavy[up] != v:
                    break
                v = up
            self.paths += 1
            self.path_offset[self.paths] = filled
        for u in range(-1, n + 1):
            self.joins[u] = NEVER

    cdef void against(self, TreeView b, i64* weight, i64* heaviest) noexcept nogil:
        """Raise `heaviest[u]` to the weight of each cluster of B in conflict with u."""
        cdef i32 p, first
        self.b.prepare(b, weight)
        for p in range(b.n):
            self.position[b.leaves[p]] = p
        for p in range(b.n):
            self.place[p] = self.position[self.a.leaves[p]]
        for p in range(self.paths):
            first = self.path_offset[p]
            self.walk(self.path + first, self.path_offset[p + 1] - first, heaviest)

    cdef void walk(self, i32* path, i32 length, i64* heaviest) noexcept nogil:
        cdef Step* node = self.b.node
        cdef i32* gap = self.b.gap
        cdef i32* joins = self.joins
        cdef i32* place = self.place
        cdef i64* ranges = self.ranges
        cdef i32 first = self.a.start[path[0]], last = first
        cdef i32 z = place[first], low = z, high = z, left = z, right = z + 1
        cdef i32 t, u, p, q
        cdef i64 best
        for t in range(length):
            u = path[t]
            while first > self.a.start[u]:
                first -= 1
                q = place[first]
                joins[q] = t
                low = min(low, q)
                high = max(high, q)
            while last < self.a.stop[u]:
                q = place[last]
                last += 1
                joins[q] = t
                low = min(low, q)
                high = max(high, q)
            while joins[left - 1] != NEVER:
                left -= 1
            while joins[right] != NEVER:
                right += 1
            best = 0
            climb(node, gap[left], low, high, &best)
            climb(node, gap[right], low, high, &best)
            ranges[t] = 0
            ranges[length + t] = best
        for p in range(first, last):
            q = place[p]
            if joins[q - 1] > joins[q]:
                self.boundary(gap[q], z, joins[q], joins[q - 1], length)
            if joins[q + 1] > joins[q]:
                self.boundary(gap[q + 1], z, joins[q], joins[q + 1], length)
        for t in range(2, 2 * length):
            ranges[t] = max(ranges[t], ranges[t >> 1])
        for t in range(length):
            heaviest[path[t]] = max(heaviest[path[t]], ranges[length + t])
        for p in range(first, last):
            joins[place[p]] = NEVER

    cdef inline void boundary(
        self, i32 above, i32 z, i32 since, i32 until, i32 length
    ) noexcept nogil:
        """Apply the nodes over a gap that lack z to the steps since .. until - 1."""
        cdef i64 best = 0
        climb(self.b.node, above, z, z, &best)
        if best == 0:
            return
        since += length
        until = min(until, length) + length
        while since < until:
            self.ranges[since] = max(self.ranges[since], best)
            self.ranges[until - 1] = max(self.ranges[until - 1], best)
            since = (since + 1) >> 1
            until >>= 1


cdef heaviest_among(TreeView a, ForestView trees, cluster_weights, i64 patience):
    """Try the fast path for `patience` steps per leaf, until it mostly fails."""
    cdef Boundaries boundaries = Boundaries(a.n)
    cdef Rivals rivals = Rivals(a.n)
    result = np.zeros(a.m, np.int64)
    cdef i64* heaviest = int64s(result)
    cdef i64* weights = int64s(cluster_weights)
    cdef i64* weight
    cdef i64 j, failures = 0
    cdef TreeView b
    with nogil:
        if patience:
            boundaries.prepare(a)
        for j in range(trees.k if a.m else 0):
            b = tree_at(&trees, j)
            weight = weights + trees.offset[j]
            if b.m == 0:
                continue
            if patience and failures < 4 + j // 2:
                if boundaries.against(b, weight, heaviest, patience * a.n):
                    continue
            if failures == 0:
                rivals.decompose(a)
            failures += 1
            rivals.against(b, weight, heaviest)
    return result


def heaviest_conflict(tree_a, tree_b, weight_b, i64 patience=PATIENCE):
    """For each cluster of A, the highest weight of a conflicting one in B, or 0."""
    cdef TreeView a = tree_view(tree_a), b = tree_view(tree_b)
    cdef i64[2] leaf_offset = [0, b.n]
    cdef i64[2] offset = [0, b.m]
    cdef ForestView one = ForestView(
        1, b.leaves, &leaf_offset[0], b.start, b.stop, &offset[0]
    )
    # The fast path reads all of A's gaps, which does not pay when A has few clusters.
    return heaviest_among(a, one, weight_b, patience if 4 * a.m >= b.m else 0)


def heaviest_conflict_in_forest(tree, forest, cluster_weights):
    """The same, over all trees of a forest."""
    return heaviest_among(tree_view(tree), forest_view(forest), cluster_weights, PATIENCE)
