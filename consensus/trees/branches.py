"""The four subtrees around each inner branch, and the clades that their other pairings make.

Three of them are stretches of the tree's leaves: the half of the cluster that is next to its sibling, the far half,
and the sibling. The fourth is the rest.
"""

import numpy as np

from consensus.trees.arrays import Array, Tree
from consensus.trees.findings import Clades


def around(tree: Tree, rooted: bool) -> Array:
    """Per cluster, the three stretches, each a start and a stop. They are empty beside a polytomy.

    In a rooted tree the root is a leaf. Otherwise the top may have two children, whose branches are then one.
    """
    n, parent = len(tree.leaves), tree.parent
    start, stop = np.concatenate([tree.position, tree.start, [0]]), np.concatenate([tree.position + 1, tree.stop, [n]])
    degree, middle = np.bincount(parent[:-1]), np.zeros(len(parent), np.int64)
    np.maximum.at(middle, parent[:-1], start[:-1])
    halves = np.stack([start, middle, middle, stop], 1).reshape(-1, 2, 2)
    clusters, root = np.arange(n, len(parent) - 1), len(parent) - 1
    up = parent[clusters]
    sibling, binary = halves[up, (tree.start < middle[up]).astype(int)], (degree[clusters] == 2) & (degree[up] == 2)
    if not rooted:
        top = np.flatnonzero(parent[:-1] == root)
        for v in top[top >= n].tolist() if len(top) <= 3 else ():
            others = top[top != v]
            if len(others) == 1:
                others = np.flatnonzero(parent == others[0])
            binary[v - n] = degree[v] == 2 and len(others) == 2
            if binary[v - n]:
                later = max(others.tolist(), key=lambda other: tree.leaves[start[other] : stop[other]].min())
                sibling[v - n] = start[later], stop[later]
    near = (tree.start < sibling[:, 0]).astype(int)
    stretches = np.stack([halves[clusters, near], halves[clusters, 1 - near], sibling], 1)
    return np.where(binary[:, None, None], stretches, 0).astype(np.int32)


def second_pairing(tree: Tree, stretches: Array, lead: Array, defined: Array) -> Clades:
    """The sibling with the near half where ``lead`` is positive. A tie goes to the half with the first taxon."""
    first = np.minimum.reduceat(np.append(tree.leaves, 0), stretches[:, :2].ravel())[::2].reshape(-1, 2)
    near = np.where(lead == 0, first[:, 0] < first[:, 1], lead > 0)
    half = np.where(near[:, None], stretches[:, 0], stretches[:, 1])
    return Clades(tree.leaves, np.where(defined[:, None], np.hstack([half, stretches[:, 2]]), 0))
