"""Numbering the distinct clusters of a set by Day passes."""

import numpy as np

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport calloc, free, qsort, realloc
from libc.string cimport memcpy, memset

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
from consensus.trees._mixing cimport taxon_key

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address) nogil

cdef enum:
    NEW = -1
    AHEAD = 16  # clusters; the tables are too large for the nearest cache
    SMALL = 48  # a cluster up to this size is tested at once, and a larger one in a pass


cdef struct Entry:
    u64 fingerprint
    i32 witness  # the first tree that held the cluster
    i32 start  # its interval there
    i32 stop


cdef struct Division:
    # A cluster's number, and its children's, sorted. A leaf's is -2 - its taxon. Of two
    # children, the higher stands twice. All zero is no division.
    i32 number
    i32 low
    i32 middle
    i32 high


cdef struct Top:
    # The highest finished node that starts at a position.
    i32 node
    i32 stop


cdef struct Children:
    # Nodes: leaves by position, then clusters. Of two, c is b. Of more than three, -1.
    i32 a
    i32 b
    i32 c
    i32 place  # the first of the two where the cache may have this division


cdef struct Span:
    i32 start
    i32 stop
    i32 low
    i32 high


cdef int rising(const void* a, const void* b) noexcept nogil:
    cdef i64 x = (<const i64*>a)[0], y = (<const i64*>b)[0]
    return (x > y) - (x < y)


@cython.final
cdef class Block:
    """Memory that grows without a copy, and that an array can then own."""

    cdef void* data
    cdef size_t size

    def __dealloc__(self):
        free(self.data)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, 0, flags)

    cdef bint reserve(self, size_t size) noexcept nogil:
        cdef void* data = self.data if size <= self.size else realloc(self.data, 2 * size)
        if data == NULL:
            return False
        self.data, self.size = data, self.size if size <= self.size else 2 * size
        return True


@cython.final
cdef class ClusterIndex:
    """Gives equal clusters equal numbers, in order of first appearance.

    A fingerprint (the sum of the taxa's keys) only proposes an entry; Day's test
    against the entry's witness decides. All large proposals of one witness share one
    pass over it, so a tree costs O(min(kn, n²)) at worst. Most clusters need neither:
    a union of the same children as before is the same cluster, and a cache knows the
    recent divisions. Tests pass few `bits` to force collisions.
    """

    cdef Arena arena
    cdef i32 n
    cdef u64 mask
    cdef Entry* entries
    cdef readonly i64 size
    cdef i32* slots  # open addressing; an entry's number plus 1
    cdef u64 capacity
    cdef Block witnesses  # their leaves, end to end
    cdef i64 witness_count
    cdef Division* divisions
    cdef int shift
    cdef u64* key
    # Of the tree in hand:
    cdef u64* prefix
    cdef i32* rank
    cdef Top* top
    cdef Children* children
    cdef i32* number  # per node, and NEW at -1
    cdef i32 looked_up
    cdef i64* waiting  # for Day's test: an entry in the upper half, a cluster in the lower
    cdef i32 waiting_count
    cdef Span* stack

    def __cinit__(self, i32 n, int bits=64):
        self.arena, self.witnesses = Arena(), Block()
        self.n = n
        self.mask = <u64>(-1) >> (64 - bits)
        self.key = <u64*>self.arena.take(n, sizeof(u64))
        self.prefix = <u64*>self.arena.take(n + 1, sizeof(u64))
        self.rank = self.arena.ints(n)
        self.top = <Top*>self.arena.take(n, sizeof(Top))
        self.children = <Children*>self.arena.take(n, sizeof(Children))
        self.number = self.arena.ints(2 * n + 1) + 1
        self.number[-1] = NEW
        self.waiting = <i64*>self.arena.take(n, sizeof(i64))
        self.stack = <Span*>self.arena.take(n, sizeof(Span))
        self.shift = 64 - min(int(16 * n).bit_length(), 15)
        self.divisions = <Division*>calloc(2 << (64 - self.shift), sizeof(Division))
        if self.divisions == NULL or not self.witnesses.reserve(1):
            raise MemoryError
        for taxon in range(n):
            self.key[taxon] = taxon_key(taxon)

    def __dealloc__(self):
        free(self.divisions)
        free(self.entries)
        free(self.slots)

    def add(self, forest):
        """The number of each cluster of the forest."""
        if self.witnesses is None:
            raise ValueError("the index was drained")
        cdef ForestView trees = forest_view(forest)
        result = np.empty(len(forest.start), np.int32)
        cdef i32* number = int32s(result)
        cdef i64 j
        cdef bint ok = True
        with nogil:
            for j in range(trees.k):
                ok = self.add_tree(tree_at(&trees, j), number + trees.offset[j])
                if not ok:
                    break
        if not ok:
            raise MemoryError
        return result

    def drain(self):
        """End the index, with (witnesses' leaves, start, stop, offset, fingerprint)."""
        leaves = np.frombuffer(self.witnesses, np.int32, self.witness_count * self.n)
        free(self.slots)
        self.witnesses, self.slots = None, NULL
        start, stop = np.empty((2, self.size), np.int32)
        offset = np.zeros(self.witness_count + 1, np.int64)
        fingerprint = np.empty(self.size, np.uint64)
        cdef ForestView out = ForestView(
            0, NULL, NULL, int32s(start), int32s(stop), int64s(offset)
        )
        cdef u64* fingerprints = <u64*>int64s(fingerprint)
        cdef i64 e
        with nogil:
            for e in range(self.size):
                out.start[e] = self.entries[e].start
                out.stop[e] = self.entries[e].stop
                out.offset[self.entries[e].witness + 1] = e + 1
                fingerprints[e] = self.entries[e].fingerprint
        free(self.entries)
        self.entries = NULL
        return leaves, start, stop, offset, fingerprint

    cdef bint add_tree(self, TreeView tree, i32* number) noexcept nogil:
        cdef u64* key = self.key
        cdef u64* prefix = self.prefix
        cdef i32* rank = self.rank
        cdef u64 total = 0
        cdef i32 p, taxon
        if tree.m == 0:
            return True
        if not self.reserve(self.size + tree.m):
            return False
        prefix[0] = 0
        for p in range(tree.n):
            taxon = tree.leaves[p]
            total += key[taxon]
            prefix[p + 1] = total
            rank[taxon] = p
        self.find_children(tree)
        self.number_clusters(tree, SMALL)
        if not self.day_passes(tree):
            # A collision, on which divisions may rest: forget them, and test all at once.
            memset(self.divisions, 0, sizeof(Division) * 2 << (64 - self.shift))
            self.number_clusters(tree, tree.n)
        memcpy(number, self.number + tree.n, tree.m * sizeof(i32))
        return self.enter_new(tree, number)

    cdef void find_children(self, TreeView tree) noexcept nogil:
        cdef u64* prefix = self.prefix
        cdef Top* top = self.top
        cdef Children* children = self.children
        cdef Top a, b, c
        cdef i32 v, p, first, last
        cdef u64 product  # of their fingerprints, whatever their order
        for p in range(tree.n):
            top[p].node = p
            top[p].stop = p + 1
        for v in range(tree.m):
            first, last = tree.start[v], tree.stop[v]
            a = top[first]
            b = c = top[a.stop]
            product = (prefix[a.stop] - prefix[first]) * (prefix[b.stop] - prefix[a.stop])
            if b.stop < last:
                c = top[b.stop]
                product *= prefix[c.stop] - prefix[b.stop]
            children[v].a, children[v].b = a.node, b.node
            children[v].c = c.node if c.stop == last else -1
            children[v].place = 2 * (product >> self.shift)
            top[first].node = tree.n + v
            top[first].stop = last

    cdef void number_clusters(self, TreeView tree, i32 small) noexcept nogil:
        """From the leaves up. The numbers of waiting clusters are yet to be confirmed."""
        cdef i32* number = self.number
        cdef Children* children = self.children
        cdef Division* divisions = self.divisions
        cdef Division* known
        cdef i32 v, ahead, e, a, b, c, low, middle, high
        cdef bint unfamiliar = 4 * self.looked_up > tree.m
        self.waiting_count = self.looked_up = 0
        for v in range(tree.n):
            number[v] = -2 - tree.leaves[v]
        for v in range(tree.m):
            ahead = min(v + AHEAD, tree.m - 1)
            prefetch(divisions + children[ahead].place)
            if unfamiliar:
                prefetch(self.slots + (self.fingerprint(tree, ahead) & self.capacity - 1))
            a, b, c = number[children[v].a], number[children[v].b], number[children[v].c]
            low, high = min(a, b), max(a, b)
            middle = max(low, min(high, c)) if b != c else high
            low, high = min(low, c), max(high, c)
            known = divisions + children[v].place
            known += (known.low != low) | (known.high != high)
            e = known.number
            if (known.low != low) | (known.middle != middle) | (known.high != high):
                e = self.look_up(tree, v, small)
                if NEW not in (e, a, b, c):
                    known = divisions + children[v].place
                    known[1] = known[0]
                    known[0] = Division(e, low, middle, high)
            number[tree.n + v] = e

    cdef inline u64 fingerprint(self, TreeView tree, i32 v) noexcept nogil:
        return self.prefix[tree.stop[v]] - self.prefix[tree.start[v]]

    cdef inline i32 look_up(self, TreeView tree, i32 v, i32 small) noexcept nogil:
        """The entry that passes Day's test, or that is left waiting for it, or NEW."""
        cdef u64 wanted = self.fingerprint(tree, v), slot = wanted & self.mask
        cdef Entry* entry
        cdef Span span
        cdef i32 e, first = tree.start[v], last = tree.stop[v]
        self.looked_up += 1
        while True:
            e = self.slots[slot & (self.capacity - 1)] - 1
            if e < 0:
                return NEW
            slot += 1
            entry = self.entries + e
            if (entry.fingerprint ^ wanted) & self.mask:
                continue
            if entry.stop - entry.start != last - first:
                continue
            if last - first > small:
                self.waiting[self.waiting_count] = <i64>e << 32 | v
                self.waiting_count += 1
                return e
            span = Span(entry.start, entry.stop, self.n, -1)
            self.widen(&span, entry.witness, entry.start, entry.stop)
            if span.low == first and span.high + 1 == last:
                return e

    cdef inline void widen(self, Span* span, i64 w, i32 first, i32 last) noexcept nogil:
        """Take in the ranks, in the tree in hand, of these leaves of witness w."""
        cdef i32* leaves = <i32*>self.witnesses.data + w * self.n
        cdef i32 low = span.low, high = span.high, p, r
        for p in range(first, last):
            r = self.rank[leaves[p]]
            low = min(low, r)
            high = max(high, r)
        span.low, span.high = low, high

    cdef bint day_passes(self, TreeView tree) noexcept nogil:
        """Whether all waiting clusters pass Day's test.

        Entries are numbered by witness, and in its postorder. Those tested before lie on
        a stack, so each witness's leaves are read once.
        """
        cdef Span* stack = self.stack
        cdef i32 i, v, depth = 0, witness = -1, last
        cdef Entry entry
        cdef Span span
        qsort(self.waiting, self.waiting_count, sizeof(i64), rising)
        for i in range(self.waiting_count):
            v, entry = <i32>self.waiting[i], self.entries[self.waiting[i] >> 32]
            if entry.witness != witness:
                witness, depth = entry.witness, 0
            span, last = Span(entry.start, entry.stop, self.n, -1), entry.stop
            while depth and stack[depth - 1].start >= entry.start:
                depth -= 1
                self.widen(&span, witness, stack[depth].stop, last)
                span.low = min(span.low, stack[depth].low)
                span.high = max(span.high, stack[depth].high)
                last = stack[depth].start
            self.widen(&span, witness, entry.start, last)
            if span.low != tree.start[v] or span.high + 1 != tree.stop[v]:
                return False
            stack[depth] = span
            depth += 1
        return True

    cdef bint enter_new(self, TreeView tree, i32* number) noexcept nogil:
        """Enter the clusters that were not found, with this tree as their witness."""
        cdef i64 before = self.size, used = self.witness_count * self.n
        cdef i32 v
        for v in range(tree.m):
            if number[v] == NEW:
                self.entries[self.size] = Entry(
                    self.fingerprint(tree, v),
                    <i32>self.witness_count,
                    tree.start[v],
                    tree.stop[v],
                )
                number[v] = <i32>self.size
                self.file(self.size)
                self.size += 1
        if self.size > before:
            if not self.witnesses.reserve((used + self.n) * sizeof(i32)):
                return False
            memcpy(<i32*>self.witnesses.data + used, tree.leaves, self.n * sizeof(i32))
            self.witness_count += 1
        return True

    cdef inline void file(self, i64 e) noexcept nogil:
        cdef u64 slot = self.entries[e].fingerprint & self.mask
        while self.slots[slot & (self.capacity - 1)]:
            slot += 1
        self.slots[slot & (self.capacity - 1)] = <i32>e + 1

    cdef bint reserve(self, i64 size) noexcept nogil:
        """Make room for `size` entries, with the slots at most half full."""
        cdef u64 capacity = max(self.capacity, <u64>4096)
        cdef void* block
        cdef i64 e
        if <u64>size * 2 <= self.capacity:
            return True
        if size >= 0x7FFFFFFF:
            return False
        while capacity < <u64>size * 4:
            capacity *= 2
        block = realloc(self.entries, capacity // 2 * sizeof(Entry))
        if block == NULL:
            return False
        self.entries = <Entry*>block
        block = calloc(capacity, sizeof(i32))
        if block == NULL:
            return False
        free(self.slots)
        self.slots = <i32*>block
        self.capacity = capacity
        for e in range(self.size):
            self.file(e)
        return True
