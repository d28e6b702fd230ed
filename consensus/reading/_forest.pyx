"""Parsed trees to a forest: check the taxa, prune, re-root, join edges and collapse."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, fmax, isnan
from libc.stdlib cimport calloc, free

from consensus.reading._details cimport Details
from consensus.reading._labels cimport Label
from consensus.reading._newick cimport Parser
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    doubles,
    i32,
    i64,
    int32s,
    int64s,
    reroot,
    u8,
)

cpdef enum Unused:
    PRUNED = -1
    UNKNOWN = -2

cdef struct Tallies:
    i64 two_child_roots
    i64 edges
    i64 with_support
    i64 with_length
    i64 collapsed
    double top_support


class BadTree(Exception):
    """args: the tree's index, a `Fault` (0 if its taxa are wrong), a byte offset."""


cdef inline double plus(double a, double b) noexcept nogil:
    """The length of two edges in a row, either of which may have none."""
    return b if isnan(a) else a if isnan(b) else a + b


@cython.final
cdef class ForestReader:
    """Reads trees in one dialect.

    `resolve` maps a list of labels, as typed, to taxa below `taxa`, PRUNED or UNKNOWN;
    it sees each label once. With `complete`, a tree must hold all `taxa`. A threshold
    of minus infinity collapses nothing.
    """

    cdef Parser parser
    cdef object resolve
    cdef i32 taxa
    cdef bint complete, rooted, has_lengths, depths
    cdef double min_support, min_length
    cdef i32* seen_in
    cdef i32 stamp
    cdef Tallies counts
    cdef i32* kept_before
    cdef TreeView turned
    cdef i32* origin
    cdef Details details

    def __cinit__(
        self,
        resolve,
        i32 taxa,
        bint complete,
        bint rooted,
        bint blanks_separate,
        double min_support=-INFINITY,
        double min_length=-INFINITY,
        bint depths=False,
        bint spans=False,
    ):
        if depths and not rooted:
            raise ValueError("depths need a root")
        self.parser = Parser(blanks_separate, min_support > -INFINITY, spans)
        self.depths = depths
        self.resolve = resolve
        self.taxa, self.complete, self.rooted = taxa, complete, rooted
        self.min_support, self.min_length = min_support, min_length
        self.seen_in = <i32*>calloc(taxa + 1, sizeof(i32))
        if self.seen_in == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.seen_in)

    def labels(self, bytes text):
        """The leaf labels of one tree, as typed."""
        self.parser.reserve(len(text))
        if not self.parser.parse(text, 0, len(text)):
            raise BadTree(0, self.parser.fault, self.parser.fault_offset)
        cdef TreeView tree = self.parser.tree
        return [self.parser.labels.text_of(tree.leaves[p]) for p in range(tree.n)]

    def read(self, bytes block, begins, ends):
        """A Forest's arrays, lengths per leaf and cluster (or None), tallies, details."""
        if begins.min() < 0 or ends.max() > len(block) or (ends < begins).any():
            raise ValueError("a tree lies outside its block")
        cdef const u8* text = block
        cdef i64* begin = int64s(begins)
        cdef i64* end = int64s(ends)
        cdef i64 k = len(begins), j = 0
        self.parser.reserve((ends - begins).max())
        cdef Arena arena = Arena()
        self.kept_before = arena.ints(self.parser.capacity + 1)
        self.turned.start = arena.ints(self.parser.capacity)
        self.turned.stop = arena.ints(self.parser.capacity)
        self.origin = arena.ints(self.parser.capacity)
        self.counts = Tallies(0, 0, 0, 0, 0, -INFINITY)
        self.has_lengths = False
        # A leaf takes two bytes or more, and a tree has fewer clusters than leaves.
        room = int(np.minimum((ends - begins) // 2 + 1, self.taxa).sum())
        leaves, start, stop = [np.empty(room, np.int32) for _ in range(3)]
        leaf_length, length = np.empty(room), np.empty(room)
        leaf_offset, offset = np.zeros((2, k + 1), np.int64)
        self.details = Details(
            self.depths, self.parser.keeps_spans, k, room, self.parser.capacity
        )
        cdef ForestView out = ForestView(
            k,
            int32s(leaves),
            int64s(leaf_offset),
            int32s(start),
            int32s(stop),
            int64s(offset),
        )
        cdef double* leaf_lengths = doubles(leaf_length)
        cdef double* lengths = doubles(length)
        cdef int fault = -1
        with nogil:
            for j in range(k):
                if not self.parser.parse(text, begin[j], end[j]):
                    fault = self.parser.fault
                    break
                if self.parser.labels.resolved < self.parser.labels.count:
                    with gil:
                        self.resolve_new()
                if not self.name_leaves():
                    fault = 0
                    break
                self.append(&out, j, leaf_lengths, lengths)
        if fault >= 0:
            raise BadTree(j, fault, self.parser.fault_offset if fault else begin[j])
        n, m = out.leaf_offset[k], out.offset[k]
        details, self.details = self.details.arrays(n, m), None
        return (
            (leaves[:n], leaf_offset, start[:m], stop[:m], offset),
            (leaf_length[:n], length[:m]) if self.has_lengths else None,
            self.counts,
            details,
        )

    cdef resolve_new(self):
        labels = self.parser.labels
        cdef i32 label, taxon
        taxa = self.resolve(
            [labels.text_of(label) for label in range(labels.resolved, labels.count)]
        )
        for label in range(labels.resolved, labels.count):
            taxon = taxa[label - labels.resolved]
            labels.labels[label].taxon = taxon if taxon < self.taxa else UNKNOWN
        labels.resolved = labels.count

    cdef bint name_leaves(self) noexcept nogil:
        """Turn labels into taxa and prune. False on a wrong or repeated taxon."""
        cdef TreeView* tree = &self.parser.tree
        cdef Label* labels = self.parser.labels.labels
        cdef double* leaf_length = self.parser.leaf_length
        cdef i32 p, v, taxon, n = 0
        self.stamp += 1
        for p in range(tree.n):
            taxon = labels[tree.leaves[p]].taxon
            self.kept_before[p] = n
            if taxon == PRUNED:
                continue
            if taxon < 0 or self.seen_in[taxon] == self.stamp:
                return False
            self.seen_in[taxon] = self.stamp
            tree.leaves[n] = taxon
            leaf_length[n] = leaf_length[p]
            n += 1
        self.kept_before[tree.n] = n
        self.counts.two_child_roots += has_two_child_root(tree[0])
        if n < tree.n:
            for v in range(tree.m):
                tree.start[v] = self.kept_before[tree.start[v]]
                tree.stop[v] = self.kept_before[tree.stop[v]]
            if self.parser.keeps_spans:
                for p in range(tree.n):
                    self.parser.leaf_span[self.kept_before[p]] = self.parser.leaf_span[p]
            tree.n = n
        return n == self.taxa if self.complete else n > 0

    cdef void append(
        self, ForestView* out, i64 j, double* leaf_length, double* length
    ) noexcept nogil:
        """Add the parsed tree. An unrooted one is hung from its lowest taxon."""
        cdef TreeView raw = self.parser.tree, tree = raw
        cdef i32* leaves = out.leaves + out.leaf_offset[j]
        cdef i32 n = raw.n, p, pivot = 0
        cdef i64 i
        if self.rooted:
            for p in range(raw.m):
                self.origin[p] = p
        else:
            for p in range(n):
                if raw.leaves[p] < raw.leaves[pivot]:
                    pivot = p
                if raw.leaves[pivot] == 0:
                    break
            tree.start, tree.stop = self.turned.start, self.turned.stop
            reroot(raw, pivot, tree.start, tree.stop, self.origin)
        for p in range(n - pivot):
            leaves[p] = raw.leaves[p + pivot]
        for p in range(pivot):
            leaves[p + n - pivot] = raw.leaves[p]
        out.leaf_offset[j + 1] = out.leaf_offset[j] + n
        # The length arrays cost no memory until a first length makes them needed.
        if self.parser.has_lengths and not self.has_lengths:
            self.has_lengths = True
            for i in range(out.leaf_offset[j]):
                leaf_length[i] = NAN
            for i in range(out.offset[j]):
                length[i] = NAN
        leaf_length += out.leaf_offset[j]
        if self.has_lengths:
            for p in range(n):
                leaf_length[p - pivot if p >= pivot else p + n - pivot] = (
                    self.parser.leaf_length[p]
                )
        out.offset[j + 1] = self.add_edges(tree, out, out.offset[j], leaf_length, length)
        if self.depths:
            self.details.add_depths(self.parser, out, j, self.origin)
        if self.parser.keeps_spans:
            self.details.add_spans(self.parser, out, j, self.origin, pivot)

    cdef i64 add_edges(
        self, TreeView tree, ForestView* out, i64 m, double* leaf_length, double* length
    ) noexcept nogil:
        """Write the inner edges from index m on, and return the next index.

        Equal intervals (one-child nodes, a two-child root, pruning) are one edge,
        with the sum of their lengths and the highest of their supports. `origin` is
        left with the first bracket pair of each edge that was written.
        """
        cdef i32 v = 0, first, last, size, widest = tree.n - (1 if self.rooted else 2)
        cdef i32* written = self.origin
        cdef double total, support
        while v < tree.m:
            first, last = tree.start[v], tree.stop[v]
            written[0] = self.origin[v]
            total = self.parser.length[written[0]]
            support = self.parser.support[written[0]]
            v += 1
            size = last - first
            while v < tree.m:
                if (tree.start[v] == first) & (tree.stop[v] == last):
                    total = plus(total, self.parser.length[self.origin[v]])
                    support = fmax(support, self.parser.support[self.origin[v]])
                elif tree.start[v] != tree.stop[v]:
                    break
                v += 1
            if size < 2 or size > widest:
                if self.has_lengths and 0 < size < tree.n:
                    first = first if size == 1 else 0
                    leaf_length[first] = plus(leaf_length[first], total)
                continue
            self.counts.edges += 1
            self.counts.with_length += not isnan(total)
            if not isnan(support):
                self.counts.with_support += 1
                self.counts.top_support = max(self.counts.top_support, support)
            if support < self.min_support or total < self.min_length:
                self.counts.collapsed += 1
                continue
            out.start[m] = first
            out.stop[m] = last
            if self.has_lengths:
                length[m] = total
            m += 1
            written += 1
        return m


cdef bint has_two_child_root(TreeView tree) noexcept nogil:
    """Whether a tree, as it was written, has two subtrees at its top."""
    cdef i32 v = tree.m - 1, cut = tree.n - 1
    while v >= 0 and tree.stop[v] - tree.start[v] == tree.n:
        v -= 1
    if v >= 0 and tree.stop[v] == tree.n:
        cut = tree.start[v]
    while v >= 0 and tree.stop[v] > cut:
        v -= 1
    return cut == 1 or v >= 0 and tree.stop[v] == cut and tree.start[v] == 0
