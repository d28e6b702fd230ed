"""Counting the genes' quartets for the search: those of a window, and those that a whole tree shows."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from consensus.algorithms.clusters.compatible import day, merge_valued
from consensus.algorithms.species_tree._quartet_table import QuartetTable
from consensus.algorithms.species_tree._shared import shared_quartets
from consensus.algorithms.species_tree.windows import Window
from consensus.trees.arrays import Array, Forest, Tree


class Scored(NamedTuple):
    tree: Tree
    terms: Array  # Python integers that sum to the score, per cluster and the root. Each depends on its children alone

    @property
    def score(self) -> int:
        return int(self.terms.sum())


class Counter:
    def __init__(self, genes: Forest, weights: Array, mapper: Callable[..., Iterator[Any]], threads: int) -> None:
        self.map, self._genes, self._layers = mapper, genes, weight_layers(genes, weights)
        bounds = [len(genes) * i // threads for i in range(threads + 1)]
        self._portions = [(genes.between(a, b), weights[a:b]) for a, b in pairwise(bounds) if a < b]

    def table(self, window: Window) -> QuartetTable:
        return QuartetTable(self._genes, self._layers, window.groups, window.size)

    def scored(self, tree: Tree) -> Scored:
        no_shares = np.zeros((len(tree), 3, 2), np.int32)
        terms = self.map(lambda portion: shared_quartets(tree, no_shares, *portion)[0], self._portions)
        return Scored(tree, np.array(list(terms), object).sum(axis=0))


def fused(a: Scored, b: Scored) -> Scored:
    """The clusters that two trees share cut them into regions. Each is taken from the tree that scores more in it."""
    in_a = _regions(a.tree, np.where(day(b.tree, a.tree) >= 0, np.arange(len(a.tree)), -1))
    in_b = _regions(b.tree, day(a.tree, b.tree))
    gain = np.zeros(len(a.terms), object)
    np.add.at(gain, in_b, b.terms)
    np.subtract.at(gain, in_a, a.terms)
    taken = gain >= 0  # also on a tie, so that the search can cross a plateau
    from_a, from_b = ~taken[in_a[:-1]], taken[in_b[:-1]]
    tree, terms = merge_valued(a.tree.keep(from_a), a.terms[:-1][from_a], b.tree.keep(from_b), b.terms[:-1][from_b])
    return Scored(tree, np.array([*terms, (b if taken[-1] else a).terms[-1]], object))


def _regions(tree: Tree, shared: Array) -> Array:
    """For each cluster and the root, the number in ``shared`` of the lowest shared one that holds it."""
    n = len(tree.leaves)
    up, region = (tree.parent[n:] - n).tolist(), [*shared.tolist(), len(tree)]
    for v in reversed(range(len(tree))):
        if region[v] < 0:
            region[v] = region[up[v]]
    return np.array(region)


def weight_layers(genes: Forest, weights: Array) -> list[tuple[int, Array]]:
    """Shifts and digits that sum to the weights, and are small enough for a table. Whole weights mostly need one."""
    leaves = np.diff(genes.leaf_offset)
    quartets = (leaves / 4) ** 4 + 1  # the most that four sets of species can have in a gene
    bits = max(1, min(32 - (int(leaves.max()) ** 2 // 4).bit_length(), 62 - int(quartets.sum()).bit_length()))
    layers = []
    for shift in range(0, int(weights.max()).bit_length(), bits):
        digits = weights >> shift & (1 << bits) - 1
        block = np.cumsum(digits * quartets) // 2.0**63
        layers += [(shift, np.where(block == i, digits, 0)) for i in range(int(block[-1]) + 1) if digits.any()]
    return layers
