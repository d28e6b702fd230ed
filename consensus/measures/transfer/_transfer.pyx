"""Transfer distances from the splits of one tree to each tree of a forest.

The clusters that both trees hold cut them into regions with the same *units*: leaves
and shared clusters. No branch outside a split's region is closer to it than the region's
own, so each region is solved alone, with its units as weighted leaves. There the
measured tree's clusters are marked from small to large along its heavy paths, as in
Truszkowski, Gascuel and Swenson (2019), and a balanced tree over the other's heavy paths
keeps the distances. A region of r units costs O(r log² r), and the rest of a tree O(n).
"""

import numpy as np

cimport cython

from consensus.algorithms.clusters._compatible cimport Comparer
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
    u8,
)

cdef enum:
    FAR = 1 << 30


@cython.final
cdef class Regions:
    """A tree cut at some clusters, with each region's units in a row of slots.

    The widest child comes first, so a heavy path begins at each slot p, and its highest
    node covers the slots up to `end[p]`. Its light subtrees begin at p + 1, at
    `end[p + 1]`, and so on. Nodes are numbered as by `link`.
    """

    cdef Arena arena
    cdef TreeView tree
    # Per node.
    cdef u8* cut
    cdef i32* parent
    cdef i32* width  # the units below it in its own region
    cdef i32* first  # the slot of the first of those
    cdef i32* heavy  # its widest uncut child, or -1
    cdef i32* filled
    # Per slot.
    cdef i32* unit
    cdef i32* end
    cdef i32* closes  # the node whose last child is the light subtree here, or -1

    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.cut = <u8*>self.arena.take(2 * n + 1, 1)
        self.parent = self.arena.ints(2 * n + 1)
        self.width = self.arena.ints(2 * n + 1)
        self.heavy = self.arena.ints(2 * n + 1)
        self.first = self.arena.ints(2 * n + 1)
        self.filled = self.arena.ints(2 * n + 1)
        self.unit = self.arena.ints(2 * n + 1)
        self.end = self.arena.ints(2 * n + 1)
        self.closes = self.arena.ints(2 * n + 1)

    cdef void take(self, TreeView tree) noexcept nogil:
        """Begin with a tree that is cut at its leaves and its root."""
        cdef i32 v
        self.tree = tree
        link(tree, self.parent, self.first, self.filled)
        for v in range(tree.n):
            self.cut[v] = True
        self.cut[tree.n + tree.m] = True

    cdef inline i32 size(self, i32 v) noexcept nogil:
        v -= self.tree.n
        if v < 0:
            return 1
        return self.tree.n if v == self.tree.m else self.tree.stop[v] - self.tree.start[v]

    cdef void arrange(self) noexcept nogil:
        """Fill the slots, in O(n)."""
        cdef i32 n = self.tree.n, root = n + self.tree.m, used = 0, v, up
        for v in range(n, root + 1):
            self.width[v], self.heavy[v] = 0, -1
        for v in range(root):
            up = self.parent[v]
            if self.cut[v]:
                self.width[up] += 1
                continue
            self.width[up] += self.width[v]
            if self.heavy[up] < 0 or self.width[v] > self.width[self.heavy[up]]:
                self.heavy[up] = v
        for v in range(root, -1, -1):
            if v < root:
                self.place(v)
            if v >= n and self.cut[v]:
                self.first[v] = self.filled[v] = used
                used += self.width[v]
                self.end[self.first[v]] = used
            if v >= n and self.heavy[v] >= 0:
                self.filled[v] += self.width[self.heavy[v]]

    cdef inline void place(self, i32 v) noexcept nogil:
        """Give v its slots among those of its parent."""
        cdef i32 up = self.parent[v], p = self.first[up]
        if v != self.heavy[up]:
            p = self.filled[up]
            self.filled[up] += 1 if self.cut[v] else self.width[v]
        if p != self.first[up]:
            self.end[p] = self.filled[up]
            self.closes[p] = up if self.end[p] == self.first[up] + self.width[up] else -1
        if self.cut[v]:
            self.unit[p] = v
        else:
            self.first[v] = self.filled[v] = p


cdef struct Scores:
    # Of a stretch of a heavy path, with the light subtrees on it. A node's score is its
    # size less twice its marked taxa; those below the stretch are not yet counted.
    i32 marked
    i32 path_low
    i32 path_high
    i32 side_low
    i32 side_high


cdef struct Stretch:
    Scores now
    Scores unmarked
    i32 lower
    i32 upper
    i32 parent
    i32 hangs  # for a whole path, the size of the node that it closes, or 0; else -1


cdef inline Scores joined(Scores* lower, Scores* upper) noexcept nogil:
    return Scores(
        lower.marked + upper.marked,
        min(lower.path_low, upper.path_low - 2 * lower.marked),
        max(lower.path_high, upper.path_high - 2 * lower.marked),
        min(lower.side_low, upper.side_low),
        max(lower.side_high, upper.side_high),
    )


cdef inline Scores hung(Scores whole, i32 size) noexcept nogil:
    """A whole path as one step of the path above it. Half a polytomy has no score."""
    return Scores(
        whole.marked,
        size - 2 * whole.marked if size else FAR,
        size - 2 * whole.marked if size else -FAR,
        min(whole.path_low, whole.side_low),
        max(whole.path_high, whole.side_high),
    )


@cython.final
cdef class Scoreboard:
    """The lowest and highest score in one region, while its units are marked.

    Stretches form a binary tree whose leaves are the slots. Each path is halved by its
    number of units, so that every leaf is O(log r) deep.
    """

    cdef Arena arena
    cdef Stretch* stretch
    cdef i32* whole  # per slot, the stretch of all of its path
    cdef i32 used
    cdef Scores* total

    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.stretch = <Stretch*>self.arena.take(2 * n, sizeof(Stretch))
        self.whole = self.arena.ints(n)

    cdef void build(self, Regions regions, i32 top) noexcept nogil:
        """Set up for the region under `top` in O(r), with slots counted from its first."""
        cdef i32 base = regions.first[top], p, size, closed
        cdef Stretch* path = NULL
        self.used = regions.width[top]
        for p in range(self.used - 1, -1, -1):
            size = regions.size(regions.unit[base + p])
            self.stretch[p].now = Scores(0, size, size, FAR, -FAR)
            self.stretch[p].unmarked = self.stretch[p].now
            self.stretch[p].hangs = -1
            self.whole[p] = self.balance(p, regions.end + base, base)
            closed = regions.closes[base + p] if p else -1
            path = self.stretch + self.whole[p]
            path.hangs = regions.size(closed) if closed >= 0 else 0
            path.now = hung(path.now, path.hangs)
            path.unmarked = path.now
        path.parent = -1
        self.total = &path.now

    cdef i32 balance(self, i32 head, i32* end, i32 base) noexcept nogil:
        """Join the steps of a path, those last whose middles differ in the highest bit."""
        cdef i32[34] waiting, level
        cdef i32 depth = 0, last = head, middle = 2 * head + 1, p = head + 1, gap
        while True:
            gap = middle ^ (p + end[p] - base) if p < end[head] - base else FAR
            while depth and level[depth - 1] < gap:
                depth -= 1
                last = self.join(waiting[depth], last)
            if gap == FAR:
                return last
            waiting[depth], level[depth] = last, gap
            depth += 1
            last, middle, p = self.whole[p], middle ^ gap, end[p] - base

    cdef inline i32 join(self, i32 lower, i32 upper) noexcept nogil:
        cdef Stretch* both = self.stretch + self.used
        both.now = joined(&self.stretch[lower].now, &self.stretch[upper].now)
        both.unmarked = both.now
        both.lower, both.upper, both.hangs = lower, upper, -1
        self.stretch[lower].parent = self.stretch[upper].parent = self.used
        self.used += 1
        return self.used - 1

    cdef inline void mark(self, i32 slot, i32 size) noexcept nogil:
        cdef Stretch* stretch = self.stretch
        cdef Stretch* at = stretch + slot
        cdef Scores scores = Scores(size, -size, -size, FAR, -FAR)
        while True:
            at.now = hung(scores, at.hangs) if at.hangs >= 0 else scores
            if at.parent < 0:
                return
            at = stretch + at.parent
            scores = joined(&stretch[at.lower].now, &stretch[at.upper].now)

    cdef inline void clear(self, i32 slot) noexcept nogil:
        """Scores are right again once every marked slot is cleared."""
        while slot >= 0 and self.stretch[slot].now.marked:
            self.stretch[slot].now = self.stretch[slot].unmarked
            slot = self.stretch[slot].parent


@cython.final
cdef class Transfer:
    cdef Arena arena
    cdef Comparer comparer
    cdef Regions ours, theirs
    cdef Scoreboard board
    cdef i32 taxa  # with the root of a rooted set
    cdef i32* found
    cdef i32* slot  # per node of ours that is a unit, where it is on the board
    cdef i64* sums

    def __cinit__(self, i32 n, bint rooted):
        self.arena, self.comparer, self.board = Arena(), Comparer(n), Scoreboard(n)
        self.ours, self.theirs = Regions(n), Regions(n)
        self.taxa = n + rooted
        self.found = self.arena.ints(n + 1)
        self.slot = self.arena.ints(2 * n + 1)

    cdef void add_tree(self, TreeView tree, i64 weight) noexcept nogil:
        cdef i32 n = tree.n, v, top
        self.theirs.take(tree)
        self.comparer.day(tree, self.found)
        self.found[tree.m] = self.ours.tree.m
        for v in range(self.ours.tree.m):
            self.ours.cut[n + v] = False
        for v in range(tree.m):
            self.theirs.cut[n + v] = self.found[v] >= 0
            if self.found[v] >= 0:
                self.ours.cut[n + self.found[v]] = True
        self.ours.arrange()
        self.theirs.arrange()
        for v in range(tree.m + 1):
            top = n + self.found[v]
            if top >= n and self.ours.heavy[top] >= 0:
                self.set_board(n + v)
                self.add_region(top, weight)

    cdef void set_board(self, i32 top) noexcept nogil:
        cdef TreeView tree = self.theirs.tree
        cdef i32 p, v
        self.board.build(self.theirs, top)
        for p in range(self.theirs.width[top]):
            v = self.theirs.unit[self.theirs.first[top] + p]
            if v < tree.n:
                self.slot[self.comparer.rank[tree.leaves[v]]] = p
            else:
                self.slot[tree.n + self.found[v - tree.n]] = p

    cdef void add_region(self, i32 top, i64 weight) noexcept nogil:
        cdef i32* unit = self.ours.unit
        cdef i32* end = self.ours.end
        cdef i32 head, p, marked
        for head in range(self.ours.first[top], end[self.ours.first[top]]):
            marked, p = head, head + 1
            while p < end[head] and self.ours.closes[p] != top:
                while marked < end[p]:
                    self.board.mark(self.slot[unit[marked]], self.ours.size(unit[marked]))
                    marked += 1
                if self.ours.closes[p] >= 0:
                    self.add_distance(self.ours.closes[p] - self.ours.tree.n, weight)
                p = end[p]
            for p in range(head, marked):
                self.board.clear(self.slot[unit[p]])

    cdef inline void add_distance(self, i32 cluster, i64 weight) noexcept nogil:
        """The marked taxa are the cluster. It may become a node, or all but a node."""
        cdef Scores* total = self.board.total
        cdef i32 inside = total.marked, outside = self.taxa - total.marked
        cdef i64 distance = min(
            inside + total.side_low, outside - total.side_high, inside - 1, outside - 1
        )
        cdef i64* row = self.sums + 2 * cluster
        cdef i64 low = row[1] + distance * (weight & <i64>0xFFFFFFFF)
        row[0] += distance * (weight >> 32) + (low >> 32)
        row[1] = low & <i64>0xFFFFFFFF


def sum_distances(tree, forest, tree_weights, bint rooted):
    """Per cluster of the tree, its weighted distances to the forest's trees, summed.

    A sum may need more than 64 bits, so it is a row (high, low): high * 2³² + low.
    """
    result = np.zeros((len(tree), 2), np.int64)
    cdef TreeView ours = tree_view(tree)
    cdef ForestView trees = forest_view(forest)
    cdef i64* weight = int64s(tree_weights)
    cdef Transfer transfer = Transfer(ours.n, rooted)
    cdef i64 j
    transfer.sums = int64s(result)
    with nogil:
        transfer.comparer.index(ours)
        transfer.ours.take(ours)
        for j in range(trees.k if ours.m else 0):
            transfer.add_tree(tree_at(&trees, j), weight[j])
    return result
