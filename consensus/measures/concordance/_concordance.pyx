"""The three pairings of the four subtrees around each branch of a reference.

They are a cluster's two halves, its sibling, and the rest with the root or taxon 0.
A tally has a row for the halves together, one for the sibling with the half next to
it, and one for the sibling with the far half. Beside a polytomy it means nothing.
"""

import numpy as np

cimport cython

from consensus.algorithms.clusters._compatible cimport Comparer
from consensus.algorithms.clusters._restricted cimport Restriction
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


cdef struct Span:
    # Some taxa in one order of leaves: their lowest and highest position, and number.
    i32 low
    i32 high
    i32 size


cdef struct Around:
    # Nodes, numbered as by `link`.
    i32 near
    i32 far
    i32 sibling


cdef struct Wanted:
    # An interval that is filed under one of its ends.
    i32 other_end
    i32 cluster


cdef struct Seen:
    # A cluster of a witness, with its span in each of two orders.
    i32 start
    i32 stop
    Span span[2]


cdef inline Span nothing() noexcept nogil:
    return Span(0x7FFFFFFF, -1, 0)


cdef inline Span joined(Span a, Span b) noexcept nogil:
    return Span(min(a.low, b.low), max(a.high, b.high), a.size + b.size)


cdef inline i32 find(Comparer comparer, Span span) noexcept nogil:
    """The cluster of the indexed tree that has just these positions, or -1."""
    if span.high + 1 - span.low != span.size:
        return -1
    cdef i32 v = comparer.by_stop[span.high + 1]
    if v >= 0 and comparer.a.start[v] == span.low:
        return v
    v = comparer.by_start[span.low]
    return v if v >= 0 and comparer.a.stop[v] == span.high + 1 else -1


@cython.final
cdef class Nodes:
    """A tree's nodes, numbered as by `link`, and the subtrees around each, in O(n)."""

    cdef Arena arena
    cdef i32 n, root
    cdef i32* parent
    cdef i32* start
    cdef i32* stop
    cdef i32* middle  # where its last child starts
    cdef i32* starting  # per position: the highest node below the root that starts there
    cdef i32* stopping

    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.parent, self.middle = self.arena.ints(2 * n), self.arena.ints(2 * n)
        self.start, self.stop = self.arena.ints(2 * n), self.arena.ints(2 * n)
        self.starting, self.stopping = self.arena.ints(n + 1), self.arena.ints(n + 1)

    cdef void prepare(self, TreeView tree) noexcept nogil:
        cdef i32 n = tree.n, v
        self.n, self.root = n, n + tree.m
        link(tree, self.parent, self.starting, self.stopping)
        for v in range(self.root):
            self.start[v] = v if v < n else tree.start[v - n]
            self.stop[v] = v + 1 if v < n else tree.stop[v - n]
            self.starting[self.start[v]] = self.stopping[self.stop[v]] = v
        self.start[self.root], self.stop[self.root] = 0, n
        for v in range(1, n):
            self.middle[self.parent[self.starting[v]]] = v

    cdef inline Around around(self, i32 v) noexcept nogil:
        cdef i32 first = self.stopping[self.middle[v]]
        cdef i32 second = self.starting[self.middle[v]]
        if self.stop[v] < self.stop[self.parent[v]]:
            return Around(second, first, self.starting[self.stop[v]])
        return Around(first, second, self.stopping[self.start[v]])


cdef void mirror(Nodes nodes, i32* begin, i32* turned) noexcept nogil:
    """Where each node begins once the children of every other level are reversed.

    That puts each cluster's far half next to its sibling.
    """
    cdef i32 v, up
    begin[nodes.root], turned[nodes.root] = 0, False
    for v in range(nodes.root - 1, -1, -1):
        up = nodes.parent[v]
        turned[v] = not turned[up]
        if turned[up]:
            begin[v] = begin[up] + nodes.stop[up] - nodes.stop[v]
        else:
            begin[v] = begin[up] + nodes.start[v] - nodes.start[up]


cdef void file_pairings(Nodes nodes, i32* begin, bint far, Wanted* wanted) noexcept nogil:
    """File each sibling with its neighbouring half under the gap between the halves."""
    cdef i32 v, half, half_stop, sibling_stop
    cdef Around around
    for v in range(nodes.n + 1):
        wanted[v] = Wanted(-1, -1)
    for v in range(nodes.n, nodes.root):
        around = nodes.around(v)
        half = around.far if far else around.near
        half_stop = begin[half] + nodes.stop[half] - nodes.start[half]
        sibling_stop = begin[around.sibling] + nodes.stop[around.sibling]
        sibling_stop -= nodes.start[around.sibling]
        if begin[half] < begin[around.sibling]:
            wanted[begin[half]] = Wanted(sibling_stop, v - nodes.n)
        else:
            wanted[half_stop] = Wanted(begin[around.sibling], v - nodes.n)


cdef inline i32 push(
    Seen* stack, i32 depth, TreeView tree, i32 v, i32* position
) noexcept nogil:
    """Replace the clusters inside v by v, reading only new leaves. Returns the depth."""
    cdef i32 first, last = tree.stop[v], p, at, order
    cdef Seen seen
    seen.start, seen.stop = tree.start[v], last
    seen.span[0] = seen.span[1] = nothing()
    while True:
        first = seen.start
        if depth and stack[depth - 1].start >= first:
            first = stack[depth - 1].stop
        for p in range(first, last):
            for order in range(2):
                at = position[2 * tree.leaves[p] + order]
                seen.span[order] = joined(seen.span[order], Span(at, at, 1))
        if first == seen.start:
            stack[depth] = seen
            return depth + 1
        depth -= 1
        last = stack[depth].start
        for order in range(2):
            seen.span[order] = joined(seen.span[order], stack[depth].span[order])


def tally_clusters(reference, clusters, counts):
    """The tally from distinct clusters on all the taxa, in O(n) per witness.

    Each pairing is an interval in the reference's order of leaves or in its mirror, so
    Day's test applies.
    """
    cdef TreeView tree = tree_view(reference), witness
    cdef ForestView forest = forest_view(clusters)
    cdef i32 n = tree.n, m = tree.m, v, u, order, depth
    cdef Nodes nodes = Nodes(n)
    cdef Comparer comparer = Comparer(n)
    cdef Arena arena = Arena()
    cdef i32* mirrored = arena.ints(2 * n)
    cdef i32* position = arena.ints(2 * n)
    cdef Wanted* wanted = <Wanted*>arena.take(2 * (n + 1), sizeof(Wanted))
    cdef Wanted* table
    cdef Seen* stack = <Seen*>arena.take(n, sizeof(Seen))
    cdef Span span
    result = np.zeros((3, m), np.int64)
    cdef i64* sums = int64s(result)
    cdef i64* count = int64s(counts)
    cdef i64 j
    with nogil:
        comparer.index(tree)
        nodes.prepare(tree)
        mirror(nodes, mirrored, position)
        file_pairings(nodes, nodes.start, False, wanted)
        file_pairings(nodes, mirrored, True, wanted + n + 1)
        for v in range(n):
            position[2 * tree.leaves[v]] = v
            position[2 * tree.leaves[v] + 1] = mirrored[v]
        for j in range(forest.k):
            witness, depth = tree_at(&forest, j), 0
            for v in range(witness.m):
                depth = push(stack, depth, witness, v, position)
                u = find(comparer, stack[depth - 1].span[0])
                if u >= 0:
                    sums[u] += count[forest.offset[j] + v]
                for order in range(2):
                    span, table = stack[depth - 1].span[order], wanted + order * (n + 1)
                    if span.high + 1 - span.low != span.size:
                        continue
                    if table[span.low].other_end == span.high + 1:
                        u = table[span.low].cluster
                    elif table[span.high + 1].other_end == span.low:
                        u = table[span.high + 1].cluster
                    else:
                        continue
                    sums[(1 + order) * m + u] += count[forest.offset[j] + v]
    return result


cdef inline bint pairs(Comparer tree, bint rooted, Span side, Span other) noexcept nogil:
    """Whether the tree divides these. It stores the side without its first leaf."""
    return find(tree, side if rooted or side.low else other) >= 0


cdef void fill_spans(
    Nodes nodes, i32* position, Span* span, Span* before, Span* after
) noexcept nogil:
    """The spans of each node, and of the leaves before and from each place."""
    cdef i32 v
    for v in range(nodes.root + 1):
        span[v] = Span(position[v], position[v], 1) if v < nodes.n else nothing()
    for v in range(nodes.root):
        span[nodes.parent[v]] = joined(span[nodes.parent[v]], span[v])
    before[0] = after[nodes.n] = nothing()
    for v in range(nodes.n):
        before[v + 1] = joined(before[v], span[v])
    for v in range(nodes.n - 1, -1, -1):
        after[v] = joined(after[v + 1], span[v])


def tally_trees(reference, forest, tree_weights, bint rooted):
    """The tally from trees on any of the taxa, and a fourth row for the decisive ones.

    A tree is decisive just where the restricted reference keeps both ends of the branch.
    A tree of s taxa costs O(s log n).
    """
    cdef ForestView trees = forest_view(forest)
    cdef Restriction restriction = Restriction(reference)
    cdef i32 n = len(reference.leaves), m = len(reference.start), v, u, up, first, last
    cdef Nodes nodes = Nodes(n)
    cdef Comparer tree = Comparer(n)
    cdef Span* span = <Span*>nodes.arena.take(2 * n, sizeof(Span))
    cdef Span* before = <Span*>nodes.arena.take(n + 1, sizeof(Span))
    cdef Span* after = <Span*>nodes.arena.take(n + 1, sizeof(Span))
    cdef Span near, far, sibling, rest
    cdef Around around
    result = np.zeros((4, m), np.int64)
    cdef i64* sums = int64s(result)
    cdef i64* weight = int64s(tree_weights)
    cdef i64 j
    with nogil:
        for j in range(trees.k):
            restriction.restrict_to(tree_at(&trees, j))
            tree.index(restriction.other)
            nodes.prepare(restriction.cut)
            fill_spans(nodes, tree.rank, span, before, after)
            for v in range(nodes.n, nodes.root):
                u, up = restriction.lowest[v - nodes.n], restriction.beyond[v - nodes.n]
                if up != restriction.ancestors.node[u].parent:
                    continue
                first, last = nodes.start[nodes.parent[v]], nodes.stop[nodes.parent[v]]
                # At the top of an unrooted reference, the rest is taxon 0.
                first += not rooted and restriction.present[first] == 0
                rest = joined(before[first], after[last])
                if span[v].size == last - first or not (rooted or rest.size):
                    continue
                around = nodes.around(v)
                near, far = span[around.near], span[around.far]
                sibling = span[around.sibling]
                if pairs(tree, rooted, span[v], joined(sibling, rest)):
                    sums[u] += weight[j]
                elif pairs(tree, rooted, joined(near, sibling), joined(far, rest)):
                    sums[m + u] += weight[j]
                elif pairs(tree, rooted, joined(far, sibling), joined(near, rest)):
                    sums[2 * m + u] += weight[j]
                sums[3 * m + u] += weight[j]
    return result
