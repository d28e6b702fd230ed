cimport cython

from consensus.trees._arrays cimport Arena, TreeView, i32, i64


cdef struct Node:
    # A cluster, or the root. `low` and `high` are its outermost positions in A.
    i32 low
    i32 high
    i32 parent


@cython.final
cdef class Boundaries:
    cdef Arena arena
    cdef TreeView a
    cdef Node* in_a
    cdef Node* in_b
    cdef i32* position  # in A, per taxon
    cdef i32* gap  # the lowest node of A that holds positions p - 1 and p
    cdef i32* lowest  # the lowest node of B over each position of A
    cdef i32* stack
    cdef i32* chain
    cdef i64* heaviest_from
    cdef void prepare(self, TreeView a) noexcept nogil
    cdef void place(self, TreeView b) noexcept nogil
    cdef bint against(
        self, TreeView b, i64* weight, i64* heaviest, i64 budget
    ) noexcept nogil
    cdef i64 climb(
        self, i32 u, i32* chain, i32 length, i64* weight, i64* heaviest
    ) noexcept nogil
