"""From the parser's labels to taxa, in O(n + m).

Sampled ancestors and the merging of leaves take passes of their own, only where needed.
"""

cimport cython
from libc.math cimport NAN, isnan
from libc.stdlib cimport calloc, free

from consensus.reading.newick._labels cimport NO_LEAF, PRUNED, Label
from consensus.reading.newick._newick cimport NONE, SCATTERED
from consensus.reading.newick._numbers cimport plus
from consensus.trees._arrays cimport TreeView


@cython.final
cdef class Leaves:
    """With `complete`, a tree must hold all `taxa`. `merge` is None, "clades" or "splits":
    what the leaves of one taxon must form. If they do not, that is a fault with `strict`,
    and else the tree lacks the taxon. With "never", a taxon keeps all its leaves."""

    def __cinit__(self, Parser parser, i32 taxa, bint complete, merge, bint strict):
        self.parser, self.taxa, self.complete, self.strict = parser, taxa, complete, strict
        self.merges, self.splits = merge in ("clades", "splits"), merge == "splits"
        self.repeats = merge == "never"

    def __dealloc__(self):
        free(self.seen_in)
        free(self.groups)

    cdef reserve(self, i64 taxa):
        """Make room for the taxa below this number. `self.taxa` may be just the limit."""
        if min(taxa, self.taxa) < self.capacity:
            return
        taxa, self.capacity = min(2 * taxa, self.taxa) + 1, 0
        free(self.seen_in)
        free(self.groups)
        self.seen_in = <i32*>calloc(taxa, sizeof(i32))
        self.groups = <Group*>calloc(taxa, sizeof(Group))
        if self.seen_in == NULL or self.groups == NULL:
            raise MemoryError
        self.capacity = taxa

    cdef bint as_written(self) noexcept nogil:
        """Settle which one-child nodes are tips. True if the root then has two children."""
        if self.merges or self.parser.ancestors:
            self.name()
        if self.parser.ancestors:
            self.cut_names()
        cdef bint forked = has_two_child_root(self.parser.tree)
        self.two_child_roots += forked
        return forked

    cdef int to_taxa(self) noexcept nogil:
        """After `as_written`: turn labels into taxa and prune. Returns -1, or a Fault."""
        cdef TreeView* tree = &self.parser.tree
        cdef Label* labels = self.parser.labels.labels
        cdef double* leaf_length = self.parser.leaf_length
        cdef bint named = self.merges or self.parser.ancestors
        cdef i32 p, taxon, n = 0
        if self.merges:
            self.merge()
            if self.strict and self.scattered:
                return SCATTERED
        self.stamp += 1
        for p in range(tree.n):
            taxon = tree.leaves[p] if named else labels[tree.leaves[p]].taxon
            self.kept_before[p] = n
            if taxon == PRUNED:
                continue
            if taxon < 0 or self.seen_in[taxon] == self.stamp and not self.repeats:
                return NONE
            self.seen_in[taxon] = self.stamp
            tree.leaves[n] = taxon
            leaf_length[n] = leaf_length[p]
            n += 1
        self.shrink(n)
        return NONE if self.complete and n < self.taxa else -1

    cdef void cut_names(self) noexcept nogil:
        """Take back the leaves that stood for one-child nodes which are no tips."""
        cdef i32* leaves = self.parser.tree.leaves
        cdef i32 p, n = 0
        for p in range(self.parser.tree.n):
            self.kept_before[p] = n
            leaves[n], self.parser.leaf_length[n] = leaves[p], self.parser.leaf_length[p]
            n += leaves[p] != NO_LEAF
        self.shrink(n)

    cdef void shrink(self, i32 n) noexcept nogil:
        """Fit the rest of the tree to the n leaves that were kept."""
        cdef TreeView* tree = &self.parser.tree
        cdef i32 p, v
        if n == tree.n:
            return
        self.kept_before[tree.n] = n
        for v in range(tree.m):
            tree.start[v] = self.kept_before[tree.start[v]]
            tree.stop[v] = self.kept_before[tree.stop[v]]
        if self.parser.keeps_spans:
            for p in range(tree.n):
                self.parser.leaf_span[self.kept_before[p]] = self.parser.leaf_span[p]
        tree.n = n

    cdef void name(self) noexcept nogil:
        """Turn labels into taxa. A one-child node's name is a tip if it is a taxon that
        has no leaf here."""
        cdef TreeView tree = self.parser.tree
        cdef i32 p, v, taxon, a = 0
        self.stamp += 1
        for p in range(tree.n):
            if a < self.parser.ancestors and tree.stop[self.parser.ancestor[a]] == p + 1:
                tree.leaves[p] = self.parser.ancestor_labels.labels[tree.leaves[p]].taxon
                a += 1
                continue
            tree.leaves[p] = taxon = self.parser.labels.labels[tree.leaves[p]].taxon
            if taxon >= 0:
                self.groups[taxon].stamp = self.stamp
        for a in range(self.parser.ancestors):
            v = self.parser.ancestor[a]
            p = tree.stop[v] - 1
            taxon = tree.leaves[p]
            if taxon == NO_LEAF or taxon >= 0 and self.groups[taxon].stamp == self.stamp:
                tree.leaves[p] = NO_LEAF
            else:
                self.parser.support[v] = NAN  # a taxon's number is no support
                self.ancestors += taxon >= 0

    cdef bint group(self) noexcept nogil:
        """Find each taxon's leaves. True if any has several."""
        cdef TreeView tree = self.parser.tree
        cdef Group* group
        cdef bint several = False
        cdef i32 p
        self.stamp += 1
        for p in range(tree.n):
            if tree.leaves[p] < 0:
                continue
            group = self.groups + tree.leaves[p]
            if group.stamp == self.stamp:
                group.size += 1
                group.last = p
                several = True
            else:
                group[0] = Group(self.stamp, 1, p, p, False, NAN)
        return several

    cdef void merge(self) noexcept nogil:
        """Leave one leaf of each taxon whose leaves form a clade (with `splits`, one
        side of a split), and none of the others. It lies at their mean distance."""
        cdef TreeView tree = self.parser.tree
        cdef double* length = self.parser.length
        cdef Group* group
        cdef Group* outer = NULL
        cdef i32 p, v, below, begin = 0, end = 0
        if not self.group():
            return
        for v in range(tree.m):
            group = self.group_at(tree.start[v])
            if group and (group.first == tree.start[v]) & (group.last + 1 == tree.stop[v]):
                group.whole |= group.size == tree.stop[v] - tree.start[v]
        if self.splits:
            outer = self.around_the_root(&begin, &end)
        # An edge counts for as many of the group's leaves as lie beyond it.
        for v in range(tree.m):
            group, below = self.group_at(tree.start[v]), tree.stop[v] - tree.start[v]
            if outer and tree.start[v] <= begin and end <= tree.stop[v]:
                group, below = outer, tree.n - below
            elif not (group and group.whole and tree.stop[v] <= group.last + 1):
                continue
            if below and not isnan(length[v]):
                group.length = plus(group.length, length[v] * below)
                length[v] = 0
        for p in range(tree.n - 1, -1, -1):
            group = self.group_at(p)
            if not group:
                continue
            group.length = plus(group.length, self.parser.leaf_length[p])
            if p == group.first and group.whole:
                self.parser.leaf_length[p] = group.length / group.size
                if self.parser.keeps_spans:
                    self.parser.leaf_span[p].end = self.parser.leaf_span[p].begin
                self.merged += 1
                continue
            if p == group.first:
                self.scattered += 1
                self.scattered_taxon = tree.leaves[p]
            tree.leaves[p] = PRUNED

    cdef Group* group_at(self, i32 p) noexcept nogil:
        """The group of the leaf at p, or NULL if the leaf is its taxon's only one."""
        cdef i32 taxon = self.parser.tree.leaves[p]
        return self.groups + taxon if taxon >= 0 and self.groups[taxon].size > 1 else NULL

    cdef Group* around_the_root(self, i32* begin, i32* end) noexcept nogil:
        """The group, if any, that is everything but the subtree from `begin` to `end`."""
        cdef TreeView tree = self.parser.tree
        cdef Group* group
        cdef i32 side, v
        for side in range(2):
            group = self.group_at(side * (tree.n - 1))
            if not group or group.whole:
                continue
            # All the leaves are a clade, so this group is not all of them.
            begin[0], end[0] = 0, tree.n
            while self.group_at(begin[0]) == group:
                begin[0] += 1
            while self.group_at(end[0] - 1) == group:
                end[0] -= 1
            if end[0] - begin[0] != tree.n - group.size:
                continue
            group.whole = end[0] - begin[0] == 1
            for v in range(tree.m):
                group.whole |= (tree.start[v] == begin[0]) & (tree.stop[v] == end[0])
            if group.whole:
                return group
        return NULL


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
