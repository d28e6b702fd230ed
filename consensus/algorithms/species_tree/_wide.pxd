# Sums of 128 bits, which no order of the genes can change.

from libc.string cimport memset

from consensus.trees._arrays cimport Arena, i64, u64


cdef extern from *:
    ctypedef unsigned long long u128 "unsigned __int128"


cdef inline u64 pairs(u64 count) noexcept nogil:
    return count * (count - 1) // 2


cdef inline u128* wide_zeros(Arena arena, i64 count) except NULL:
    return <u128*>memset(arena.take(count, sizeof(u128)), 0, count * sizeof(u128))


cdef inline list as_ints(u128* sums, i64 count):
    cdef i64 i
    return [int(<u64>(sums[i] >> 64)) << 64 | <u64>sums[i] for i in range(count)]
