cimport cython

from consensus.trees._arrays cimport Arena, TreeView, i32, u8


@cython.final
cdef class Comparer:
    cdef Arena arena
    # The indexed tree, A.
    cdef TreeView a
    cdef i32* rank
    cdef i32* by_start
    cdef i32* by_stop
    # The arranged tree, B.
    cdef i32* parent
    cdef i32* size
    cdef i32* least
    cdef i32* begin
    cdef i32* position
    cdef i32* gap_start
    cdef i32* gap_stop
    # The result of spans().
    cdef i32* low
    cdef i32* high
    cdef i32* scratch[3]

    cdef void rank_leaves(self, TreeView a) noexcept nogil
    cdef void index(self, TreeView a) noexcept nogil
    cdef void spans(self, TreeView tree, i32* value) noexcept nogil
    cdef void day(self, TreeView b, i32* found) noexcept nogil
    cdef void arrange(self, TreeView b) noexcept nogil
    cdef void one_way_compatible(self, TreeView b, u8* fits) noexcept nogil
    cdef void relate(self, TreeView b, bint resolved, u8* relation) noexcept nogil
    cdef void merge_trees(
        self, TreeView b, u8* fits, TreeView* out, i32* from_a, i32* from_b
    ) noexcept nogil


cdef enum:
    CONFLICTS = 0
    FITS = 1
    OCCURS = 2
