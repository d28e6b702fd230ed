"""Weighted sums over the clusters or leaves of many trees, by their numbers."""

from libc.math cimport isnan

from consensus.trees._arrays cimport doubles, i32, i64, int32s, int64s


def add_weights(counts, numbers, offsets, tree_weights):
    """Add to each number's count the weight of the trees in which it stands."""
    cdef i64* count = int64s(counts)
    cdef i32* number = int32s(numbers)
    cdef i64* offset = int64s(offsets)
    cdef i64* weight = int64s(tree_weights)
    cdef i64 j, i, k = len(tree_weights)
    with nogil:
        for j in range(k):
            for i in range(offset[j], offset[j + 1]):
                count[number[i]] += weight[j]


def add_lengths(rows, numbers, offsets, tree_weights, lengths):
    """Add to a row per number: the weighted sum of its lengths, that sum's rounding
    error, and the weight of the trees that gave a length.

    Carrying the error (Knuth's TwoSum) keeps the order of the trees out of the mean.
    """
    cdef double* sums = doubles(rows)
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
