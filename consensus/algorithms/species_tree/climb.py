"""Climbing to a tree that shows more quartets.

A sweep cuts the tree into windows, counts the quartets of each into a table, and searches that table, at a cost that no
longer depends on the genes. It cuts at the surest branches, and the next sweep cuts elsewhere.
"""

import random

import numpy as np

from consensus.algorithms.species_tree._climbing import improve
from consensus.algorithms.species_tree.scores import Counter
from consensus.algorithms.species_tree.windows import Branch, LinkedTree, Window
from consensus.trees.arrays import Array, Tree

NARROW, WIDE = 16, 32  # groups in a window
ROUNDS = 2  # perturbations per branch of a wide window
MOST_SWEEPS = 30


class Doubts(dict[Branch, float]):
    """For each branch that a search of its window has kept: its better alternative's quartets over its own."""

    def of_clusters(self, tree: Tree) -> Array:
        linked = LinkedTree(tree, random.Random(0))
        doubt = {linked.bits[v]: self.get(linked.branch(v), 1) for v in linked.edges}
        leaves = tree.leaves.tolist()
        return np.array([doubt[sum(1 << x for x in leaves[a:b])] for a, b in zip(tree.start, tree.stop, strict=True)])


class Climb:
    def __init__(self, counter: Counter, start: Tree, rng: random.Random, doubts: Doubts) -> None:
        self._counter, self._tree, self._rng, self._doubts = counter, LinkedTree(start, rng), rng, doubts

    def at_once(self) -> Tree:
        """With the whole tree as one window."""
        self._sweep(self._tree.edges, self._tree.n, 8 * ROUNDS)
        return self._tree.as_tree()

    def to_the_top(self) -> Tree:
        tree = self._tree
        for size, rounds in ((NARROW, 0), (WIDE, ROUNDS)):
            for _ in range(MOST_SWEEPS):
                if not self._sweep(self._by_doubt(), size, rounds):
                    break
        while unchecked := [v for v in tree.edges if tree.branch(v) not in self._doubts]:
            self._sweep(unchecked, NARROW, 0)
        return tree.as_tree()

    def _by_doubt(self) -> list[int]:
        """The tree's inner edges, with those of unknown doubt first."""
        return sorted(self._tree.edges, key=lambda v: -self._doubts.get(self._tree.branch(v), 2) - self._rng.random())

    def _sweep(self, edges: list[int], size: int, rounds: int) -> int:
        """Returns the gain."""
        tree = self._tree

        def solve(window: Window, seed: int) -> tuple[int, Array]:
            return improve(self._counter.table(window), window.neighbours, rounds * (window.size - 3), seed)

        windows = sorted(tree.windows(edges, size), key=lambda window: -window.size)
        found = list(self._counter.map(solve, windows, [int(self._rng.random() * 2**53) for _ in windows]))
        tree.rearrange(windows)
        for window, (_, doubt) in zip(windows, found, strict=True):
            for i, row in enumerate(window.neighbours[window.size :].tolist(), window.size):
                for slot, other in enumerate(row):
                    if other >= window.size and window.nodes[other] == tree.parent[window.nodes[i]]:
                        self._doubts[tree.branch(window.nodes[i])] = doubt[i, slot]
        return sum(gain for gain, _ in found)
