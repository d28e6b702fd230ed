cimport cython

from consensus.reading.newick._labels cimport Labels
from consensus.trees._arrays cimport i32, u8


@cython.final
cdef class Cutter:
    cdef object pattern
    cdef i32 taxa
    cdef u8[256] like
    cdef Labels shapes
    cdef Labels cuts

    cdef int resolve(self, Labels leaves) except -1 nogil
    cdef int find_shapes(self, Labels leaves) except -1 nogil
    cdef cut_shapes(self)
