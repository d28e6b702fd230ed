"""The distinct ways in which clades divide, and the best score of each.

A division is a row of whole numbers: its length, the clade, then the clade's children that
are clusters, rising. The clade's other taxa are leaves, so those need not be listed.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free, qsort, realloc
from libc.string cimport memcmp, memcpy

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


cdef int rising(const void* a, const void* b) noexcept nogil:
    return (<const i32*>a)[0] - (<const i32*>b)[0]


@cython.final
cdef class DivisionSet:
    """A hash set of rows, which lie end to end. Adding one costs its length."""

    cdef i32* pool
    cdef i64 used, room, count
    cdef i64* slots  # open addressing; where a row begins, plus 1
    cdef u64 capacity

    def __dealloc__(self):
        free(self.pool)
        free(self.slots)

    def add_trees(self, forest, numbers, i32 root):
        """Add every division of trees whose clusters have these numbers."""
        cdef ForestView trees = forest_view(forest)
        cdef i32* number = int32s(numbers)
        cdef i64 j, most = np.diff(forest.offset).max(initial=0) + 2
        cdef Arena arena = Arena()
        cdef i32* stack = arena.ints(most)
        cdef i32* row = arena.ints(most)
        cdef bint ok = True
        with nogil:
            for j in range(trees.k):
                ok &= self.add_tree(
                    tree_at(&trees, j), number + trees.offset[j], root, stack, row
                )
        if not ok:
            raise MemoryError

    def add_rows(self, rows):
        cdef i32* row = int32s(rows)
        cdef i32* end = row + len(rows)
        cdef bint ok = True
        with nogil:
            while ok and row < end:
                ok = self.add(row)
                row += row[0]
        if not ok:
            raise MemoryError

    def rows(self):
        """The rows end to end, and where each begins."""
        rows, begins = np.empty(self.used, np.int32), np.empty(self.count, np.int64)
        cdef i64* begin = int64s(begins)
        cdef i64 d, place = 0
        if self.used:
            memcpy(int32s(rows), self.pool, self.used * sizeof(i32))
        for d in range(self.count):
            begin[d] = place
            place += self.pool[place]
        return rows, begins

    cdef bint add_tree(
        self, TreeView tree, i32* number, i32 root, i32* stack, i32* row
    ) noexcept nogil:
        """In postorder, a cluster's children are the top of the stack."""
        cdef i32 v, first, size, depth = 0
        for v in range(tree.m + 1):
            first = tree.start[v] if v < tree.m else 0
            size = 2
            while depth and tree.start[stack[depth - 1]] >= first:
                depth -= 1
                row[size] = number[stack[depth]]
                size += 1
            row[0], row[1] = size, number[v] if v < tree.m else root
            if size == 4:
                row[2], row[3] = min(row[2], row[3]), max(row[2], row[3])
            elif size > 4:
                qsort(row + 2, size - 2, sizeof(i32), rising)
            if not self.add(row):
                return False
            stack[depth] = v
            depth += 1
        return True

    cdef inline i64* slot_of(self, i32* row) noexcept nogil:
        """The slot that holds the row, or else the empty one where it belongs."""
        cdef u64 key = 0
        cdef i32 i
        cdef i64* slot
        cdef i32* other
        for i in range(1, row[0]):
            key = (key + <u64>row[i] + 1) * 0x9E3779B97F4A7C15ULL
            key ^= key >> 32
        while True:
            slot = self.slots + (key & (self.capacity - 1))
            if slot[0] == 0:
                return slot
            other = self.pool + slot[0] - 1
            if other[0] == row[0] and memcmp(other, row, row[0] * sizeof(i32)) == 0:
                return slot
            key += 1

    cdef bint add(self, i32* row) noexcept nogil:
        cdef void* block
        if <u64>self.count * 2 >= self.capacity and not self.grow():
            return False
        cdef i64* slot = self.slot_of(row)
        if slot[0]:
            return True
        if self.used + row[0] > self.room:
            block = realloc(self.pool, (2 * self.room + row[0]) * sizeof(i32))
            if block == NULL:
                return False
            self.pool, self.room = <i32*>block, 2 * self.room + row[0]
        memcpy(self.pool + self.used, row, row[0] * sizeof(i32))
        slot[0] = self.used + 1
        self.used += row[0]
        self.count += 1
        return True

    cdef bint grow(self) noexcept nogil:
        cdef u64 capacity = max(2 * self.capacity, <u64>1024)
        cdef i64* slots = <i64*>calloc(capacity, sizeof(i64))
        cdef i64 place = 0
        if slots == NULL:
            return False
        free(self.slots)
        self.slots, self.capacity = slots, capacity
        while place < self.used:
            self.slot_of(self.pool + place)[0] = place + 1
            place += self.pool[place]
        return True


def best_scores(rows, begins, own_scores):
    """The highest sum of scores under each division, and under each clade.

    `begins` must list the divisions by rising size of their clades, so that each
    child's best is final when it is read. One pass over the rows.
    """
    scores, bests = np.empty(len(begins)), np.full(len(own_scores), -INFINITY)
    cdef double* score = doubles(scores)
    cdef double* best = doubles(bests)
    cdef double* own = doubles(own_scores)
    cdef i32* pool = int32s(rows)
    cdef i64* begin = int64s(begins)
    cdef i64 d, count = len(begins)
    cdef i32* row
    cdef i32 i
    with nogil:
        for d in range(count):
            row = pool + begin[d]
            score[d] = own[row[1]]
            for i in range(2, row[0]):
                score[d] += best[row[i]]
            best[row[1]] = max(best[row[1]], score[d])
    return scores, bests
