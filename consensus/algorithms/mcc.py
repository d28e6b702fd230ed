"""The maximum clade credibility tree: the input tree with the highest product of clade frequencies.

Of equally good trees it is the one whose taxa come first in name order, once every node's children
are sorted by their first taxon.
"""

from collections.abc import Iterable
from functools import partial, reduce

import numpy as np

from consensus.algorithms.compatible import canonical
from consensus.algorithms.credibility import close_to, compare
from consensus.records import record
from consensus.trees.arrays import Array, Tree
from consensus.trees.scene import Piece, Scene


@record
class Contender:
    tree: Tree  # in canonical order
    count: Array  # of its clusters, in any order

    def name(self) -> list[list[int]]:
        return [self.tree.leaves.tolist(), self.tree.stop.tolist(), self.tree.start.tolist()]


def part(scene: Scene, piece: Piece) -> Contender:
    trees, weights = piece.chunk.trees, scene.weights()
    numbers = weights.numbers(trees)
    count = weights.count[numbers]
    owner = np.repeat(np.arange(len(trees)), np.diff(trees.offset))
    score = np.bincount(owner, np.log(count / scene.info.total), len(trees))
    # A sample often repeats its best topology, which need stand only once.
    close = np.flatnonzero(close_to(score, score.max())).tolist()
    shortlist = {np.sort(numbers[trees.clusters_of(j)]).tobytes(): j for j in close}
    contenders = (Contender(canonical(trees[j])[0], count[trees.clusters_of(j)].copy()) for j in shortlist.values())
    return reduce(partial(add, scene), contenders)


def add(scene: Scene, a: Contender, b: Contender) -> Contender:
    sign = compare(a.count.tolist(), b.count.tolist(), scene.info.total)
    return a if sign > 0 or (sign == 0 and a.name() <= b.name()) else b


def merge(scene: Scene, parts: Iterable[Contender]) -> Tree:
    return reduce(partial(add, scene), parts).tree
