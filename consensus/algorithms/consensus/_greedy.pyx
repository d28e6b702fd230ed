"""Inserting clusters into a tree one at a time."""

import numpy as np

cimport cython

from consensus.trees._arrays cimport (
    Arena,
    TreeView,
    i32,
    i64,
    int32s,
    int64s,
    link,
    tree_view,
)


@cython.final
cdef class GrowingTree:
    """A tree as parent pointers. Nodes 0 .. n-1 are the taxa."""

    cdef Arena arena
    cdef i32 n, root, nodes
    cdef i32* parent
    cdef i32* size
    cdef i32* inside  # how many of a node's leaves the offered cluster is known to hold
    cdef i32* full

    def __cinit__(self, tree):
        cdef TreeView view = tree_view(tree)
        cdef i32 n = view.n, v
        self.arena = Arena()
        self.parent = self.arena.ints(2 * n + 1)
        self.size = self.arena.ints(2 * n + 1)
        self.inside = self.arena.ints(2 * n + 1)
        self.full = self.arena.ints(2 * n + 1)
        self.n, self.root, self.nodes = n, n + view.m, n + view.m + 1
        link(view, self.full, self.size, self.inside)
        for v in range(n):
            self.parent[view.leaves[v]] = self.full[v]
            self.size[v] = 1
        for v in range(view.m):
            self.parent[n + v] = self.full[n + v]
            self.size[n + v] = view.stop[v] - view.start[v]
        self.size[self.root] = n
        for v in range(2 * n + 1):
            self.inside[v] = 0

    def offer(self, leaves, firsts, sizes, i32 resolved):
        """Insert in turn each cluster `leaves[first : first + size]` that fits."""
        cdef i32* members = int32s(leaves)
        cdef i64* first = int64s(firsts)
        cdef i32* size = int32s(sizes)
        cdef i64 i, count = len(sizes)
        with nogil:
            for i in range(count):
                if self.nodes - self.n - 1 == resolved:
                    break
                self.insert(members + first[i], size[i])

    cdef void insert(self, i32* members, i32 size) noexcept nogil:
        """A new cluster fits if its largest whole subtrees are siblings. O(size)."""
        cdef i32* inside = self.inside
        cdef i32* full = self.full
        cdef i32 i, v, up, count = size, host = -1
        for i in range(size):
            full[i] = members[i]
        i = 0
        while i < count:
            v = full[i]
            up = self.parent[v]
            inside[up] += self.size[v]
            full[count] = up
            count += inside[up] == self.size[up]
            i += 1
        up = self.parent[full[count - 1]]
        if inside[up] == size and self.size[full[count - 1]] < size:
            host = up
        for i in range(count):
            up = self.parent[full[i]]
            inside[up] = 0
            if up == host:
                self.parent[full[i]] = self.nodes
        if host >= 0:
            self.parent[self.nodes] = host
            self.size[self.nodes] = size
            self.nodes += 1

    def intervals(self):
        """(leaves, start, stop), with the clusters in no particular order."""
        sizes, begins = np.zeros((2, self.nodes), np.int32)
        leaves = np.empty(self.n, np.int32)
        cdef i32* size = int32s(sizes)
        cdef i32* begin = int32s(begins)
        cdef i32* leaf = int32s(leaves)
        cdef i32* cursor = self.full
        cdef i32 i, v
        for v in range(self.nodes):
            size[v] = self.size[v]
        size[self.root] += 1
        top_down = np.argsort(-sizes)
        cdef i64* order = int64s(top_down)
        cursor[self.root] = 0
        for i in range(1, self.nodes):
            v = <i32>order[i]
            begin[v] = cursor[v] = cursor[self.parent[v]]
            cursor[self.parent[v]] += size[v]
        for v in range(self.n):
            leaf[begin[v]] = v
        inner = top_down[1 : self.nodes - self.n]
        return leaves, begins[inner], begins[inner] + sizes[inner]
