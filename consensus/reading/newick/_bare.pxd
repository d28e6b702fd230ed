from consensus.reading.newick._labels cimport Labels
from consensus.trees._arrays cimport TreeView, i32, i64, u8

cdef enum:
    MARGIN = 72


cdef bint parse_bare(
    const u8* source, i64 size, Labels labels, TreeView* tree, i32* stack, u8* scratch
) noexcept nogil
