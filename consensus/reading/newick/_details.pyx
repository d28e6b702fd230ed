"""What only some measures need of a parsed tree: depths, and where its comments stand.

Each method takes O(n + m) on the parser's pruned tree, which is tree j of `out`.
`node` has the parser's bracket pair for each of its clusters there.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, isnan

from consensus.trees._arrays cimport TreeView, doubles, int64s


@cython.final
cdef class Details:
    def __cinit__(self, reads, i64 trees, i64 room, i64 capacity):
        self.per_leaf, self.per_cluster, self.per_tree = {}, {}, {}
        self.arena = Arena()
        self.deepest = NAN
        if "supports" in reads:
            self.support = doubles(
                self.per_cluster.setdefault("support", np.full(room, NAN))
            )
        if "depths" in reads:
            self.depth = doubles(self.per_cluster.setdefault("depth", np.empty(room)))
            self.leaf_depth = doubles(
                self.per_leaf.setdefault("leaf_depth", np.empty(room))
            )
            self.root_height = doubles(
                self.per_tree.setdefault("root_height", np.full(trees, NAN))
            )
            self.written_depth = <double*>self.arena.take(capacity, sizeof(double))
            self.node_depth = <double*>self.arena.take(capacity, sizeof(double))
            self.path = self.arena.ints(capacity)
        if "comments" in reads:
            self.span = new_spans(self.per_cluster, "span", room)
            self.leaf_span = new_spans(self.per_leaf, "leaf_span", room)
            self.root_span = new_spans(self.per_tree, "root_span", trees)

    cdef void measure_written(self, Parser parser) noexcept nogil:
        """Before any leaf is cut or merged, for the youngest may be among them."""
        self.deepest = self.walk(parser, self.written_depth, NULL)

    cdef double walk(self, Parser parser, double* depth, double* leaf_depth) noexcept nogil:
        """Fill in the depths. Without `leaf_depth`, returns the greatest that is known.

        It goes from the last leaf to the first; `path` holds the brackets around it.
        """
        cdef TreeView tree = parser.tree
        cdef i32 p, top = -1, v = tree.m - 1
        cdef double own, deepest = -INFINITY
        for p in range(tree.n - 1, -1, -1):
            while top >= 0 and tree.start[self.path[top]] > p:
                top -= 1
            while v >= 0 and tree.stop[v] > p:
                if tree.start[v] <= p:
                    if tree.stop[v] - tree.start[v] == tree.n:
                        depth[v] = 0
                    else:
                        depth[v] = depth[self.path[top]] + parser.length[v]
                    top += 1
                    self.path[top] = v
                v -= 1
            own = depth[self.path[top]] + parser.leaf_length[p]
            if leaf_depth:
                leaf_depth[p] = own
            elif own > deepest:
                deepest = own
        return deepest

    cdef void add_depths(
        self, Parser parser, ForestView* out, i64 j, i32* node
    ) noexcept nogil:
        cdef TreeView tree = parser.tree
        cdef i64 i
        self.walk(parser, self.node_depth, self.leaf_depth + out.leaf_offset[j])
        for i in range(out.offset[j], out.offset[j + 1]):
            self.depth[i] = self.node_depth[node[i - out.offset[j]]]
        if not isnan(self.deepest):
            i = lowest(tree, tree.m - 1)
            self.root_height[j] = self.deepest - self.written_depth[i]

    cdef void add_spans(
        self, Parser parser, ForestView* out, i64 j, i32* node, i32 pivot
    ) noexcept nogil:
        cdef TreeView tree = parser.tree
        cdef i64 i
        for i in range(tree.n):
            self.leaf_span[out.leaf_offset[j] + i] = (
                parser.leaf_span[(i + pivot) % tree.n]
            )
        for i in range(out.offset[j], out.offset[j + 1]):
            self.span[i] = parser.span[lowest(tree, node[i - out.offset[j]])]
        self.root_span[j] = parser.span[lowest(tree, tree.m - 1)]

    cdef dict arrays(self, i64 leaves, i64 clusters):
        return (
            {key: array[:leaves] for key, array in self.per_leaf.items()}
            | {key: array[:clusters] for key, array in self.per_cluster.items()}
            | self.per_tree
        )


cdef Span* new_spans(dict arrays, str key, i64 count) except? NULL:
    arrays[key] = np.empty((count, 2), np.int64)
    return <Span*>int64s(arrays[key])


cdef i32 lowest(TreeView tree, i32 v) noexcept nogil:
    """Of the brackets around the same leaves as v, the one where they divide."""
    cdef i32 u
    for u in range(v - 1, -1, -1):
        if tree.start[u] == tree.start[v] and tree.stop[u] == tree.stop[v]:
            v = u
        elif tree.start[u] != tree.stop[u]:
            break
    return v
