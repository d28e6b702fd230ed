"""Neighbour joining (Saitou and Nei 1987), the start of the search for a short tree."""

import numpy as np

cimport cython
from libc.math cimport INFINITY

from consensus.trees._arrays cimport Arena, doubles, i32, i64, int32s


@cython.final
cdef class Joining:
    """The m subtrees that are left. Each has the row and column of its first taxon.

    `bound[i]` is at most d(i, j) - mean[j] for every later j. It spares most rows a
    scan, so the cost is near O(n²), and O(n³) at worst.
    """

    cdef Arena arena
    cdef object matrix
    cdef double* d
    cdef i64 n, m
    cdef i32* left  # rising
    cdef double* total  # of a row
    cdef double* mean  # that, over m - 2
    cdef double* bound

    def __cinit__(self, distances):
        self.arena, self.matrix = Arena(), np.array(distances)
        self.d = doubles(self.matrix)
        self.n = self.m = len(distances)
        self.left = self.arena.ints(self.n)
        self.total = <double*>self.arena.take(self.n, sizeof(double))
        self.mean = <double*>self.arena.take(self.n, sizeof(double))
        self.bound = <double*>self.arena.take(self.n, sizeof(double))
        cdef i64 i, j
        for i in range(self.n):
            self.left[i], self.total[i], self.bound[i] = <i32>i, 0, -INFINITY
            for j in range(self.n):
                self.total[i] += self.d[i * self.n + j]
            self.mean[i] = self.total[i] / (self.n - 2)

    cdef (i64, i64) closest(self, double tolerance) noexcept nogil:
        """The pair to join. Of equally good ones, the first."""
        cdef double best = INFINITY, least, value
        cdef i64 a, b, i, j, first = 0, second = 0
        for a in range(self.m - 1):
            i = self.left[a]
            if self.bound[i] - self.mean[i] >= best:
                continue
            least = INFINITY
            for b in range(a + 1, self.m):
                j = self.left[b]
                value = self.d[i * self.n + j] - self.mean[j]
                if value < least:
                    least = value
                    if value - self.mean[i] < best:
                        best, first, second = value - self.mean[i] - tolerance, i, j
            self.bound[i] = least
        return first, second

    cdef void join(self, i64 i, i64 j) noexcept nogil:
        cdef double* d = self.d
        cdef double between = d[i * self.n + j], new, rise = -INFINITY
        cdef i64 n = self.n, a, k, kept = 0
        self.m -= 1
        self.total[i] = 0
        for a in range(self.m + 1):
            k = self.left[a]
            self.left[kept] = <i32>k
            kept += k != j
            if k != i and k != j:
                new = (d[i * n + k] + d[j * n + k] - between) / 2
                self.total[k] += new - d[i * n + k] - d[j * n + k]
                self.total[i] += new
                d[i * n + k] = d[k * n + i] = new
                rise = max(rise, self.total[k] / (self.m - 2) - self.mean[k])
                self.mean[k] = self.total[k] / (self.m - 2)
        self.mean[i] = self.total[i] / (self.m - 2)
        for a in range(self.m):
            k = self.left[a]
            self.bound[k] = min(self.bound[k] - rise, d[i * n + k] - self.mean[i])
        self.bound[i] = -INFINITY


def neighbour_joining(distances, double tolerance):
    """The twins of the tree's ports, as `minimum_evolution` describes them; n >= 3."""
    cdef Joining joining = Joining(distances)
    cdef i32 n = len(distances), port = 3 * n, slot, child
    cdef i64 i, j
    twins, tops = np.zeros(3 * (2 * n - 2), np.int32), 3 * np.arange(n, dtype=np.int32)
    cdef i32* twin = int32s(twins)
    cdef i32* top = int32s(tops)
    with nogil:
        while joining.m > 3:
            i, j = joining.closest(tolerance)
            joining.join(i, j)
            twin[port + 1], twin[top[i]] = top[i], port + 1
            twin[port + 2], twin[top[j]] = top[j], port + 2
            top[i] = port
            port += 3
        for slot in range(3):
            child = top[joining.left[slot]]
            twin[port + slot], twin[child] = child, port + slot
    return twins
