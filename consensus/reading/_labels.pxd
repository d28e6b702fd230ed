cimport cython

from consensus.trees._arrays cimport i32, i64, u8, u64

# What a label may stand for, other than a taxon.
cpdef enum Unused:
    PRUNED = -1
    UNKNOWN = -2
    NO_LEAF = -3  # a one-child node's name that is no tip

cdef struct Label:
    u64 key  # the text itself when it has at most 8 bytes, else a hash
    i64 offset
    i32 length
    i32 taxon


@cython.final
cdef class Labels:
    cdef Label* labels
    cdef i32 count
    cdef i32 resolved
    cdef i32* slots
    cdef int shift
    cdef u8* pool
    cdef i64 pool_used
    cdef i64 pool_size
    cdef i32 intern(self, const u8* text, i32 length, u64 tail) noexcept nogil
    cdef bint grow(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef bytes text_of(self, i32 label)
    cdef list new_texts(self)
    cdef resolve(self, list taxa, i32 limit)

    cdef inline bint has_new(self) noexcept nogil:
        return self.resolved < self.count
