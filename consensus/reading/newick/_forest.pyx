"""Parsed trees to a forest: check the taxa, prune, re-root, join edges and collapse."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, fmax, isnan

from consensus.reading.taxa._cutter cimport Cutter
from consensus.reading.newick._details cimport Details
from consensus.reading.newick._labels cimport Labels
from consensus.reading.newick._leaves cimport Leaves
from consensus.reading.newick._newick cimport NO_ROOT, Parser
from consensus.reading.newick._numbers cimport plus
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    doubles,
    flags,
    i32,
    i64,
    int32s,
    int64s,
    reroot,
    u8,
)

cdef enum:
    # Leaves that are named per gene never come again, so their labels are forgotten:
    # soon if a Cutter finds their taxa, for a small table stays in the cache.
    KEPT_LABELS = 1 << 18
    KEPT_BESIDE_CUTTER = 1 << 12

cdef struct Tallies:
    i64 edges
    i64 with_support
    i64 with_length
    i64 collapsed
    double top_support
    i64 fractions_below_1  # supports that are no whole numbers
    i64 fractions_above_1
    i64 trees_to_1  # with such a fraction, and no support above 1


class BadTree(Exception):
    """args: the tree's index, a `Fault` (NONE if its taxa are wrong), a byte offset."""


@cython.final
cdef class ForestReader:
    """Reads trees in one dialect.

    `naming.leaves(labels, text)` maps the new labels of a tree, as typed, to taxa below
    `taxa`, PRUNED or UNKNOWN; `naming.ancestors(labels)` those of its one-child nodes.
    A `cutter` is asked before `naming`. For `complete`, `merge` and `strict`, see Leaves.
    `reads` are the details to gather, and `cuts` says that leaves may be cut or merged.
    """

    cdef Parser parser
    cdef Leaves leaves
    cdef object naming
    cdef Cutter cutter
    cdef i32 taxa
    cdef bint rooted, has_lengths, depths, cuts
    cdef object reads
    cdef double min_support, min_length
    cdef Tallies counts
    cdef TreeView turned
    cdef i32* origin
    cdef Details details

    def __cinit__(
        self,
        naming,
        i32 taxa,
        *,
        Cutter cutter,
        bint complete,
        bint rooted,
        bint blanks_separate,
        min_support,
        support_field,
        min_length,
        merge,
        bint strict,
        bint cuts,
        reads,
    ):
        self.reads, self.depths, self.cuts = reads, "depths" in reads, cuts
        if self.depths and not rooted:
            raise ValueError("depths need a root")
        self.parser = Parser(blanks_separate, "comments" in reads)
        if min_support is not None or "supports" in reads:
            self.parser.read_supports(support_field)
        self.leaves = Leaves(self.parser, taxa, complete, merge, strict)
        self.naming, self.taxa, self.rooted = naming, taxa, rooted
        self.cutter = cutter
        self.min_support = -INFINITY if min_support is None else min_support
        self.min_length = -INFINITY if min_length is None else min_length

    @property
    def scattered_taxon(self):
        """The one that caused the fault SCATTERED."""
        return self.leaves.scattered_taxon

    def labels(self, bytes text):
        """The labels of one tree's leaves and of its one-child nodes, as typed."""
        cdef Parser parser = self.parser
        parser.reserve(len(text))
        if not parser.parse(text, 0, len(text)):
            raise BadTree(0, parser.fault, parser.fault_offset)
        cdef TreeView tree = parser.tree
        added = {tree.stop[parser.ancestor[a]] - 1 for a in range(parser.ancestors)}
        own = [p for p in range(tree.n) if p not in added]
        return (
            [parser.labels.text_of(tree.leaves[p]) for p in own],
            [parser.ancestor_labels.text_of(tree.leaves[p]) for p in sorted(added)],
        )

    def read(self, bytes block, begins, ends, rates, must_fork):
        """A Forest's arrays, lengths per leaf and cluster (or None), tallies, details.

        Unless they are None, `rates` divide each tree's lengths, and `must_fork` marks
        the trees whose root must have two children.
        """
        if begins.min() < 0 or ends.max() > len(block) or (ends < begins).any():
            raise ValueError("a tree lies outside its block")
        cdef const u8* text = block
        cdef i64* begin = int64s(begins)
        cdef i64* end = int64s(ends)
        cdef double* rate = NULL if rates is None else doubles(rates)
        cdef const u8* forks = NULL if must_fork is None else flags(must_fork)
        cdef i64 k = len(begins), j = 0
        self.parser.reserve((ends - begins).max())
        cdef Arena arena = Arena()
        self.leaves.kept_before = arena.ints(self.parser.capacity + 1)
        self.turned.start = arena.ints(self.parser.capacity)
        self.turned.stop = arena.ints(self.parser.capacity)
        self.origin = arena.ints(self.parser.capacity)
        self.start_tallies()
        self.has_lengths = False
        # A leaf takes two bytes or more, and a tree has fewer clusters than leaves.
        most = self.parser.capacity if self.leaves.repeats else self.taxa
        room = int(np.minimum((ends - begins) // 2 + 1, most).sum())
        self.leaves.reserve(len(self.naming.taxa.names) + room)  # each leaf may be new
        leaves, start, stop = [np.empty(room, np.int32) for _ in range(3)]
        leaf_length, length = np.empty(room), np.empty(room)
        leaf_offset, offset = np.zeros((2, k + 1), np.int64)
        self.details = Details(self.reads, k, room, self.parser.capacity)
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
        cdef i64 fault_offset = 0, most_labels
        cdef i64 kept_labels = KEPT_LABELS if self.cutter is None else KEPT_BESIDE_CUTTER
        cdef bint per_gene = self.leaves.merges or self.leaves.repeats
        with nogil:
            for j in range(k):
                if not self.parser.parse(text, begin[j], end[j]):
                    fault, fault_offset = self.parser.fault, self.parser.fault_offset
                    break
                if self.cutter is not None and self.parser.labels.has_new():
                    self.cutter.resolve(self.parser.labels)
                if self.parser.labels.has_new() or self.parser.ancestor_labels.has_new():
                    with gil:
                        self.resolve_new(text[begin[j] : end[j]])
                most_labels = kept_labels + 2 * self.parser.tree.n
                if rate:
                    self.parser.divide_lengths(rate[j])
                fault, fault_offset = self.to_taxa(forks != NULL and forks[j]), begin[j]
                if fault >= 0:
                    break
                self.append(&out, j, leaf_lengths, lengths)
                if per_gene and self.parser.labels.count > most_labels:
                    self.parser.labels.clear()
        if fault >= 0:
            raise BadTree(j, fault, fault_offset)
        n, m = out.leaf_offset[k], out.offset[k]
        details, self.details = self.details.arrays(n, m), None
        return (
            (leaves[:n], leaf_offset, start[:m], stop[:m], offset),
            (leaf_length[:n], length[:m]) if self.has_lengths else None,
            self.tallies(),
            details,
        )

    cdef int to_taxa(self, bint must_fork) noexcept nogil:
        """Returns -1, or a Fault."""
        if not self.leaves.as_written() and must_fork:
            return NO_ROOT
        if self.depths and self.cuts:
            self.details.measure_written(self.parser)
        return self.leaves.to_taxa()

    cdef void start_tallies(self) noexcept:
        self.counts = Tallies(0, 0, 0, 0, 0, 0, 0, 0)
        self.parser.choice.guesses = self.parser.two_colons = 0
        self.leaves.two_child_roots = 0
        self.leaves.ancestors = self.leaves.merged = self.leaves.scattered = 0

    cdef dict tallies(self):
        return dict(
            self.counts,
            two_child_roots=self.leaves.two_child_roots,
            guesses=self.parser.choice.guesses,
            two_colons=self.parser.two_colons,
            ancestors=self.leaves.ancestors,
            merged=self.leaves.merged,
            scattered=self.leaves.scattered,
        )

    cdef resolve_new(self, bytes tree):
        cdef Labels leaves = self.parser.labels, ancestors = self.parser.ancestor_labels
        if leaves.has_new():
            leaves.resolve(self.naming.leaves(leaves.new_texts(), tree), self.taxa)
        if ancestors.has_new():
            ancestors.resolve(self.naming.ancestors(ancestors.new_texts()), self.taxa)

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
        if self.parser.bare and not (self.has_lengths or self.depths):
            out.offset[j + 1] = self.add_bare_edges(tree, out, out.offset[j])
            return
        out.offset[j + 1] = self.add_edges(tree, out, out.offset[j], leaf_length, length)
        if self.depths:
            self.details.add_depths(self.parser, out, j, self.origin)
        if self.parser.keeps_spans:
            self.details.add_spans(self.parser, out, j, self.origin, pivot)

    cdef i64 add_bare_edges(self, TreeView tree, ForestView* out, i64 m) noexcept nogil:
        """As `add_edges`, where there is nothing to join, tally or collapse."""
        cdef i32 v, first = 0, last = 0, widest = tree.n - (1 if self.rooted else 2)
        cdef i32* start = out.start
        cdef i32* stop = out.stop
        cdef i64 before = m
        for v in range(tree.m):
            if 2 <= tree.stop[v] - tree.start[v] <= widest and (
                (tree.start[v] != first) | (tree.stop[v] != last)
            ):
                start[m] = first = tree.start[v]
                stop[m] = last = tree.stop[v]
                m += 1
        self.counts.edges += m - before
        return m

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
        cdef i64 fractions = self.counts.fractions_below_1
        cdef double total, support, top = 0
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
                top = max(top, support)
                self.counts.fractions_below_1 += 0 < support < 1
                if 1 < support < 1e9:
                    self.counts.fractions_above_1 += support > <i32>support
            if support < self.min_support or total < self.min_length:
                self.counts.collapsed += 1
                continue
            out.start[m] = first
            out.stop[m] = last
            if self.has_lengths:
                length[m] = total
            if self.details.support:
                self.details.support[m] = support
            m += 1
            written += 1
        self.counts.top_support = max(self.counts.top_support, top)
        self.counts.trees_to_1 += top <= 1 and self.counts.fractions_below_1 > fractions
        return m
