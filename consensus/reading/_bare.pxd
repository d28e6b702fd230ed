from consensus.reading._labels cimport Labels
from consensus.trees._arrays cimport TreeView, i32, i64, u8


cdef bint parse_bare(
    const u8* text, i64 size, Labels labels, TreeView* tree, i32* stack
) noexcept nogil
