"""What all kernels share: views of NumPy arrays, scratch memory and two tree walks."""

import numpy as np

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS,
    PyBUF_FORMAT,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport strchr

cdef enum:
    MAX_BLOCKS = 32


cdef class Arena:
    """Scratch arrays that live as long as their owner.

    Each is its own allocation, so that a sanitised build sees every overrun.
    """

    def __cinit__(self):
        self.blocks = <void**>calloc(MAX_BLOCKS, sizeof(void*))
        if self.blocks == NULL:
            raise MemoryError

    def __dealloc__(self):
        for i in range(self.used):
            free(self.blocks[i])
        free(self.blocks)

    cdef void* take(self, size_t count, size_t item_size) except NULL:
        cdef void* block = NULL
        if self.used < MAX_BLOCKS:
            block = malloc(max(count * item_size, <size_t>1))
        if block == NULL:
            raise MemoryError
        self.blocks[self.used] = block
        self.used += 1
        return block

    cdef i32* ints(self, size_t count) except NULL:
        return <i32*>self.take(count, sizeof(i32))


cdef void* address(object array, const char* codes, int item_size) except? NULL:
    """The data of a contiguous array, which the caller must keep alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef bint fits = view.itemsize == item_size and strchr(codes, view.format[0])
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError(f"a kernel was given an array of {array.dtype}")
    return data


cdef i32* int32s(object array) except? NULL:
    return <i32*>address(array, b"il", 4)


cdef i64* int64s(object array) except? NULL:
    return <i64*>address(array, b"lqLQ", 8)


cdef double* doubles(object array) except? NULL:
    return <double*>address(array, b"d", 8)


cdef u8* flags(object array) except? NULL:
    return <u8*>address(array, b"?B", 1)


cdef TreeView tree_view(object tree) except *:
    return TreeView(
        n=len(tree.leaves),
        m=len(tree.start),
        leaves=int32s(tree.leaves),
        start=int32s(tree.start),
        stop=int32s(tree.stop),
    )


cdef ForestView forest_view(object forest) except *:
    return ForestView(
        k=len(forest.offset) - 1,
        leaves=int32s(forest.leaves),
        leaf_offset=int64s(forest.leaf_offset),
        start=int32s(forest.start),
        stop=int32s(forest.stop),
        offset=int64s(forest.offset),
    )


cdef void link(TreeView tree, i32* parent, i32* top, i32* skip) noexcept nogil:
    """Fill in each node's parent, in O(n).

    Nodes are the leaves by position (0 .. n-1), the clusters (n .. n+m-1) and the
    root (n+m), which is its own parent. `top` and `skip` are scratch: the highest
    finished node that starts at each position, and where it stops.
    """
    cdef i32 n = tree.n, root = tree.n + tree.m, v, p, first, last
    for p in range(n):
        top[p] = p
        skip[p] = p + 1
    for v in range(tree.m):
        p = first = tree.start[v]
        last = tree.stop[v]
        while p < last:
            parent[top[p]] = n + v
            p = skip[p]
        top[first] = n + v
        skip[first] = last
    p = 0
    while p < n:
        parent[top[p]] = root
        p = skip[p]
    parent[root] = root


cdef i32 reroot(
    TreeView tree, i32 pivot, i32* start, i32* stop, i32* origin
) noexcept nogil:
    """Name each split by its side without the leaf at `pivot`, in O(m).

    The leaf order is read as a ring that now begins at `pivot`, so every side is
    still an interval. The result is in postorder, with equal intervals adjacent;
    `origin` leads back to the input. Returns the number of intervals.
    """
    cdef i32 v, out = 0, wrap = tree.n - pivot, above = tree.m - 1, before = 0
    while before < tree.m and tree.stop[before] <= pivot:
        before += 1
    for v in range(before, tree.m):
        if tree.start[v] > pivot:
            start[out] = tree.start[v] - pivot
            stop[out] = tree.stop[v] - pivot
            origin[out] = v
            out += 1
    # Clusters left of the pivot interleave with its ancestors' complements.
    v = 0
    while out < tree.m:
        while above >= before and tree.start[above] > pivot:
            above -= 1
        if v < before and (above < before or tree.stop[v] <= tree.start[above]):
            start[out] = tree.start[v] + wrap
            stop[out] = tree.stop[v] + wrap
            origin[out] = v
            v += 1
        else:
            start[out] = tree.stop[above] - pivot
            stop[out] = tree.start[above] + wrap
            origin[out] = above
            above -= 1
        out += 1
    return out


def parents(tree):
    """As `link`, but with the leaves by taxon."""
    cdef TreeView view = tree_view(tree)
    cdef Arena arena = Arena()
    result = np.empty(view.n + view.m + 1, np.int32)
    link(view, int32s(result), arena.ints(view.n), arena.ints(view.n))
    result[tree.leaves] = result[:view.n].copy()
    return result
