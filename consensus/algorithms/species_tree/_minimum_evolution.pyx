"""Balanced averages between subtrees, and what each subtree move would gain.

The balanced average of a subtree counts its two halves alike, whatever their sizes.
A port stands for the subtree that its node keeps when the port's edge is cut.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp

from consensus.trees._arrays cimport Arena, doubles, i32, i64, int32s


cdef struct Visit:
    # An edge on the way out from a node, whose two other subtrees may each move there.
    i32 port  # at the edge's far end
    i32 child  # the first of the two visits beyond it
    double share  # of either moving subtree, in the average of all that lies behind
    double ahead[2]  # the average from the moving subtree to the port's
    double behind[2]  # and to the rest of the tree, once it is on this edge
    double change[2]  # in the tree's length, if it moves here


cdef inline i32 turn(i32 port, i32 steps) noexcept nogil:
    """Another port of the same node."""
    return port - port % 3 + (port + steps) % 3


@cython.final
cdef class Averages:
    """Holds for the tree that was last measured, which hangs from leaf 0.

    Measuring and finding the best moves each cost O(n²).
    """

    cdef Arena arena
    cdef object distances, twins
    cdef double tolerance
    cdef i32 n
    cdef i32* twin
    cdef i32* order  # each node's upper port, in preorder, without leaf 0
    cdef i32* place  # per node, in that order
    cdef i32* size  # per node: the nodes of its subtree
    cdef i32* depth
    # Per node and leaf: the average from the leaf to the far side of the node's upper
    # edge. The leaves' rows are the distances themselves.
    cdef double** row
    cdef double* across  # per port: the average between the node's two other subtrees
    cdef double* half  # powers of 1/2
    cdef Visit* visits

    def __cinit__(self, distances, double tolerance):
        cdef i64 n = len(distances), v
        self.arena, self.distances, self.tolerance = Arena(), distances, tolerance
        self.n = <i32>n
        self.order = self.arena.ints(2 * n)
        self.place = self.arena.ints(2 * n)
        self.size = self.arena.ints(2 * n)
        self.depth = self.arena.ints(2 * n)
        self.row = <double**>self.arena.take(2 * n, sizeof(double*))
        self.across = <double*>self.arena.take(6 * n, sizeof(double))
        self.half = <double*>self.arena.take(n, sizeof(double))
        self.visits = <Visit*>self.arena.take(2 * n, sizeof(Visit))
        cdef double* given = doubles(distances)
        cdef double* inner = <double*>self.arena.take(n * n, sizeof(double))
        for v in range(n):
            self.row[v], self.row[n + v] = given + v * n, inner + v * n
            self.half[v] = ldexp(1, -<int>v) if v < 500 else 0  # denormals are slow

    def measure(self, twins):
        """Take up a tree, and return its balanced length."""
        self.twins, self.twin = twins, int32s(twins)
        cdef double length = 0
        cdef i32 leaf, port
        with nogil:
            self.hang()
            self.fill_rows()
            self.fill_across()
            for leaf in range(self.n):
                port = self.twin[3 * leaf]
                length += self.across[turn(port, 1)] + self.across[turn(port, 2)]
        return length / 4

    def layout(self):
        """The nodes below leaf 0 in preorder; and per node its parent and its size."""
        order, parent, size = np.zeros((3, 2 * self.n - 2), np.int32)
        for i in range(2 * self.n - 3):
            order[i] = self.order[i] // 3
            parent[order[i]] = self.twin[self.order[i]] // 3
            size[order[i]] = self.size[self.order[i] // 3]
        return order[:-1], parent, size

    def inner_lengths(self):
        """Per node, the balanced length of its upper edge; 0 where a leaf ends that."""
        result = np.zeros(2 * self.n - 2)
        cdef i32 i, port, upper
        cdef double* across = self.across
        for i in range(1, 2 * self.n - 3):
            port = self.order[i]
            upper = self.twin[port]
            if port >= 3 * self.n:
                result[port // 3] = (
                    across[turn(port, 1)] + across[turn(port, 2)]
                    - across[port] - across[upper]
                ) / 2
        return result

    def best_moves(self):
        """Per port, the best move of the subtree that it leads to: the change in length,
        or 0, and the nearer port of the edge that it goes to."""
        changes, targets = np.zeros(len(self.twins)), np.zeros_like(self.twins)
        cdef double* change = doubles(changes)
        cdef i32* target = int32s(targets)
        cdef i32 port
        with nogil:
            for port in range(3 * self.n, 3 * (2 * self.n - 2)):
                self.try_moves(port, self.look_beyond(port), change, target)
        return changes, targets

    cdef inline i32 child(self, i32 port, i32 which) noexcept nogil:
        return self.twin[turn(port, 1 + which)] // 3

    cdef void hang(self) noexcept nogil:
        cdef i32* stack = self.size
        cdef i32 height = 1, i, port
        stack[0], self.depth[0] = self.twin[0], 0
        for i in range(2 * self.n - 3):
            height -= 1
            port = self.order[i] = stack[height]
            self.place[port // 3] = i
            self.depth[port // 3] = self.depth[self.twin[port] // 3] + 1
            if port >= 3 * self.n:
                stack[height] = self.twin[turn(port, 2)]
                stack[height + 1] = self.twin[turn(port, 1)]
                height += 2
        for i in range(2 * self.n - 4, -1, -1):
            port = self.order[i]
            self.size[port // 3] = 1
            if port >= 3 * self.n:
                self.size[port // 3] += self.size[self.child(port, 0)]
                self.size[port // 3] += self.size[self.child(port, 1)]

    cdef void fill_rows(self) noexcept nogil:
        """Upwards for the leaves outside each node, then downwards for those inside."""
        cdef i32 i, j, v, leaf, port
        cdef double* a
        cdef double* b
        cdef double* own
        for i in range(2 * self.n - 4, -1, -1):
            port = self.order[i]
            if port >= 3 * self.n:
                a, b = self.row[self.child(port, 0)], self.row[self.child(port, 1)]
                own = self.row[port // 3]
                for leaf in range(self.n):
                    own[leaf] = (a[leaf] + b[leaf]) / 2
        for i in range(2 * self.n - 3):
            v, port = self.order[i] // 3, self.twin[self.order[i]]
            if v >= self.n:
                a = self.row_at(turn(port, 1)) if i else self.row[0]
                b = self.row_at(turn(port, 2)) if i else self.row[0]
                for j in range(i, i + self.size[v]):
                    leaf = self.order[j] // 3
                    if leaf < self.n:
                        self.row[v][leaf] = (a[leaf] + b[leaf]) / 2

    cdef inline double* row_at(self, i32 port) noexcept nogil:
        """The row of the port's edge."""
        cdef i32 v = port // 3, other = self.twin[port] // 3
        return self.row[v if self.depth[v] > self.depth[other] else other]

    cdef void fill_across(self) noexcept nogil:
        cdef i32 v, port, first, second
        for v in range(self.n, 2 * self.n - 2):
            port = self.order[self.place[v]]
            first, second = self.child(port, 0), self.child(port, 1)
            self.across[port] = self.average(self.row[first], second)
            self.across[turn(port, 1)] = self.average(self.row[v], second)
            self.across[turn(port, 2)] = self.average(self.row[v], first)

    cdef double average(self, double* row, i32 v) noexcept nogil:
        """The row's balanced average over the leaves below v."""
        cdef double total = 0
        cdef i32 i, leaf
        for i in range(self.place[v], self.place[v] + self.size[v]):
            leaf = self.order[i] // 3
            if leaf < self.n:
                total += row[leaf] * self.half[self.depth[leaf] - self.depth[v]]
        return total

    cdef i32 look_beyond(self, i32 start) noexcept nogil:
        """List the edges beyond a port, near ones first, with `ahead`. Counts them."""
        cdef Visit* visits = self.visits
        cdef Visit* at
        cdef double* rows[2]
        cdef i32 count = 1, i = 0, s
        rows[0], rows[1] = self.row_at(turn(start, 1)), self.row_at(turn(start, 2))
        visits[0].port = self.twin[start]
        while i < count:
            if visits[i].port >= 3 * self.n:
                visits[i].child = count
                visits[count].port = self.twin[turn(visits[i].port, 1)]
                visits[count + 1].port = self.twin[turn(visits[i].port, 2)]
                count += 2
            i += 1
        for i in range(count - 1, -1, -1):
            at = visits + i
            for s in range(2):
                if at.port < 3 * self.n:
                    at.ahead[s] = rows[s][at.port // 3]
                else:
                    at.ahead[s] = (
                        visits[at.child].ahead[s] + visits[at.child + 1].ahead[s]
                    ) / 2
        return count

    cdef void try_moves(
        self, i32 start, i32 count, double* change, i32* target
    ) noexcept nogil:
        """A move is a chain of interchanges, each past one subtree, whose average to
        the rest of the tree is corrected for the subtree that has left."""
        cdef Visit* at = self.visits
        cdef Visit* onto
        cdef Visit* past
        cdef i32 i, side, s, port, moved
        cdef double rest
        at.share = 0.5
        for s in range(2):
            at.behind[s], at.change[s] = self.across[start], 0
        for i in range(count):
            at = self.visits + i
            for side in range(2 if at.port >= 3 * self.n else 0):
                onto = self.visits + at.child + side
                past = self.visits + at.child + 1 - side
                port = turn(at.port, 1 + side)
                onto.share = at.share / 2 if at.share > 1e-100 else 0
                for s in range(2):
                    rest = self.across[port]
                    rest -= at.share * (past.ahead[s] - past.ahead[1 - s])
                    onto.behind[s] = (at.behind[s] + past.ahead[s]) / 2
                    onto.change[s] = at.change[s] + (
                        onto.ahead[s] + rest - at.behind[s] - self.across[at.port]
                    ) / 4
                    moved = turn(start, 1 + s)
                    if onto.change[s] < change[moved] - self.tolerance:
                        change[moved], target[moved] = onto.change[s], port
