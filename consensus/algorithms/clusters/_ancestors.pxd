cimport cython

from consensus.trees._arrays cimport Arena, TreeView, i32, i64


cdef struct Step:
    # A node of the tree; the root is node m.
    i32 start
    i32 stop
    i32 parent
    i32 jump  # an ancestor, spaced so that any climb takes O(log n) steps
    i64 weight
    i64 jump_weight  # the heaviest from this node up to `jump`, which is left out


@cython.final
cdef class Ancestors:
    cdef Arena arena
    cdef Step* node
    cdef i32* gap  # the lowest node that holds positions p - 1 and p
    cdef i32* parent
    cdef i32* depth
    cdef void prepare(self, TreeView tree, i64* weight) noexcept nogil


cdef inline i32 climb(
    Step* node, i32 v, i32 low, i32 high, i64* heaviest
) noexcept nogil:
    """The lowest node from v upwards that holds positions `low` and `high`.

    Raises `heaviest` to the weight of every node that is passed on the way.
    """
    cdef i64 best = heaviest[0]
    cdef i32 far
    while (node[v].start > low) | (node[v].stop <= high):
        far = node[v].jump
        if (node[far].start > low) | (node[far].stop <= high):
            best = max(best, node[v].jump_weight)
            v = far
        else:
            best = max(best, node[v].weight)
            v = node[v].parent
    heaviest[0] = best
    return v
