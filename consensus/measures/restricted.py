"""Count, conflict and informative weight of each cluster, among trees that hold any subsets of the taxa."""

import numpy as np

from consensus.algorithms._restricted import tally_restricted
from consensus.measures.counts import add, merge
from consensus.trees.evidence import Evidence
from consensus.trees.scene import Piece, Scene

__all__ = ["add", "merge", "part"]


def part(scene: Scene, piece: Piece) -> Evidence:
    tree, chunk = scene.tree, piece.chunk
    count, conflict, informative = tally_restricted(tree, chunk.trees, chunk.weights, scene.info.rooted)
    return Evidence(tree, count, np.full(len(tree), np.nan), conflict, informative=informative)
