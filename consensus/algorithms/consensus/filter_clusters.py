"""Filter_Clusters (section 4.2 of the paper), in O(n log² n). The kernel explains how."""

from consensus.algorithms.consensus._filter_clusters import heaviest_conflict
from consensus.trees.arrays import Array, Tree


def filter_clusters(a: Tree, weight_a: Array, b: Tree, weight_b: Array) -> tuple[Tree, Array]:
    """A with only the clusters that outweigh all that they conflict with in B. A tie loses."""
    survives = weight_a > heaviest_conflict(a, b, weight_b)
    return a.keep(survives), weight_a[survives]
