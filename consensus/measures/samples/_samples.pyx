"""Weighted values, node by node: grouping them, and their exact summaries."""

import numpy as np

from libc.math cimport INFINITY, NAN, fma, isnan
from libc.string cimport memcpy

from consensus.trees._arrays cimport doubles, i32, i64, int32s, int64s


def group(i64 count, nodes, values, weights):
    """A counting sort by node, in O(values + count): (offset, values, weights).

    NaN and the values of node -1 are left out. `weights` may be None.
    """
    offsets, cursors = np.zeros((2, count + 1), np.int64)
    cdef i64* offset = int64s(offsets)
    cdef i64* cursor = int64s(cursors)
    cdef i32* node = int32s(nodes)
    cdef double* value = doubles(values)
    cdef i64 i, size = len(nodes)
    with nogil:
        for i in range(size):
            if node[i] >= 0 and not isnan(value[i]):
                offset[node[i] + 1] += 1
        for i in range(count):
            cursor[i] = offset[i]
            offset[i + 1] += offset[i]
    grouped = np.empty(offset[count])
    grouped_weights = None if weights is None else np.empty(offset[count], np.int64)
    cdef double* out = doubles(grouped)
    cdef i64* weight = NULL if weights is None else int64s(weights)
    cdef i64* out_weight = NULL if weights is None else int64s(grouped_weights)
    with nogil:
        for i in range(size):
            if node[i] >= 0 and not isnan(value[i]):
                out[cursor[node[i]]] = value[i] + 0.0  # -0 would sort either side of 0
                if weight:
                    out_weight[cursor[node[i]]] = weight[i]
                cursor[node[i]] += 1
    return offsets, grouped, grouped_weights


def place(source, offsets, target, starts):
    """Copy each node's stretch of `source` to its start in `target`. Items have 8 bytes."""
    cdef i64* items = int64s(source.view(np.int64))
    cdef i64* out = int64s(target.view(np.int64))
    cdef i64* offset = int64s(offsets)
    cdef i64* start = int64s(starts)
    cdef i64 v, count = len(offsets) - 1
    with nogil:
        for v in range(count):
            memcpy(out + start[v], items + offset[v], 8 * (offset[v + 1] - offset[v]))


cdef struct Sorted:
    i64 size
    double* value
    i64* weight  # NULL if each is 1


cdef inline i64 weight_at(Sorted x, i64 i) noexcept nogil:
    return x.weight[i] if x.weight else 1


cdef double mean(Sorted x, i64 total) noexcept nogil:
    """Equal values make one term, so neither their order nor their division into
    weights can change the rounding. Products, sum and quotient carry their errors."""
    cdef double high = 0, low = 0, term, following, taken
    cdef i64 i, weight = 0
    for i in range(x.size):
        weight += weight_at(x, i)
        if i + 1 == x.size or x.value[i + 1] != x.value[i]:
            term = x.value[i] * weight
            if weight > 1:
                low += fma(x.value[i], weight, -term)
            following = high + term
            taken = following - high
            low += (high - (following - taken)) + (term - taken)
            high = following
            weight = 0
    term = high / total
    term += (fma(-term, total, high) + low) / total
    return min(max(term, x.value[0]), x.value[x.size - 1])


cdef double ranked(Sorted x, i64 rank) noexcept nogil:
    """The value at that place, from 0, if each were repeated as often as its weight."""
    cdef i64 i = 0
    if x.weight == NULL:
        return x.value[rank]
    while rank >= x.weight[i]:
        rank -= x.weight[i]
        i += 1
    return x.value[i]


cdef void shortest(Sorted x, i64 wanted, double* ends) noexcept nogil:
    """The first shortest window that weighs at least `wanted`, by two pointers."""
    cdef i64 first, stop = 0, held = 0
    cdef double width = INFINITY
    ends[0], ends[1] = x.value[0], x.value[x.size - 1]
    for first in range(x.size):
        while held < wanted and stop < x.size:
            held += weight_at(x, stop)
            stop += 1
        if held < wanted:
            return
        if x.value[stop - 1] - x.value[first] < width:
            width = x.value[stop - 1] - x.value[first]
            ends[0], ends[1] = x.value[first], x.value[stop - 1]
        held -= weight_at(x, first)


def summarise(offsets, values, weights):
    """Each node's total weight, and a row of its mean, median, 95% HPD and range.

    Each node's values must be sorted. The cost is linear in them, whatever the weights.
    """
    cdef i64 count = len(offsets) - 1, v, i, total
    totals, rows = np.zeros(count, np.int64), np.full((count, 6), NAN)
    cdef i64* offset = int64s(offsets)
    cdef double* value = doubles(values)
    cdef i64* weight = NULL if weights is None else int64s(weights)
    cdef i64* out_total = int64s(totals)
    cdef double* out = doubles(rows)
    cdef double* row
    cdef Sorted x
    with nogil:
        for v in range(count):
            x = Sorted(offset[v + 1] - offset[v], value + offset[v], NULL)
            if x.size == 0:
                continue
            total = x.size
            if weight:
                x.weight, total = weight + offset[v], 0
                for i in range(x.size):
                    total += x.weight[i]
            out_total[v], row = total, out + 6 * v
            row[0] = mean(x, total)
            row[1] = ranked(x, (total - 1) // 2) / 2 + ranked(x, total // 2) / 2
            # floor(0.95 total + 0.5), which must not overflow
            shortest(x, total - (total + 9) // 20, row + 2)
            row[4], row[5] = x.value[0], x.value[x.size - 1]
    return totals, rows
