cimport cython

from consensus.reading._labels cimport Labels
from consensus.trees._arrays cimport Arena, TreeView, i32, i64, u8


cdef struct Span:
    i64 begin
    i64 end


@cython.final
cdef class Parser:
    cdef Labels labels
    cdef bint blanks_separate
    cdef bint reads_supports
    cdef bint keeps_spans
    cdef Arena arena
    cdef i64 capacity
    cdef const u8* text
    cdef i64 end
    # The last tree as it was written: label numbers, and an interval per bracket pair.
    cdef TreeView tree
    cdef double* leaf_length
    cdef double* length
    cdef double* support
    cdef Span* leaf_span  # the text after each name, with `keeps_spans`
    cdef Span* span  # and after each closing bracket
    cdef bint has_lengths
    cdef i32* opened
    cdef int fault
    cdef i64 fault_offset

    cdef reserve(self, i64 text_size)
    cdef bint parse(self, const u8* text, i64 i, i64 end) noexcept nogil
    cdef i64 fail(self, int fault, i64 offset) noexcept nogil
    cdef i64 skip(self, i64 i, double* support) noexcept nogil
    cdef i64 word(self, i64 i) noexcept nogil
    cdef i64 leaf(self, i64 i) noexcept nogil
    cdef i64 close(self, i64 i, i32 first) noexcept nogil
    cdef i64 describe(self, i64 i, i32 m) noexcept nogil
    cdef i64 branch(self, i64 i, double* length, double* support) noexcept nogil
