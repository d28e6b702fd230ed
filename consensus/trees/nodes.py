"""A tree as linked nodes: the taxa by number, then the clusters in postorder, then the root."""

from consensus.trees.arrays import Tree


def children(tree: Tree) -> list[list[int]]:
    """Each node's children, from left to right. A child's number is below its parent's.

    >>> import numpy as np
    >>> children(Tree(np.array([2, 0, 1]), np.array([1]), np.array([3])))
    [[], [], [], [0, 1], [2, 3]]
    """
    n = len(tree.leaves)
    found: list[list[int]] = [[] for _ in range(n)]
    # The highest finished node at each position, and where it stops.
    top = list(zip(tree.leaves.tolist(), range(1, n + 1), strict=True))
    for start, stop in zip([*tree.start.tolist(), 0], [*tree.stop.tolist(), n], strict=True):
        below, position = [], start
        while position < stop:
            child, position = top[position]
            below.append(child)
        top[start] = len(found), stop
        found.append(below)
    return found


def preorder(below: list[list[int]]) -> list[int]:
    """
    >>> preorder([[], [], [], [0, 1], [2, 3]])
    [4, 2, 3, 0, 1]
    """
    order, waiting = [], [len(below) - 1]
    while waiting:
        order.append(waiting.pop())
        waiting += reversed(below[order[-1]])
    return order
