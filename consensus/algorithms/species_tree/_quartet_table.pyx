"""How many quartets of the genes show ab|cd, for every four of m groups of species.

Hang a gene anywhere. It shows ab|cd if c and d lie outside the common ancestor of a
and b, or the other way round. So each node adds a product to the table: the pairs that
meet there, times the pairs outside it. Where both ways hold, the later node leaves the
quartet to the earlier one. A subtree within one group adds nothing, so a gene of s
leaves costs O(s), and O(m²) for each pair of groups that meets at a node.

The table holds running sums along all four axes. Groups that are neighbours in their
order then count together as quickly as one. Sums wrap around, and entries that name a
group twice mean nothing; both cancel in a count of four disjoint sets.
"""

cimport cython
from libc.stdint cimport uint32_t as u32
from libc.string cimport memset

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    tree_at,
    u64,
)


cdef extern from "_vectors.h" nogil:
    enum:
        LANES
        TILE

    ctypedef struct Term:
        u32 place
        u32 times

    ctypedef struct VectorPath:
        const char* name
        void (*add_products)(u32*, const u32*, const u32*, int, u32) noexcept nogil
        void (*add_terms)(u64*, const u32*, const Term*, int) noexcept nogil

    int usable_paths(VectorPath*)


cdef enum:
    BATCH = 1020  # nodes; no power of two, or the rows' terms would share cache sets
    BLOCK = 16


cdef struct Subtree:
    i32 start
    i32 stop
    u64 groups
    u32 leaves[MOST_GROUPS]


cdef struct Stretch:
    # Adjacent leaves of one group.
    i32 group
    i32 stop
    u64 until  # the groups up to here, and from here on
    u64 onward


cdef VectorPath paths[3]
VECTOR_PATHS = [paths[i].name.decode() for i in range(usable_paths(paths))]


cdef inline i64 pair(i64 a, i64 b) noexcept nogil:
    return max(a, b) * (max(a, b) + 1) // 2 + min(a, b)


cdef inline bint several(u64 groups) noexcept nogil:
    return groups & (groups - 1) != 0


cdef void* aligned(Arena arena, size_t size) except NULL:
    cdef char* block = <char*>arena.take(size + 64, 1)
    return block + (64 - <size_t>block % 64)


@cython.final
cdef class Filler:
    """Adds genes to a table. Nodes wait in batches, so that a row is fetched seldom."""

    cdef Arena arena
    cdef VectorPath path
    cdef i32 m, waiting
    cdef i64 pairs, width, stride
    cdef i32* group
    cdef u64* sums
    cdef u32* outside  # per waiting node: the pairs that it counts
    cdef Term* terms  # per row: the waiting nodes at which that pair meets
    cdef i32* term_count
    cdef Stretch* stretches
    cdef i32* stretch_at
    cdef Subtree* stack  # finished subtrees of several groups
    cdef u32* earlier  # per height of the stack: the pairs within the subtrees below

    def __cinit__(self, QuartetTable table, groups, i64 leaves, i32 path):
        cdef Arena arena = Arena()
        self.arena, self.path, self.group = arena, paths[path], int32s(groups)
        self.m, self.pairs, self.width = table.m, table.pairs, table.width
        self.stride = (self.width // TILE + 1 | 1) * TILE
        self.outside = <u32*>aligned(arena, BATCH * self.stride * sizeof(u32))
        self.terms = <Term*>arena.take(self.pairs * BATCH, sizeof(Term))
        self.term_count = arena.ints(self.pairs)
        self.stretches = <Stretch*>arena.take(leaves, sizeof(Stretch))
        self.stretch_at = arena.ints(leaves)
        self.stack = <Subtree*>arena.take(leaves // 2 + 1, sizeof(Subtree))
        self.earlier = <u32*>arena.take((leaves // 2 + 1) * self.stride, sizeof(u32))
        memset(self.term_count, 0, self.pairs * sizeof(i32))
        memset(self.earlier, 0, self.stride * sizeof(u32))

    cdef void find_stretches(self, TreeView gene, Subtree* whole) noexcept nogil:
        cdef Stretch* stretches = self.stretches
        cdef i32 last = -1, before = -1, start = 0, p, group
        for p in range(gene.n):
            group = self.group[gene.leaves[p]]
            last += group != before
            self.stretch_at[p], before = last, group
            stretches[last].group, stretches[last].stop = group, p + 1
        memset(whole, 0, sizeof(Subtree))
        for p in range(last + 1):
            whole.leaves[stretches[p].group] += stretches[p].stop - start
            whole.groups |= <u64>1 << stretches[p].group
            stretches[p].until, start = whole.groups, stretches[p].stop
        cdef u64 onward = 0
        for p in range(last, -1, -1):
            onward |= <u64>1 << stretches[p].group
            stretches[p].onward = onward

    cdef void add_gene(self, TreeView gene, u32 weight) noexcept nogil:
        cdef Subtree whole, node
        cdef i32* at = self.stretch_at
        cdef i32 height = 0, ready = 0, v, first, start, stop
        cdef u64 beyond
        self.find_stretches(gene, &whole)
        for v in range(gene.m):
            start, stop = gene.start[v], gene.stop[v]
            if at[start] == at[stop - 1]:
                continue
            beyond = self.stretches[at[start - 1]].until if start else 0
            beyond |= self.stretches[at[stop]].onward if stop < gene.n else 0
            if not several(beyond):
                return  # the same holds above it, and all else is within one group
            first = height
            while first and self.stack[first - 1].start >= start:
                first -= 1
            memset(&node, 0, sizeof(Subtree))
            node.start, node.stop = start, stop
            self.join_children(&node, self.stack + first, self.stack + height, weight)
            while ready < first:
                self.add_earlier(ready)
                ready += 1
            self.add_outside(&node, &whole, first)
            self.stack[first], height, ready = node, first + 1, first

    cdef void join_children(
        self, Subtree* node, Subtree* child, Subtree* end, u32 weight
    ) noexcept nogil:
        """Sum the node's leaves, and file it under the pairs that meet there."""
        cdef i32 p = node.start, stop, group
        cdef u64 left
        cdef Stretch* stretch
        while p < node.stop:
            if child < end and child.start == p:
                left = child.groups
                while left:
                    group, left = lowest_bit(left), left & (left - 1)
                    self.meet(node, group, weight * child.leaves[group])
                for group in range(MOST_GROUPS):
                    node.leaves[group] += child.leaves[group]
                node.groups |= child.groups
                p, child = child.stop, child + 1
            else:
                stretch = self.stretches + self.stretch_at[p]
                stop = min(stretch.stop, child.start if child < end else node.stop)
                self.meet(node, stretch.group, weight * (stop - p))
                node.leaves[stretch.group] += stop - p
                node.groups |= <u64>1 << stretch.group
                p = stop

    cdef inline void meet(self, Subtree* node, i32 group, u32 times) noexcept nogil:
        cdef u64 left = node.groups & ~(<u64>1 << group)
        cdef u32 place = self.waiting * self.stride
        cdef i64 other, row
        cdef Term* term
        while left:
            other, left = lowest_bit(left), left & (left - 1)
            row = pair(group, other)
            term = self.terms + row * BATCH + self.term_count[row]
            if self.term_count[row] and term[-1].place == place:
                term[-1].times += times * node.leaves[other]
            else:
                term.place, term.times = place, times * node.leaves[other]
                self.term_count[row] += 1

    cdef void add_earlier(self, i32 height) noexcept nogil:
        """These pairs are kept negative, ready to be taken from those outside a node."""
        cdef u32 running[MOST_GROUPS]
        cdef u32* below = self.earlier + height * self.stride
        cdef u32 total = 0
        for group in range(self.m):
            total += self.stack[height].leaves[group]
            running[group] = total
        self.path.add_products(below + self.stride, below, running, self.m, <u32>-1)

    cdef void add_outside(self, Subtree* node, Subtree* whole, i32 height) noexcept nogil:
        cdef u32 running[MOST_GROUPS]
        cdef u32* out = self.outside + self.waiting * self.stride
        cdef u32 total = 0
        for group in range(self.m):
            total += whole.leaves[group] - node.leaves[group]
            running[group] = total
        self.path.add_products(
            out, self.earlier + height * self.stride, running, self.m, 1
        )
        self.waiting += 1
        if self.waiting == BATCH:
            self.flush()

    cdef void flush(self) noexcept nogil:
        cdef i64 tile, row
        for tile in range(self.width // TILE):
            for row in range(self.pairs):
                if self.term_count[row]:
                    self.path.add_terms(
                        self.sums + row * self.width + tile * TILE,
                        self.outside + tile * TILE,
                        self.terms + row * BATCH,
                        self.term_count[row],
                    )
        memset(self.term_count, 0, self.pairs * sizeof(i32))
        self.waiting = 0


cdef inline i32 corners(u64 a, u64 b, i32* place, i64* sign) noexcept nogil:
    """The running sums that make up the pairs from two sets. Returns their number."""
    cdef u64 ends = a ^ a >> 1, others
    cdef i32 count = 0, i, j
    while ends:
        i, ends, others = lowest_bit(ends), ends & (ends - 1), b ^ b >> 1
        while others:
            j, others = lowest_bit(others), others & (others - 1)
            place[count] = <i32>pair(i, j)
            sign[count] = 1 - 2 * <i64>((a >> i ^ b >> j) & 1)
            count += 1
    return count


@cython.final
cdef class QuartetTable:
    """`groups` gives each species' group. `layers` are pairs of a shift and a digit per
    gene, which sum to its weight. A digit times a gene's pairs from two groups must fit
    32 bits, and a layer's quartets from four sets 64. A gene has under 2¹⁶ leaves.
    """

    def __cinit__(self, genes, layers, groups, i32 m, str path=VECTOR_PATHS[-1]):
        if m > MOST_GROUPS:
            raise ValueError("too many groups for a table of quartets")
        self.arena, self.m, self.layers = Arena(), m, len(layers)
        self.pairs = m * (m + 1) // 2
        self.width = (self.pairs + TILE - 1) // TILE * TILE
        cdef i64 size = self.pairs * self.width, j, layer
        self.shift = self.arena.ints(self.layers)
        self.sums = <u64*>aligned(self.arena, self.layers * size * sizeof(u64))
        leaves = (genes.leaf_offset[1:] - genes.leaf_offset[:-1]).max()
        cdef Filler filler = Filler(self, groups, leaves, VECTOR_PATHS.index(path))
        cdef ForestView forest = forest_view(genes)
        cdef i64* digit
        for layer in range(self.layers):
            self.shift[layer], digit = layers[layer][0], int64s(layers[layer][1])
            with nogil:
                filler.sums = self.sums + layer * size
                memset(filler.sums, 0, size * sizeof(u64))
                for j in range(forest.k):
                    if digit[j]:
                        filler.add_gene(tree_at(&forest, j), <u32>digit[j])
                filler.flush()
                self.accumulate(filler.sums)

    cdef void accumulate(self, u64* sums) noexcept nogil:
        """Make the rows running sums as the columns are, and add the other way round."""
        cdef i64 width = self.width, a, b, j, top, left
        cdef u64* row
        cdef u64* up
        cdef u64* corner
        for a in range(1, self.m):
            for b in range(a + 1):
                row, up = sums + pair(a, b) * width, sums + pair(a - 1, b) * width
                if b == 0:
                    for j in range(self.pairs):
                        row[j] += up[j]
                    continue
                corner = sums + pair(a - 1, b - 1) * width
                for j in range(self.pairs):
                    row[j] += up[j] + row[j - width] - corner[j]
        for top in range((self.pairs + BLOCK - 1) // BLOCK):
            for left in range(top + 1):
                for a in range(top * BLOCK, min((top + 1) * BLOCK, self.pairs)):
                    for b in range(left * BLOCK, min((left + 1) * BLOCK, a + 1)):
                        sums[a * width + b] += sums[b * width + a]
                        sums[b * width + a] = sums[a * width + b]

    cdef i128 count(self, u64 a, u64 b, u64 c, u64 d) noexcept nogil:
        """The weight of the quartets ab|cd, for four disjoint sets of groups."""
        cdef i32 rows[MOST_GROUPS * MOST_GROUPS]
        cdef i32 columns[MOST_GROUPS * MOST_GROUPS]
        cdef i64 row_sign[MOST_GROUPS * MOST_GROUPS]
        cdef i64 column_sign[MOST_GROUPS * MOST_GROUPS]
        cdef i32 row_count = corners(a, b, rows, row_sign), layer, i, j
        cdef i32 column_count = corners(c, d, columns, column_sign)
        cdef i128 total = 0
        cdef u64 in_layer, in_row
        cdef u64* row
        for layer in range(self.layers):
            in_layer = 0
            for i in range(row_count):
                row, in_row = self.sums + (layer * self.pairs + rows[i]) * self.width, 0
                for j in range(column_count):
                    in_row += <u64>column_sign[j] * row[columns[j]]
                in_layer += <u64>row_sign[i] * in_row
            total += <i128>in_layer << self.shift[layer]
        return total

    def showing(self, u64 a, u64 b, u64 c, u64 d):
        """`count`, for Python."""
        cdef i128 total = self.count(a, b, c, d)
        return int(<u64>(total >> 64)) << 64 | <u64>total
