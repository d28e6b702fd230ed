"""Which of a set's distinct clusters each cluster of its own trees is."""

import numpy as np

cimport cython
from libc.string cimport memset

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int32s,
    tree_at,
    u64,
)


@cython.final
cdef class Numbering:
    """A table from fingerprints (sums of the taxa's keys) to the given distinct clusters.

    The keys are drawn again until no two of those have the same fingerprint. The answer
    is then exact for any cluster that is among them, with no Day's test and no witness
    in memory. A tree costs O(n), and threads may share the table. Tests pass few `bits`.
    """

    cdef Arena arena
    cdef i32 n
    cdef u64 mask, capacity
    cdef u64* key
    cdef u64* fingerprint  # per cluster
    cdef i32* slots  # open addressing; a cluster's number plus 1

    def __cinit__(self, clusters, i32 n, int bits=64):
        cdef ForestView trees = forest_view(clusters)
        cdef i64 count = len(clusters.start)
        cdef u64 state = 0
        self.n, self.mask = n, <u64>(-1) >> (64 - bits)
        self.capacity = 4 << len(clusters.start).bit_length()
        self.arena = Arena()
        self.key = <u64*>self.arena.take(n, sizeof(u64))
        self.fingerprint = <u64*>self.arena.take(count, sizeof(u64))
        self.slots = self.arena.ints(self.capacity)
        cdef u64* prefix = <u64*>self.arena.take(n + 1, sizeof(u64))
        with nogil:
            while state < 1000 and not self.fill(&trees, prefix, state):
                state += 1
        if state == 1000:
            raise RuntimeError("the clusters are not distinct; please report this as a bug")

    def numbers(self, forest):
        """The number of each cluster of the forest. All must be among those given."""
        cdef ForestView trees = forest_view(forest)
        result = np.empty(len(forest.start), np.int32)
        cdef i32* number = int32s(result)
        cdef Arena arena = Arena()
        cdef u64* prefix = <u64*>arena.take(self.n + 1, sizeof(u64))
        cdef TreeView tree
        cdef i64 j
        cdef i32 v
        with nogil:
            for j in range(trees.k):
                tree = tree_at(&trees, j)
                self.sum_keys(tree, prefix)
                for v in range(tree.m):
                    number[trees.offset[j] + v] = self.slot(
                        prefix[tree.stop[v]] - prefix[tree.start[v]]
                    )[0] - 1
        return result

    cdef bint fill(self, ForestView* trees, u64* prefix, u64 draw) noexcept nogil:
        """File every cluster under that draw of the keys. False if two collide."""
        cdef TreeView tree
        cdef i64 j, cluster
        cdef i32 v
        cdef i32* slot
        cdef u64 z
        for v in range(self.n):
            z = ((draw << 32) + v + 1) * 0xD1342543DE82EF95ULL
            z = (z ^ (z >> 32)) * 0xD6E8FEB86659FD93ULL
            z = (z ^ (z >> 32)) * 0xD6E8FEB86659FD93ULL
            self.key[v] = z ^ (z >> 32)
        memset(self.slots, 0, self.capacity * sizeof(i32))
        for j in range(trees.k):
            tree = tree_at(trees, j)
            self.sum_keys(tree, prefix)
            for v in range(tree.m):
                cluster = trees.offset[j] + v
                self.fingerprint[cluster] = prefix[tree.stop[v]] - prefix[tree.start[v]]
                slot = self.slot(self.fingerprint[cluster])
                if slot[0]:
                    return False
                slot[0] = <i32>cluster + 1
        return True

    cdef inline void sum_keys(self, TreeView tree, u64* prefix) noexcept nogil:
        cdef i32 p
        prefix[0] = 0
        for p in range(tree.n):
            prefix[p + 1] = prefix[p] + self.key[tree.leaves[p]]

    cdef inline i32* slot(self, u64 fingerprint) noexcept nogil:
        """The slot with that fingerprint, or else the empty one where it belongs."""
        cdef u64 place = fingerprint & self.mask
        cdef i32* slot
        while True:
            slot = self.slots + (place & (self.capacity - 1))
            if not slot[0] or not (self.fingerprint[slot[0] - 1] ^ fingerprint) & self.mask:
                return slot
            place += 1
