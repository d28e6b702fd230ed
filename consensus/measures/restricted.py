"""Count, conflict and informative weight of each cluster, among trees that hold any subsets of the taxa."""

import numpy as np

from consensus.algorithms.clusters._restricted import tally_restricted
from consensus.measures.counts import add, merge
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import Evidence

__all__ = ["add", "merge", "part"]


def part(context: Context, piece: Piece) -> Evidence:
    tree, parsed = context.tree, piece.parsed
    count, conflict, informative = tally_restricted(tree, parsed.trees, parsed.weights, context.info.rooted)
    return Evidence(tree, count, np.full(len(tree), np.nan), conflict, informative=informative)
