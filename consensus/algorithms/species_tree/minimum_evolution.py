"""A balanced minimum evolution tree (Desper and Gascuel 2002) for a matrix of distances.

The balanced length of a binary tree is the sum over pairs of their distance times 2^(1 - edges between them).
The search starts from neighbour joining, and moves subtrees (SPR, which includes NNI) until no move shortens the tree.

Nodes 0 .. n-1 are the leaves. Node v has the ports 3v, 3v + 1 and 3v + 2, of which a leaf uses the first. An edge
joins two ports, and ``twins`` leads from each to the other.
"""

import numpy as np

from consensus.algorithms.species_tree._joining import neighbour_joining
from consensus.algorithms.species_tree._minimum_evolution import Averages
from consensus.trees.arrays import Array, Tree, offsets

TOLERANCE = 1e-9  # closer lengths are a tie, which the order of the taxa decides and not the rounding

Move = tuple[int, int]  # the port that leads to the subtree, and the nearer port of the edge that it goes to


def minimum_evolution(distances: Array) -> Tree:
    """The tree, hung from taxon 0. An edge of length 0 is no better than its alternatives, and is left out."""
    if len(distances) < 4:
        return Tree.star(len(distances))
    twins = neighbour_joining(distances, TOLERANCE)
    averages = Averages(distances, TOLERANCE)
    length = averages.measure(twins)
    while moves := _separate_moves(averages):
        # Moves on separate paths hardly affect each other. If together they do harm, try the better half.
        while moves and (shorter := averages.measure(moved := _moved(twins, moves))) >= length:
            del moves[len(moves) // 2 :]
        if not moves:
            averages.measure(twins)
            break
        twins, length = moved, shorter
    return _as_tree(averages, len(distances))


def _separate_moves(averages: Averages) -> list[Move]:
    """Moves that shorten the tree, best first, without those whose path crosses that of a better one."""
    change, target = averages.best_moves()
    order, parent, _ = (array.tolist() for array in averages.layout())
    place = {node: i for i, node in enumerate(order)}
    moves: list[Move] = []
    used: set[int] = set()
    for port in np.argsort(np.round(change / TOLERANCE), kind="stable")[: np.count_nonzero(change)].tolist():
        a, b = port // 3, int(target[port]) // 3
        path = {a, b}
        while a != b and a not in used and b not in used:
            a, b = (parent[a], b) if place[a] > place[b] else (a, parent[b])
            path |= {a, b}
        if used.isdisjoint(path):
            used |= path
            moves.append((port, int(target[port])))
    return moves


def _moved(twins: Array, moves: list[Move]) -> Array:
    twins = twins.copy()

    def join(a: int, b: int) -> None:
        twins[a], twins[b] = b, a

    for port, target in moves:
        first, second = (port - port % 3 + (port + steps) % 3 for steps in (1, 2))
        join(twins[first], twins[second])
        join(second, twins[target])
        join(first, target)
    return twins


def _as_tree(averages: Averages, n: int) -> Tree:
    order, _, size = averages.layout()
    leaves = np.concatenate([[0], order[order < n]]).astype(np.int32)
    start, width = 1 + offsets(order < n)[:-1], (size[order] + 1) // 2
    kept = averages.inner_lengths()[order] > TOLERANCE
    return Tree.from_intervals(leaves, start[kept], (start + width)[kept])[0]
