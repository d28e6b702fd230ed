"""The start of Frequency_Difference's forward loop: the frequent clusters, which rule out nearly all the rare ones."""

from collections.abc import Iterable

from consensus.algorithms.consensus.frequency_difference import frequent_tree
from consensus.trees.context import Context
from consensus.trees.evidence import Candidates


def merge(context: Context, parts: Iterable[None]) -> Candidates:
    info, counts = context.info, context.counts()
    return Candidates(*frequent_tree(counts.clusters, counts.count, info.total, len(info.taxa)))
