"""The fast path of Filter_Clusters: walking from the gaps between A's leaves.

A cluster u of A conflicts with x of B exactly when u spans a gap that has one side in
x, and does not contain x. The clusters of B that hold just one side of a gap form two
chains, which are empty or short when B is sparse or close to A. On deep trees they
are long, so the walk has a budget.
"""

cimport cython

from consensus.trees._arrays cimport link


@cython.final
cdef class Boundaries:
    def __cinit__(self, i32 n):
        self.arena = Arena()
        self.in_a = <Node*>self.arena.take(n + 1, sizeof(Node))
        self.in_b = <Node*>self.arena.take(n + 1, sizeof(Node))
        self.position = self.arena.ints(n)
        self.gap = self.arena.ints(n)
        self.lowest = self.arena.ints(n)
        self.stack = self.arena.ints(n + 1)
        self.chain = self.arena.ints(2 * n + 1)
        self.heaviest_from = <i64*>self.arena.take(n + 1, sizeof(i64))

    cdef void prepare(self, TreeView a) noexcept nogil:
        cdef i32* parent = self.chain
        cdef i32 n = a.n, p, u
        self.a = a
        link(a, parent, self.gap, self.lowest)
        for p in range(n):
            self.position[a.leaves[p]] = p
            self.gap[p] = parent[p] - n
        for u in range(a.m):
            self.in_a[u] = Node(a.start[u], a.stop[u] - 1, parent[n + u] - n)
            self.gap[a.start[u]] = parent[n + u] - n
        self.in_a[a.m] = Node(0, n - 1, a.m)

    cdef void place(self, TreeView b) noexcept nogil:
        """Fill in `in_b` and `lowest`, in one sweep from B's last leaf to its first."""
        cdef Node* node = self.in_b
        cdef i32 x = b.m, waiting = b.m - 1, p = b.n, first, q, low, high
        node[x] = Node(b.n, -1, x)
        while True:
            # Take x's own leaves, down to its next child or its start.
            first = b.start[x] if x < b.m else 0
            if waiting >= 0 and b.stop[waiting] > first:
                first = b.stop[waiting]
            low, high = node[x].low, node[x].high
            while p > first:
                p -= 1
                q = self.position[b.leaves[p]]
                self.lowest[q] = x
                low = min(low, q)
                high = max(high, q)
            node[x].low, node[x].high = low, high
            if waiting >= 0 and b.stop[waiting] == p and (x == b.m or b.start[x] < p):
                node[waiting] = Node(b.n, -1, x)
                x = waiting
                waiting -= 1
            elif x == b.m:
                return
            else:
                x = node[x].parent
                node[x].low = min(node[x].low, low)
                node[x].high = max(node[x].high, high)

    cdef bint against(
        self, TreeView b, i64* weight, i64* heaviest, i64 budget
    ) noexcept nogil:
        """Raise `heaviest[u]` to the weight of each cluster of B in conflict with u.

        Costs O(n + budget). False if the budget ran out: some are then still too low.
        """
        cdef Node* node = self.in_b
        cdef i32 p, x, y, left, right
        self.place(b)
        for p in range(1, b.n):
            x, y = self.lowest[p - 1], self.lowest[p]
            if x == y:
                continue
            # In postorder the lower number is never the common ancestor.
            left = right = 0
            while x != y:
                if x < y:
                    self.chain[left] = x
                    left += 1
                    x = node[x].parent
                else:
                    self.stack[right] = y
                    right += 1
                    y = node[y].parent
            budget -= self.climb(self.gap[p], self.chain, left, weight, heaviest)
            budget -= self.climb(self.gap[p], self.stack, right, weight, heaviest)
            if budget < 0:
                return False
        return True

    cdef inline i64 climb(
        self, i32 u, i32* chain, i32 length, i64* weight, i64* heaviest
    ) noexcept nogil:
        """Set u and its ancestors against a growing chain, and return the steps."""
        cdef i64 best = 0, steps = length
        cdef i32 i
        cdef Node x
        for i in range(length - 1, -1, -1):
            best = max(best, weight[chain[i]])
            self.heaviest_from[i] = best
        for i in range(length):
            x = self.in_b[chain[i]]
            while (self.in_a[u].low > x.low) | (self.in_a[u].high < x.high):
                heaviest[u] = max(heaviest[u], self.heaviest_from[i])
                u = self.in_a[u].parent
                steps += 1
        return steps
