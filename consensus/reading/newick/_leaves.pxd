cimport cython

from consensus.reading.newick._newick cimport Parser
from consensus.trees._arrays cimport i32, i64


# The leaves that one taxon has in the tree that bears `stamp`.
cdef struct Group:
    i32 stamp
    i32 size
    i32 first
    i32 last
    bint whole  # whether they form a clade
    double length


@cython.final
cdef class Leaves:
    cdef Parser parser
    cdef i32 taxa
    cdef bint complete, merges, splits, repeats, strict
    cdef i32* kept_before  # the owner gives it room for every leaf, and one more
    cdef i64 capacity  # of the next two, which have an entry per taxon
    cdef i32* seen_in
    cdef Group* groups
    cdef i32 stamp
    cdef i64 two_child_roots, ancestors, merged, scattered  # running counts
    cdef i32 scattered_taxon

    cdef reserve(self, i64 taxa)
    cdef bint as_written(self) noexcept nogil
    cdef int to_taxa(self) noexcept nogil
    cdef void cut_names(self) noexcept nogil
    cdef void shrink(self, i32 n) noexcept nogil
    cdef void name(self) noexcept nogil
    cdef bint group(self) noexcept nogil
    cdef void merge(self) noexcept nogil
    cdef Group* group_at(self, i32 p) noexcept nogil
    cdef Group* around_the_root(self, i32* begin, i32* end) noexcept nogil
