"""Gene concordance (Minh, Hahn and Lanfear 2020): how the trees pair the four subtrees around each branch."""

from collections.abc import Iterator

import numpy as np

from consensus.measures._concordance import binary_branches, tally_clusters, tally_trees
from consensus.trees.arrays import Array
from consensus.trees.findings import Findings
from consensus.trees.scene import Piece, Scene


def part(scene: Scene, piece: Piece) -> Array:
    if scene.info.complete:  # every tree is decisive, and a pairing is a cluster that has been counted
        return tally_clusters(scene.tree, piece.share.clusters, piece.share.count)
    return tally_trees(scene.tree, piece.chunk.trees, piece.chunk.weights, scene.info.rooted)


def add(scene: Scene, a: Array, b: Array) -> Array:
    return a + b


def merge(scene: Scene, parts: Iterator[Array]) -> Findings:
    info, tally = scene.info, sum(parts, next(parts))
    counts = {
        "decisive": np.full(len(scene.tree), info.total) if info.complete else tally[3],
        "concordant": tally[0],
        "discordant_1": np.maximum(tally[1], tally[2]),
        "discordant_2": np.minimum(tally[1], tally[2]),
    }
    binary = binary_branches(scene.tree, info.rooted)
    columns = {name: np.where(binary, info.unscaled(count), np.nan) for name, count in counts.items()}
    with np.errstate(invalid="ignore"):
        return Findings(columns, supports={"concordance": 100 * columns["concordant"] / columns["decisive"]})
