cimport cython

from consensus.trees._arrays cimport i32, i64, u8, u64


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
    cdef bytes text_of(self, i32 label)
