cimport cython

from consensus.algorithms.clusters._ancestors cimport Ancestors
from consensus.trees._arrays cimport Arena, TreeView, i32


@cython.final
cdef class Restriction:
    cdef Arena arena
    cdef Ancestors ancestors
    cdef i32 n
    cdef i32* rank  # in the reference, per taxon
    cdef i32* present  # the tree's ranks, rising
    cdef i32* number  # per rank
    cdef i32* open_node
    cdef i32* open_start
    # The result of restrict_to().
    cdef i32* lowest
    cdef i32* beyond
    cdef TreeView cut
    cdef TreeView other  # the tree, on the cut's numbers
    # The result of hang().
    cdef TreeView hung
    cdef i32* origin  # in `cut`, per entry of `twin`
    cdef i32* twin  # in `hung`, or -1

    cdef void sort_ranks(self, TreeView tree) noexcept nogil
    cdef void restrict_to(self, TreeView tree) noexcept nogil
    cdef void hang(self, bint rooted) noexcept nogil
