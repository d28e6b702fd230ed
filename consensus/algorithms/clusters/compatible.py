"""Day's test, One-Way_Compatible and Merge_Trees (Lemmas 1 to 3 of the paper), each O(n)."""

import numpy as np

from consensus.algorithms.clusters import _compatible
from consensus.trees.arrays import Array, Forest, Tree


def day(reference: Tree, trees: Tree | Forest) -> Array:
    """Day's test: for each cluster of ``trees``, its index in the reference, or -1."""
    return _compatible.day(reference, Forest.of([trees]) if isinstance(trees, Tree) else trees)


def one_way_compatible(a: Tree, b: Tree) -> Array:
    """The mask of A's clusters that are compatible with B; ``a.keep`` makes the paper's tree."""
    return _compatible.compatible(a, b)


def merge_trees(a: Tree, b: Tree) -> tuple[Tree, Array, Array]:
    """The union of two compatible trees, with each cluster's index in A and in B, or -1."""
    leaves, start, stop, from_a, from_b = _compatible.merge(a, b)
    return Tree(leaves, start, stop), from_a, from_b


def merge_valued(a: Tree, value_a: Array, b: Tree, value_b: Array) -> tuple[Tree, Array]:
    """Merge_Trees, where each cluster brings a value along. The trees agree on shared ones."""
    if len(b) == 0:
        return a, value_a
    tree, from_a, from_b = merge_trees(a, b)
    return tree, np.concatenate([value_a, value_b])[np.where(from_a >= 0, from_a, from_b + len(a))]


def canonical(tree: Tree, order: Array | None = None) -> tuple[Tree, Array]:
    """Sort all children by their first taxon in ``order`` (name order by default).

    Also returns each cluster's former index.
    """
    star = Tree.star(len(tree.leaves))
    result, _, source = merge_trees(star if order is None else Tree(order, star.start, star.stop), tree)
    return result, source


def spans(tree: Tree, value: Array) -> Array:
    """Two rows: the lowest and the highest ``value[taxon]`` in each cluster."""
    return _compatible.spans(tree, value)


def tally(tree: Tree, trees: Forest, tree_weights: Array, resolved: int) -> Array:
    """Two rows: K and Q of each cluster. ``resolved`` is a binary tree's number of clusters."""
    return _compatible.tally(tree, trees, tree_weights, resolved)
