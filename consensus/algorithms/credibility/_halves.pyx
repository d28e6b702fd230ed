"""The ways in which a clade is the union of two others, and the best score under each.

Nodes are the set's clusters, then the root, then the taxa. A node's *key taxon* is the
one of its taxa that the fewest clusters hold. One half of a clade has the same key taxon,
so only the smaller nodes of that group are tried, and the other half is looked up by
fingerprint. The cost is the sum of the groups' squared sizes. A fingerprint only picks
what to test, so a collision costs time and never a result.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    doubles,
    flags,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    u8,
    u64,
)


@cython.final
cdef class Halves:
    """Arrays are in the order of solving: by falling key taxon, then by rising size."""

    cdef Arena arena
    cdef list held  # the arrays behind the pointers
    cdef i32 count, n, root
    cdef i32** members
    cdef i32* size
    cdef i32* node  # at each place
    cdef i32* place  # of each node
    cdef i32* group  # the first place of the same key taxon
    cdef u64* fingerprint
    cdef double* own
    cdef double* best
    cdef i32* slots  # open addressing; a place plus 1
    cdef u8* sieve  # a bit per fingerprint, small enough for the processor's cache
    cdef u64 slot_mask, sieve_mask
    cdef i64* mark  # per taxon
    cdef i64 stamp

    def __cinit__(self, clusters, scores, i32 n, bint rooted, int bits=64):
        """A score per cluster. Unrooted, the root lacks taxon 0. Tests pass few `bits`."""
        cdef ForestView trees = forest_view(clusters)
        cdef i64 j, v
        self.n, self.root, self.arena = n, len(scores), Arena()
        self.count = self.root + 1 + n
        taxa = np.arange(n, dtype=np.int32)
        self.members = <i32**>self.arena.take(self.count, sizeof(i32*))
        for j in range(trees.k):
            for v in range(trees.offset[j], trees.offset[j + 1]):
                self.members[v] = trees.leaves + trees.leaf_offset[j] + trees.start[v]
        self.members[self.root] = int32s(taxa) + (not rooted)
        for v in range(n):
            self.members[self.root + 1 + v] = int32s(taxa) + v
        sizes = np.ones(self.count, np.int32)
        sizes[:self.root + 1] = np.append(clusters.stop - clusters.start, n - (not rooted))
        self.size = int32s(sizes)

        key_taxon, fingerprints = self.describe(bits)
        order = np.lexsort((sizes, -key_taxon)).astype(np.int32)
        key_taxon = -key_taxon[order]
        self.held = [
            order,
            np.argsort(order).astype(np.int32),
            np.searchsorted(key_taxon, key_taxon).astype(np.int32),
            fingerprints[order],
            np.r_[scores, np.zeros(n + 1)][order],
            np.where(sizes[order] == 1, 0, -np.inf),
            np.zeros(n, np.int64),
            (clusters, taxa, sizes),
        ]
        self.node, self.place = int32s(self.held[0]), int32s(self.held[1])
        self.group, self.fingerprint = int32s(self.held[2]), <u64*>int64s(self.held[3])
        self.own, self.best = doubles(self.held[4]), doubles(self.held[5])
        self.mark = int64s(self.held[6])
        self.file_fingerprints()

    cdef tuple describe(self, int bits):
        """Each node's key taxon, as its rank in rarity, and its fingerprint."""
        holders = np.zeros(self.n, np.int64)
        key_taxon = np.full(self.count, self.n, np.int32)
        keys = np.random.default_rng(0).integers(0, INT64_MAX, self.n, np.int64)
        keys >>= 64 - bits
        fingerprints = np.zeros(self.count, np.int64)
        cdef i64* held_by = int64s(holders)
        cdef u64* key = <u64*>int64s(keys)
        cdef u64* fingerprint = <u64*>int64s(fingerprints)
        cdef i32* rarest = int32s(key_taxon)
        cdef i32 v, i
        with nogil:
            for v in range(self.root):
                for i in range(self.size[v]):
                    held_by[self.members[v][i]] += 1
        ranks = np.argsort(np.argsort(holders)).astype(np.int32)
        cdef i32* rank = int32s(ranks)
        with nogil:
            for v in range(self.count):
                for i in range(self.size[v]):
                    rarest[v] = min(rarest[v], rank[self.members[v][i]])
                    fingerprint[v] += key[self.members[v][i]]
        return key_taxon, fingerprints

    cdef int file_fingerprints(self) except -1:
        cdef u64 at, capacity = 2 << (<object>self.count).bit_length()
        cdef i32 p
        self.held += [np.zeros(capacity, np.int32), np.zeros(capacity, np.uint8)]
        self.slots, self.sieve = int32s(self.held[-2]), flags(self.held[-1])
        self.slot_mask, self.sieve_mask = capacity - 1, 8 * capacity - 1
        for p in range(self.count):
            at = self.fingerprint[p] & self.sieve_mask
            self.sieve[at >> 3] |= 1 << (at & 7)
            at = self.fingerprint[p] & self.slot_mask
            while self.slots[at]:
                at = (at + 1) & self.slot_mask
            self.slots[at] = p + 1
        return 0

    def __len__(self):
        return self.count

    def solve(self, i32 first, i32 last):
        """Find the best scores at these places. Those before them must be solved."""
        cdef i32 p, a, b
        cdef double most
        with nogil:
            for p in range(first, min(last, self.count)):
                if self.size[self.node[p]] == 1:
                    continue
                most, a = -INFINITY, self.group[p]
                while self.next_pair(p, &a, &b, most):
                    most = self.best[a] + self.best[b]
                    a += 1
                self.best[p] = self.own[p] + most

    def near_best(self, i32 clade, double tolerance):
        """The divisions that may be the best but for rounding, as lists of clusters."""
        cdef i32 b, p = self.place[clade]
        cdef i32 a = self.group[p]
        cdef double floor = self.best[p] - self.own[p] - tolerance * (1 - self.best[p])
        found = []
        while self.next_pair(p, &a, &b, floor):
            found.append([v for v in (self.node[a], self.node[b]) if v < self.root])
            a += 1
        return found

    cdef inline bint next_pair(self, i32 p, i32* a, i32* b, double floor) noexcept nogil:
        """Move `a` on to the next half of p that scores above the floor with its rest."""
        cdef u64 rest, at, whole = self.fingerprint[p], sieve_mask = self.sieve_mask
        cdef u64* fingerprint = self.fingerprint
        cdef u8* sieve = self.sieve
        cdef i32 i, other
        for i in range(a[0], p):
            rest = whole - fingerprint[i]
            if not sieve[(rest & sieve_mask) >> 3] >> (rest & 7) & 1:
                continue
            if self.best[i] <= floor:
                continue
            at = rest & self.slot_mask
            while self.slots[at]:
                other = self.slots[at] - 1
                if (
                    fingerprint[other] == rest
                    and self.best[i] + self.best[other] > floor
                    and self.is_union(self.node[p], self.node[i], self.node[other])
                ):
                    a[0], b[0] = i, other
                    return True
                at = (at + 1) & self.slot_mask
        return False

    cdef bint is_union(self, i32 whole, i32 a, i32 b) noexcept nogil:
        cdef i32 i
        if self.size[a] + self.size[b] != self.size[whole]:
            return False
        self.stamp += 1
        for i in range(self.size[a]):
            self.mark[self.members[a][i]] = self.stamp
        for i in range(self.size[b]):
            self.mark[self.members[b][i]] = self.stamp
        for i in range(self.size[whole]):
            if self.mark[self.members[whole][i]] != self.stamp:
                return False
        return True
