"""The maximum clade credibility tree: the input tree with the highest product of clade frequencies.

Of equally good trees it is the one whose taxa come first in name order, once every node's children
are sorted by their first taxon.
"""

from collections.abc import Iterable
from functools import partial, reduce

import numpy as np

from consensus.algorithms.clusters.compatible import canonical
from consensus.algorithms.credibility.products import close_to, compare
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import Context, Piece
from consensus.trees.records import record


@record
class Contender:
    tree: Tree  # in canonical order
    count: Array  # of its clusters, in any order

    def name(self) -> list[list[int]]:
        return [self.tree.leaves.tolist(), self.tree.stop.tolist(), self.tree.start.tolist()]


def part(context: Context, piece: Piece) -> Contender:
    trees, weights = piece.parsed.trees, context.counts()
    numbers = weights.numbers(trees)
    count = weights.count[numbers]
    owner = np.repeat(np.arange(len(trees)), np.diff(trees.offset))
    score = np.bincount(owner, np.log(count / context.info.total), len(trees))
    # A sample often repeats its best topology, which need stand only once.
    close = np.flatnonzero(close_to(score, score.max())).tolist()
    shortlist = {np.sort(numbers[trees.clusters_of(j)]).tobytes(): j for j in close}
    contenders = (Contender(canonical(trees[j])[0], count[trees.clusters_of(j)].copy()) for j in shortlist.values())
    return reduce(partial(add, context), contenders)


def add(context: Context, a: Contender, b: Contender) -> Contender:
    sign = compare(a.count.tolist(), b.count.tolist(), context.info.total)
    return a if sign > 0 or (sign == 0 and a.name() <= b.name()) else b


def merge(context: Context, parts: Iterable[Contender]) -> Tree:
    return reduce(partial(add, context), parts).tree
