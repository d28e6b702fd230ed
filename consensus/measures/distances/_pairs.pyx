"""Robinson–Foulds distances between trees whose clusters are numbered.

Two trees differ where just one of them departs from the majority tree, and a tree has far
fewer departures than clusters. With d of them per tree, all pairs cost O(k²d), in steps
that add the bytes of 128 trees at once. Compilers vectorise those on any processor.
"""

import numpy as np

from libc.string cimport memset

from consensus.trees._arrays cimport flags, i32, i64, int32s, int64s, u8, u64

cdef enum:
    BLOCK = 128  # trees; their sums fit the vector registers
    WORDS = 16
    BYTE = 255


def departures(numbers, offsets, counts):
    """Each tree's clusters outside the majority tree, and those of it that the tree lacks.

    Returns (clusters, offsets, how many each tree has). One that no other tree shares is
    counted, but not listed. `counts` has the number of trees with each cluster.
    """
    cdef i32* number = int32s(numbers)
    cdef i64* offset = int64s(offsets)
    cdef i64* count = int64s(counts)
    cdef i64 j, i, used = 0, k = len(offsets) - 1
    majority = np.flatnonzero(2 * counts > k)
    departing = np.minimum(counts, k - counts)
    listed = np.empty(departing[departing > 1].sum(), np.int32)
    ends, sizes = np.zeros(k + 1, np.int64), np.zeros(k, np.int32)
    holders = np.full(len(counts), -1, np.int64)
    cdef i64* major = int64s(majority)
    cdef i64* holder = int64s(holders)  # the latest tree with each cluster
    cdef i64* end = int64s(ends)
    cdef i32* out = int32s(listed)
    cdef i32* size = int32s(sizes)
    cdef i64 cluster, majors = len(majority)
    with nogil:
        for j in range(k):
            for i in range(offset[j], offset[j + 1]):
                cluster = number[i]
                holder[cluster] = j
                if 2 * count[cluster] <= k:
                    size[j] += 1
                    if count[cluster] > 1:
                        out[used] = <i32>cluster
                        used += 1
            for i in range(majors):
                cluster = major[i]
                if holder[cluster] != j:
                    size[j] += 1
                    if k - count[cluster] > 1:
                        out[used] = <i32>cluster
                        used += 1
            end[j + 1] = used
    return listed, ends, sizes


def distances(listed, offsets, sizes, i64 distinct, i64 first, i64 last, i64 begin):
    """From each of the trees `first` to `last - 1` to each tree from `begin` on."""
    cdef i32* cluster = int32s(listed)
    cdef i64* offset = int64s(offsets)
    cdef i32* size = int32s(sizes)
    cdef i64 k = len(sizes), width = k - begin, top, height, i, j
    result = np.empty((last - first, width), np.int32)
    places = np.zeros(distinct, np.int32)
    cdef i32* place = int32s(places)  # a cluster's row in the table; row 0 is empty
    cdef i32* out = int32s(result)
    cdef i32[BLOCK] shared
    cdef u8* table
    cdef i32 used
    for top in range(first, last, BLOCK):
        height, used = min(BLOCK, last - top), 0
        for i in range(offset[top], offset[top + height]):
            if not place[cluster[i]]:
                used += 1
                place[cluster[i]] = used
        rows = np.zeros((used + 1, BLOCK), np.uint8)  # which of the block's trees have it
        table = flags(rows)
        with nogil:
            for j in range(height):
                for i in range(offset[top + j], offset[top + j + 1]):
                    table[<i64>place[cluster[i]] * BLOCK + j] = 1
            for j in range(begin, k):
                add_rows(table, place, cluster, offset[j], offset[j + 1], shared)
                for i in range(height):
                    out[(top - first + i) * width + j - begin] = (
                        size[top + i] + size[j] - 2 * shared[i]
                    )
            for i in range(offset[top], offset[top + height]):
                place[cluster[i]] = 0
            for j in range(max(top, begin), top + height):  # even the unlisted are shared
                out[(j - first) * width + j - begin] = 0
    return result


cdef void add_rows(
    u8* table, i32* place, i32* cluster, i64 first, i64 last, i32* total
) noexcept nogil:
    """The sum of these clusters' rows. Bytes hold it until they could overflow."""
    cdef u64[WORDS] partial  # eight sums in each word
    cdef u64* row
    cdef i64 i
    cdef int lane
    memset(total, 0, BLOCK * sizeof(i32))
    while first < last:
        for lane in range(WORDS):
            partial[lane] = 0
        for i in range(first, min(first + BYTE, last)):
            row = <u64*>(table + <i64>place[cluster[i]] * BLOCK)
            for lane in range(WORDS):
                partial[lane] += row[lane]
        for lane in range(BLOCK):
            total[lane] += (<u8*>partial)[lane]
        first += BYTE
