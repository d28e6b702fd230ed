cimport cython

from consensus.trees._arrays cimport Arena, i32, i64, u64


cdef extern from *:
    ctypedef long long i128 "__int128"
    int lowest_bit "__builtin_ctzll"(u64) nogil


cdef enum:
    MOST_GROUPS = 64  # a set of groups is the bits of a word


@cython.final
cdef class QuartetTable:
    cdef Arena arena
    cdef i32 m, layers
    cdef i64 pairs, width
    cdef i32* shift
    cdef u64* sums

    cdef void accumulate(self, u64* sums) noexcept nogil
    cdef i128 count(self, u64 a, u64 b, u64 c, u64 d) noexcept nogil
