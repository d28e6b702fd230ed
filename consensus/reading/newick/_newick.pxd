cimport cython

from consensus.reading.newick._labels cimport Labels
from consensus.reading.newick._numbers cimport Choice
from consensus.trees._arrays cimport Arena, TreeView, i32, i64, u8

cpdef enum Fault:
    NONE
    NO_TREE
    CUT_OFF
    GLUED
    UNBALANCED
    UNEXPECTED
    EMPTY_NAME
    BAD_LENGTH
    OPEN_COMMENT
    OPEN_QUOTE
    LONG_LABEL
    MANY_TAXA
    MANY_BRACKETS
    NO_MEMORY
    # Found after parsing:
    SCATTERED  # one taxon's leaves form no clade
    NO_ROOT  # a tree that needs a root of two children has none

cdef struct Span:
    i64 begin
    i64 end


@cython.final
cdef class Parser:
    cdef Labels labels
    cdef Labels ancestor_labels
    cdef bint blanks_separate
    cdef const u8* in_word
    cdef bint reads_supports
    cdef Choice choice
    cdef bytes key  # keeps `choice.key` alive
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
    cdef bint bare  # whether it had nothing but brackets and names
    # The named bracket pairs with one child. Each got its name as a last leaf, numbered
    # by `ancestor_labels`. There, a `[` follows a name that is marked as an ancestor's.
    cdef i32* ancestor
    cdef i32 ancestors
    cdef bint has_leaf_tags
    cdef i64 begin
    cdef int thetas  # whether an inner node of this tree has one; -1 until it matters
    cdef i64 two_colons  # a running count
    cdef i32* opened
    cdef u8* copy
    cdef int fault
    cdef i64 fault_offset

    cdef read_supports(self, field)
    cdef reserve(self, i64 text_size)
    cdef bint parse(self, const u8* text, i64 i, i64 end) noexcept nogil
    cdef bint read_bare(self, const u8* text, i64 size) noexcept nogil
    cdef i64 fail(self, int fault, i64 offset) noexcept nogil
    cdef i64 skip(self, i64 i, double* support) noexcept nogil
    cdef i64 word(self, i64 i) noexcept nogil
    cdef bint has_thetas(self) noexcept nogil
    cdef i64 leaf(self, i64 i) noexcept nogil
    cdef i64 close(self, i64 i, i32 first) noexcept nogil
    cdef i64 describe(self, i64 i, i32 m) noexcept nogil
    cdef i64 branch(self, i64 i, double* length, double* support) noexcept nogil
    cdef i64 add_ancestor(self, Span name, Span whole, i32 m) noexcept nogil
    cdef i64 second_colon(self, i64 i, i32 m) noexcept nogil
    cdef i64 tag(self, i64 i, double* length, double* support) noexcept nogil
    cdef void tags_as_lengths(self) noexcept nogil
    cdef void divide_lengths(self, double rate) noexcept nogil
