"""Gene concordance (Minh, Hahn and Lanfear 2020): how the trees pair the four subtrees around each branch."""

from collections.abc import Iterator

import numpy as np

from consensus.measures.concordance._concordance import tally_clusters, tally_trees
from consensus.trees.arrays import Array
from consensus.trees.branches import around, second_pairing
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings


def part(context: Context, piece: Piece) -> Array:
    if context.info.complete:  # every tree is decisive, and a pairing is a cluster that has been counted
        return tally_clusters(context.tree, piece.shard.clusters, piece.shard.count)
    return tally_trees(context.tree, piece.parsed.trees, piece.parsed.weights, context.info.rooted)


def add(context: Context, a: Array, b: Array) -> Array:
    return a + b


def merge(context: Context, parts: Iterator[Array]) -> Findings:
    info, tally = context.info, sum(parts, next(parts))
    counts = {
        "decisive": np.full(len(context.tree), info.total) if info.complete else tally[3],
        "concordant": tally[0],
        "discordant_1": np.maximum(tally[1], tally[2]),
        "discordant_2": np.minimum(tally[1], tally[2]),
    }
    stretches = around(context.tree, info.rooted)
    binary = stretches.any(axis=(1, 2))
    columns = {name: np.where(binary, info.unscaled(count), np.nan) for name, count in counts.items()}
    with np.errstate(invalid="ignore"):
        factor = 100 * columns["concordant"] / columns["decisive"]
    clades = second_pairing(context.tree, stretches, tally[1] - tally[2], columns["discordant_1"] > 0)
    return Findings(columns, supports={"concordance": factor}, clades={"discordant_1_taxa": clades})
