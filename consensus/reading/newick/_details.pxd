cimport cython

from consensus.reading.newick._newick cimport Parser, Span
from consensus.trees._arrays cimport Arena, ForestView, i32, i64


@cython.final
cdef class Details:
    cdef dict per_leaf, per_cluster, per_tree
    cdef Arena arena
    cdef double* depth
    cdef double* leaf_depth
    cdef double* root_height
    cdef double* support
    cdef double* node_depth
    cdef double* written_depth
    cdef double deepest
    cdef i32* path
    cdef Span* span
    cdef Span* leaf_span
    cdef Span* root_span

    cdef void measure_written(self, Parser parser) noexcept nogil
    cdef double walk(self, Parser parser, double* depth, double* leaf_depth) noexcept nogil
    cdef void add_depths(
        self, Parser parser, ForestView* out, i64 j, i32* node
    ) noexcept nogil
    cdef void add_spans(
        self, Parser parser, ForestView* out, i64 j, i32* node, i32 pivot
    ) noexcept nogil
    cdef dict arrays(self, i64 leaves, i64 clusters)
