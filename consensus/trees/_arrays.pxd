from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

ctypedef int32_t i32
ctypedef int64_t i64
ctypedef uint8_t u8
ctypedef uint64_t u64


cdef struct TreeView:
    i32 n  # leaves
    i32 m  # non-trivial clusters
    i32* leaves
    i32* start
    i32* stop


cdef struct ForestView:
    i64 k
    i32* leaves
    i64* leaf_offset
    i32* start
    i32* stop
    i64* offset


cdef class Arena:
    cdef void** blocks
    cdef int used
    cdef void* take(self, size_t count, size_t item_size) except NULL
    cdef i32* ints(self, size_t count) except NULL


cdef i32* int32s(object array) except? NULL
cdef i64* int64s(object array) except? NULL
cdef double* doubles(object array) except? NULL
cdef u8* flags(object array) except? NULL
cdef TreeView tree_view(object tree) except *
cdef ForestView forest_view(object forest) except *
cdef void link(TreeView tree, i32* parent, i32* top, i32* skip) noexcept nogil
cdef i32 reroot(
    TreeView tree, i32 pivot, i32* start, i32* stop, i32* origin
) noexcept nogil


cdef inline TreeView tree_at(ForestView* forest, i64 j) noexcept nogil:
    return TreeView(
        n=<i32>(forest.leaf_offset[j + 1] - forest.leaf_offset[j]),
        m=<i32>(forest.offset[j + 1] - forest.offset[j]),
        leaves=forest.leaves + forest.leaf_offset[j],
        start=forest.start + forest.offset[j],
        stop=forest.stop + forest.offset[j],
    )
