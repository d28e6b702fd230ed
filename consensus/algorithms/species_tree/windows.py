"""A binary unrooted tree that is rearranged through windows.

A window is a connected set of inner nodes. The subtrees that hang from it are its groups, and rearranging it changes
only the quartets with leaves in four different groups. So windows without a common node can be rearranged at once,
and their gains add up.
"""

import random
from typing import NamedTuple

import numpy as np

from consensus.algorithms.clusters.compatible import canonical
from consensus.trees.arrays import Array, Tree
from consensus.trees.nodes import children
from consensus.trees.records import record

Branch = frozenset[int]  # three of the four subtrees around an inner edge, as bits: those without taxon 0


class Part(NamedTuple):
    """The nodes of a window. All but the top one stand for its inner edges."""

    top: int
    nodes: list[int]


@record
class Window:
    nodes: list[int]  # the tree's nodes: first the one at which each group starts, then the window's own
    ends: list[int]  # per group, the node of the window that it hangs from
    groups: Array  # per taxon
    neighbours: Array  # per node, as places in ``nodes``

    @property
    def size(self) -> int:
        return len(self.ends)


class LinkedTree:
    """Nodes 0 .. n-1 are the taxa. It hangs from taxon 0."""

    def __init__(self, tree: Tree, rng: random.Random) -> None:
        """Polytomies are resolved at random."""
        n = self.n = len(tree.leaves)
        self.near: list[list[int]] = [[] for _ in range(n)]
        top = list(range(n))
        for below in children(canonical(tree.as_stored(rooted=False)[0])[0])[n:]:
            loose = [top[child] for child in below if child]
            while len(loose) > 1:
                pair = [loose.pop(int(rng.random() * len(loose))) for _ in range(2)]
                for child in pair:
                    self.near[child].append(len(self.near))
                loose.append(len(self.near))
                self.near.append(pair)
            top += loose
        self.near[0].append(top[-1])
        self.near[top[-1]].append(0)
        self.hang()

    def hang(self) -> None:
        """Lay the tree out anew, after a change."""
        count = len(self.near)
        self.parent, self.start, self.bits = [0] * count, [0] * count, [0] * count
        self.below: list[list[int]] = [[] for _ in range(count)]
        self.inner: list[int] = []  # in preorder
        leaves, waiting = [0], [self.near[0][0]]
        while waiting:
            v = waiting.pop()
            self.start[v] = len(leaves)
            if v < self.n:
                leaves.append(v)
                self.bits[v] = 1 << v
                continue
            self.inner.append(v)
            first, second = self.below[v] = [other for other in self.near[v] if other != self.parent[v]]
            self.parent[first] = self.parent[second] = v
            waiting += second, first
        for v in reversed(self.inner):
            self.bits[v] = self.bits[self.below[v][0]] | self.bits[self.below[v][1]]
        self.leaves = np.array(leaves, np.int32)
        self.edges = self.inner[1:]  # the inner ones, each by its lower node

    def branch(self, v: int) -> Branch:
        """The inner edge above v. Its quartets stay the same for as long as this does."""
        first, second = self.below[v]
        return frozenset((self.bits[first], self.bits[second], self.bits[self.parent[v]] ^ self.bits[v]))

    def parts(self, edges: list[int], size: int) -> list[Part]:
        """Join the ends of these inner edges in turn, wherever that leaves a window at most ``size`` groups."""
        members = {v: [v] for v in self.inner}
        for v in edges:
            large, small = sorted((members[v], members[self.parent[v]]), key=len, reverse=True)
            if len(large) + len(small) + 2 <= size:
                large += small
                members.update(dict.fromkeys(small, large))
        tops = [v for v in self.inner if len(members[v]) > 1 and members[v] is not members.get(self.parent[v])]
        return [Part(top, members[top]) for top in tops]

    def window(self, part: Part) -> Window:
        top, own = part
        # In the order of the leaves, so that each side of the window's edges is a few runs of groups.
        hanging = sorted({child for v in own for child in self.below[v]}.difference(own), key=self.start.__getitem__)
        groups = np.zeros(self.n, np.int32)
        for group, v in enumerate(hanging, 1):
            groups[self.leaves[self.start[v] : self.start[v] + self.bits[v].bit_count()]] = group
        nodes, ends = [self.parent[top], *hanging, *own], [top, *(self.parent[v] for v in hanging)]
        place = {v: i for i, v in enumerate(nodes)}
        rows = [[place[end], -1, -1] for end in ends] + [[place[other] for other in self.near[v]] for v in own]
        return Window(nodes, ends, groups, np.array(rows, np.int32))

    def rearrange(self, windows: list[Window]) -> None:
        """Take over the windows' neighbours."""
        # Two windows may be adjacent, and then both ends of the edge between them move.
        moved = {
            (end, outer): window.nodes[window.neighbours[group, 0]]
            for window in windows
            for group, (outer, end) in enumerate(zip(window.nodes, window.ends, strict=False))
        }
        for (end, outer), new in moved.items():
            if (outer, end) not in moved:
                self.near[outer] = [new if v == end else v for v in self.near[outer]]
        for window in windows:
            facing = [moved.get(edge, edge[0]) for edge in zip(window.nodes, window.ends, strict=False)]
            facing += window.nodes[window.size :]
            for v, row in zip(facing[window.size :], window.neighbours[window.size :].tolist(), strict=True):
                self.near[v] = [facing[i] for i in row]
        self.hang()

    def as_tree(self, edges: list[int]) -> Tree:
        """With these of its inner edges, in their order."""
        start = np.array([self.start[v] for v in edges], np.int32)
        size = np.array([self.bits[v].bit_count() for v in edges], np.int32)
        return canonical(Tree.from_intervals(self.leaves, start, start + size)[0])[0]
