"""The greedy tree, from the merged counts."""

from collections.abc import Iterable

from consensus.algorithms.consensus.greedy import greedy
from consensus.trees.arrays import Tree
from consensus.trees.context import Context


def merge(context: Context, parts: Iterable[None]) -> Tree:
    info, counts = context.info, context.counts()
    return greedy(counts.clusters, counts.priority, len(info.taxa), info.resolved)
