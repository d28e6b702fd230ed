"""Climbing to a tree that shows more quartets.

A sweep cuts the tree into windows, counts the quartets of each into a table, and searches that table, at a cost that no
longer depends on the genes. It cuts at the surest branches, and the next sweep cuts elsewhere.
"""

import random

from consensus.algorithms.species_tree._climbing import improve
from consensus.algorithms.species_tree.scores import Counter
from consensus.algorithms.species_tree.windows import Branch, LinkedTree, Part, Window
from consensus.trees.arrays import Array, Tree

NARROW, WIDE = 16, 32  # groups in a window
ROUNDS = 4  # perturbations per branch of a wide window
WHOLE_ROUNDS, WHOLE_STARTS = 2, 32  # for a tree that is one window
MOST_SWEEPS = 30
LEAST_CHANCE = 0.05  # that a sure branch is loosened, at strength 1

# For each branch that a search of its window has kept: its better alternative's quartets over its own.
Doubts = dict[Branch, float]


def loosened(tree: Tree, doubts: Doubts, rng: random.Random, strength: float) -> Tree:
    """Without some branches: most of the doubtful ones, and a few of the sure ones."""
    linked = LinkedTree(tree, rng)
    doubt = {v: doubts.get(linked.branch(v), 1) for v in linked.edges}
    return linked.as_tree([v for v, x in doubt.items() if rng.random() > strength * (x * x + LEAST_CHANCE)])


class Climb:
    def __init__(self, counter: Counter, start: Tree, rng: random.Random, doubts: Doubts) -> None:
        self._counter, self._tree, self._rng, self._doubts = counter, LinkedTree(start, rng), rng, doubts

    def at_once(self) -> Tree:
        """With the whole tree as one window."""
        self._sweep(self._parts(self._tree.n), WHOLE_ROUNDS, WHOLE_STARTS)
        return self._tree.as_tree(self._tree.edges)

    def to_the_top(self) -> Tree:
        self._settle()
        for _ in range(MOST_SWEEPS):
            if not self._sweep(self._parts(WIDE), ROUNDS):
                break
            self._settle()
        return self._tree.as_tree(self._tree.edges)

    def _settle(self) -> None:
        """Until no NNI gains. Each sweep raises the score, or comes to know another branch."""
        tree = self._tree
        while unknown := {v for v in tree.edges if tree.branch(v) not in self._doubts}:
            self._sweep([part for part in self._parts(NARROW) if unknown.intersection(part.nodes) - {part.top}], 0)

    def _parts(self, size: int) -> list[Part]:
        """Unknown branches are the first to get inside a window. Chance decides between those of like doubt."""
        tree, doubts, rng = self._tree, self._doubts, self._rng
        return tree.parts(sorted(tree.edges, key=lambda v: -doubts.get(tree.branch(v), 2) - rng.random()), size)

    def _sweep(self, parts: list[Part], rounds: int, starts: int = 1) -> int:
        """Returns the gain."""
        tree = self._tree

        def solve(part: Part, seed: int) -> tuple[Window, int, Array]:
            window = tree.window(part)  # here, so that it overlaps with another thread's counting
            table = self._counter.table(window)
            return window, *improve(table, window.neighbours, rounds * (window.size - 3), starts, seed)

        parts.sort(key=lambda part: -len(part.nodes))  # so that threads end together
        found = list(self._counter.map(solve, parts, [int(self._rng.random() * 2**53) for _ in parts]))
        if changed := [window for window, gain, _ in found if gain]:
            tree.rearrange(changed)
        for window, _, doubt in found:
            for i, row in enumerate(window.neighbours[window.size :].tolist(), window.size):
                for slot, other in enumerate(row):
                    if other >= window.size and window.nodes[other] == tree.parent[window.nodes[i]]:
                        self._doubts[tree.branch(window.nodes[i])] = doubt[i, slot]
        return sum(gain for _, gain, _ in found)
