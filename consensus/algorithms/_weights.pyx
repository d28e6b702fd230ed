"""Numbering the distinct clusters of a set by Day passes, and summing over them."""

import numpy as np

cimport cython
from libc.math cimport isnan
from libc.stdlib cimport calloc, free, malloc, realloc

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    doubles,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    tree_at,
    u64,
)


cdef struct Entry:
    u64 fingerprint
    i32 witness  # the first tree that held the cluster
    i32 start  # its interval there
    i32 stop


cdef struct Witness:
    i32* rank  # per taxon
    i32 waiting  # the first cluster of the current tree to test against it, or -1


cdef struct Span:
    i32 start
    i32 stop
    i32 low
    i32 high


cdef inline u64 taxon_key(u64 taxon) noexcept nogil:
    """Output number `taxon` (from 0) of the SplitMix64 generator with seed 0."""
    cdef u64 z = (taxon + 1) * 0x9E3779B97F4A7C15ULL
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


@cython.final
cdef class ClusterIndex:
    """Gives equal clusters equal numbers, in order of first appearance.

    A fingerprint (the sum of the taxa's keys) only proposes an entry; Day's test
    against the entry's witness decides. All proposals of one witness share one pass
    over the subtrees concerned, so a tree costs O(min(kn, n²)) at worst. Tests pass
    few `bits` to force collisions.
    """

    cdef Arena arena
    cdef i32 n
    cdef u64 mask
    cdef Entry* entries
    cdef readonly i64 size
    cdef i32* slots  # open addressing; an entry's number plus 1
    cdef u64 capacity
    cdef Witness* witnesses
    cdef i64 witness_count
    cdef u64* key
    cdef u64* prefix
    cdef u64* slot_of
    cdef i32* following
    cdef i32* chosen
    cdef i32* undecided
    cdef Span* stack

    def __cinit__(self, i32 n, int bits=64):
        self.arena = Arena()
        self.n = n
        self.mask = <u64>(-1) >> (64 - bits)
        self.key = <u64*>self.arena.take(n, sizeof(u64))
        self.prefix = <u64*>self.arena.take(n + 1, sizeof(u64))
        self.slot_of = <u64*>self.arena.take(n, sizeof(u64))
        self.following = self.arena.ints(n)
        self.chosen = self.arena.ints(n)
        self.undecided = self.arena.ints(n)
        self.stack = <Span*>self.arena.take(n, sizeof(Span))
        for taxon in range(n):
            self.key[taxon] = taxon_key(taxon)

    def __dealloc__(self):
        for w in range(self.witness_count):
            free(self.witnesses[w].rank)
        free(self.witnesses)
        free(self.entries)
        free(self.slots)

    def add(self, forest):
        """The number of each cluster of the forest."""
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
        """Empty the index into (witnesses' leaves, start, stop, offset, fingerprint)."""
        leaves = np.empty(self.witness_count * self.n, np.int32)
        start, stop = np.empty((2, self.size), np.int32)
        offset = np.zeros(self.witness_count + 1, np.int64)
        fingerprint = np.empty(self.size, np.uint64)
        cdef ForestView out = ForestView(
            0, int32s(leaves), NULL, int32s(start), int32s(stop), int64s(offset)
        )
        cdef u64* fingerprints = <u64*>int64s(fingerprint)
        cdef i64 e, w
        cdef i32 taxon
        with nogil:
            for e in range(self.size):
                out.start[e] = self.entries[e].start
                out.stop[e] = self.entries[e].stop
                out.offset[self.entries[e].witness + 1] = e + 1
                fingerprints[e] = self.entries[e].fingerprint
            for w in range(self.witness_count):
                for taxon in range(self.n):
                    out.leaves[w * self.n + self.witnesses[w].rank[taxon]] = taxon
                free(self.witnesses[w].rank)
        self.size = self.witness_count = self.capacity = 0
        return leaves, start, stop, offset, fingerprint

    cdef bint add_tree(self, TreeView tree, i32* number) noexcept nogil:
        cdef i32 v, i, w, undecided = tree.m, chosen
        cdef u64 total = 0
        if tree.m == 0:
            return True
        if not self.reserve(self.size + tree.m):
            return False
        self.prefix[0] = 0
        for i in range(tree.n):
            total += self.key[tree.leaves[i]]
            self.prefix[i + 1] = total
        for v in range(tree.m):
            self.slot_of[v] = self.fingerprint(tree, v) & self.mask
            self.undecided[v] = v
        # A second round happens only after a collision.
        while undecided:
            chosen = 0
            for i in range(undecided - 1, -1, -1):
                v = self.undecided[i]
                number[v] = self.propose(tree, v)
                if number[v] >= 0:
                    w = self.entries[number[v]].witness
                    self.chosen[chosen] = w
                    chosen += self.witnesses[w].waiting < 0
                    self.following[v] = self.witnesses[w].waiting
                    self.witnesses[w].waiting = v
            w = 0
            for i in range(chosen):
                w += self.day_pass(tree, self.witnesses + self.chosen[i], number)
            undecided = 0
            for v in range(tree.m if w else 0):
                if number[v] == -2:
                    self.undecided[undecided] = v
                    undecided += 1
        return self.enter_new(tree, number)

    cdef inline u64 fingerprint(self, TreeView tree, i32 v) noexcept nogil:
        return self.prefix[tree.stop[v]] - self.prefix[tree.start[v]]

    cdef inline i32 propose(self, TreeView tree, i32 v) noexcept nogil:
        """The next entry with v's fingerprint and size, or -1."""
        cdef u64 wanted = self.fingerprint(tree, v), slot = self.slot_of[v]
        cdef i32 e
        while True:
            e = self.slots[slot & (self.capacity - 1)] - 1
            slot += 1
            if e < 0 or (
                (self.entries[e].fingerprint ^ wanted) & self.mask == 0
                and self.entries[e].stop - self.entries[e].start
                == tree.stop[v] - tree.start[v]
            ):
                self.slot_of[v] = slot
                return e

    cdef i32 day_pass(
        self, TreeView tree, Witness* witness, i32* number
    ) noexcept nogil:
        """Day's test on the waiting clusters. Marks the failures -2 and counts them."""
        cdef i32* rank = witness.rank
        cdef Span* stack = self.stack
        cdef i32 v = witness.waiting, depth = 0, failures = 0
        cdef i32 low, high, first, last, p, r
        witness.waiting = -1
        while v >= 0:
            low, high, last = self.n, -1, tree.stop[v]
            while True:
                # Clusters tested before lie on the stack, and are not read again.
                first = tree.start[v]
                if depth and stack[depth - 1].start >= first:
                    first = stack[depth - 1].stop
                for p in range(first, last):
                    r = rank[tree.leaves[p]]
                    low = min(low, r)
                    high = max(high, r)
                if first == tree.start[v]:
                    break
                depth -= 1
                low = min(low, stack[depth].low)
                high = max(high, stack[depth].high)
                last = stack[depth].start
            stack[depth] = Span(tree.start[v], tree.stop[v], low, high)
            depth += 1
            if (
                low != self.entries[number[v]].start
                or high + 1 != self.entries[number[v]].stop
            ):
                number[v] = -2
                failures += 1
            v = self.following[v]
        return failures

    cdef bint enter_new(self, TreeView tree, i32* number) noexcept nogil:
        """Enter the clusters that were not found, with this tree as their witness."""
        cdef i64 before = self.size
        cdef i32 v
        cdef i32* rank = NULL
        for v in range(tree.m):
            if number[v] >= 0:
                continue
            if rank == NULL:
                rank = <i32*>malloc(self.n * sizeof(i32))
                if rank == NULL:
                    return False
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
            for v in range(self.n):
                rank[tree.leaves[v]] = v
            self.witnesses[self.witness_count] = Witness(rank, -1)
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
        block = realloc(self.witnesses, capacity // 2 * sizeof(Witness))
        if block == NULL:
            return False
        self.witnesses = <Witness*>block
        block = calloc(capacity, sizeof(i32))
        if block == NULL:
            return False
        free(self.slots)
        self.slots = <i32*>block
        self.capacity = capacity
        for e in range(self.size):
            self.file(e)
        return True


def sum_weights(i64 size, numbers, offsets, tree_weights):
    """For each number below `size`, the weight of the trees in which it stands."""
    result = np.zeros(size, np.int64)
    cdef i64* count = int64s(result)
    cdef i32* number = int32s(numbers)
    cdef i64* offset = int64s(offsets)
    cdef i64* weight = int64s(tree_weights)
    cdef i64 j, i, k = len(tree_weights)
    with nogil:
        for j in range(k):
            for i in range(offset[j], offset[j + 1]):
                count[number[i]] += weight[j]
    return result


def sum_lengths(i64 size, numbers, offsets, tree_weights, lengths):
    """A row per number: the weighted sum of its lengths, that sum's rounding error,
    and the weight of the trees that gave a length.

    Carrying the error (Knuth's TwoSum) keeps the order of the trees out of the mean.
    """
    result = np.zeros((size, 3))
    cdef double* sums = doubles(result)
    cdef i32* number = int32s(numbers)
    cdef i64* offset = int64s(offsets)
    cdef i64* weight = int64s(tree_weights)
    cdef double* length = doubles(lengths)
    cdef i64 j, i, k = len(tree_weights)
    cdef double* row
    cdef double term, total, taken
    with nogil:
        for j in range(k):
            for i in range(offset[j], offset[j + 1]):
                if isnan(length[i]):
                    continue
                row = sums + 3 * <i64>number[i]
                term = length[i] * weight[j]
                total = row[0] + term
                taken = total - row[0]
                row[1] += (row[0] - (total - taken)) + (term - taken)
                row[0] = total
                row[2] += weight[j]
    return result
