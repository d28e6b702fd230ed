"""Which trees hold each split, and what weight of trees holds either of two."""

import numpy as np

cimport cython
from libc.string cimport memset

from consensus.trees._arrays cimport Arena, flags, i32, i64, int32s, int64s, u8


@cython.final
cdef class Holders:
    """A common split has a row of `bits`, one per tree. A rare one has a list of trees.

    Neither ever changes: splits that have become one are linked in a ring, and their
    holders are the union over the ring.
    """

    cdef Arena arena
    cdef object arrays
    cdef i64 width  # bytes in a row
    cdef i64* weight  # per bit of a row
    cdef u8* bits
    cdef i32* row  # per split, or -1
    cdef i64* offset  # per split, into `listed`
    cdef i32* listed
    cdef i32* ring
    cdef u8* seen

    def __cinit__(self, weights, bits, row, list rare):
        """`rare` has pairs of arrays for runs of trees: the rare splits of each tree in
        turn, and how many each tree has."""
        offset = np.zeros(len(row) + 1, np.int64)
        for splits, _ in rare:
            np.add.at(offset, splits, 1)
        np.cumsum(offset, out=offset)
        self.arena, self.arrays = Arena(), (weights, bits, row, offset)
        self.width, self.weight, self.bits = bits.shape[1], int64s(weights), flags(bits)
        self.row, self.offset = int32s(row), int64s(offset)
        self.listed = self.arena.ints(offset[-1])
        self.ring = self.arena.ints(len(row))
        self.seen = <u8*>self.arena.take(self.width, 1)
        cdef i32 split, tree = 0
        for split in range(len(row)):
            self.ring[split] = split
        for splits, counts in rare:
            self.enter(int32s(splits), int64s(counts), tree, len(counts))
            tree += len(counts)

    cdef void enter(self, i32* split, i64* count, i32 first, i32 k) noexcept nogil:
        """Lists fill from their ends, which leaves each offset at its list's start."""
        cdef i32 j
        for j in range(k):
            for _ in range(count[j]):
                self.offset[split[0]] -= 1
                self.listed[self.offset[split[0]]] = first + j
                split += 1

    def beyond(self, these, those):
        """For each pair of splits, the weight of the trees that hold only the second.

        A pair costs O(k / 8) for each common split in the two rings, and O(1) for each
        listed tree.
        """
        result = np.empty(len(these), np.int64)
        cdef i64* added = int64s(result)
        cdef i32* a = int32s(these)
        cdef i32* b = int32s(those)
        cdef i64 i, pairs = len(these)
        with nogil:
            for i in range(pairs):
                memset(self.seen, 0, self.width)
                self.see(a[i], False)
                added[i] = self.see(b[i], True)
        return result

    def unite(self, these, those):
        """Make one split of each pair."""
        cdef i32* a = int32s(these)
        cdef i32* b = int32s(those)
        cdef i64 i
        for i in range(len(these)):
            self.ring[a[i]], self.ring[b[i]] = self.ring[b[i]], self.ring[a[i]]

    cdef i64 see(self, i32 first, bint weigh) noexcept nogil:
        """Add a ring's trees to `seen`. With `weigh`, returns the weight of the new."""
        cdef u8* seen = self.seen
        cdef u8* bits
        cdef i64 added = 0, width = self.width, i
        cdef i32 split = first, tree
        while True:
            if self.row[split] >= 0:
                bits = self.bits + self.row[split] * width
                if weigh:
                    added += self.unseen(bits)
                for i in range(width):
                    seen[i] |= bits[i]
            for i in range(self.offset[split], self.offset[split + 1]):
                tree = self.listed[i]
                if not seen[tree >> 3] >> (tree & 7) & 1:
                    added += self.weight[tree]
                    seen[tree >> 3] |= 1 << (tree & 7)
            split = self.ring[split]
            if split == first:
                return added

    cdef inline i64 unseen(self, u8* bits) noexcept nogil:
        cdef i64 total = 0, i
        cdef i32 new, bit
        for i in range(self.width):
            new = bits[i] & ~self.seen[i]
            if new:
                for bit in range(8):
                    total += self.weight[8 * i + bit] * (new >> bit & 1)
        return total
