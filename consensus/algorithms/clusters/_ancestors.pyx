"""Common ancestors and path maxima in O(log n), by skew-binary jump pointers."""

cimport cython

from consensus.trees._arrays cimport link


@cython.final
cdef class Ancestors:
    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.node = <Step*>self.arena.take(n + 1, sizeof(Step))
        self.gap = self.arena.ints(n + 1)
        self.parent = self.arena.ints(2 * n + 1)
        self.depth = self.arena.ints(n + 1)

    cdef void prepare(self, TreeView tree, i64* weight) noexcept nogil:
        """Set up for one tree in O(n). `weight` may be NULL."""
        cdef Step* node = self.node
        cdef i32* depth = self.depth
        cdef i32 n = tree.n, root = tree.m, v, up, far
        cdef i64 own
        link(tree, self.parent, self.gap, depth)
        node[root] = Step(0, n, root, root, 0, 0)
        depth[root] = 0
        for v in range(root - 1, -1, -1):
            up = self.parent[n + v] - n
            far = node[up].jump
            own = weight[v] if weight else 0
            depth[v] = depth[up] + 1
            node[v] = Step(tree.start[v], tree.stop[v], up, up, own, own)
            if depth[up] - depth[far] == depth[far] - depth[node[far].jump]:
                node[v].jump = node[far].jump
                node[v].jump_weight = max(
                    own, node[up].jump_weight, node[far].jump_weight
                )
        # The gap before a position belongs to the parent of the highest node that
        # starts there.
        for v in range(n):
            self.gap[v] = self.parent[v] - n
        for v in range(root):
            self.gap[tree.start[v]] = node[v].parent
        self.gap[0] = self.gap[n] = root
