"""Transfer support (Lemoine and others 2018): how nearly the trees hold each split, from 0 to 1."""

from collections.abc import Iterable

import numpy as np

from consensus.measures.transfer._transfer import sum_distances
from consensus.trees.arrays import Array
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings


def part(context: Context, piece: Piece) -> Array:
    return sum_distances(context.tree, piece.parsed.trees, piece.parsed.weights, context.info.rooted)


def add(context: Context, a: Array, b: Array) -> Array:
    return a + b


def merge(context: Context, parts: Iterable[Array]) -> Findings:
    info, size = context.info, context.tree.size
    sums = sum(parts, np.zeros((len(size), 2), np.int64))
    farthest = np.minimum(size, len(info.taxa) + info.rooted - size) - 1
    # In Python's integers, so that the one division is the only rounding.
    most = [distance * int(info.total) for distance in farthest.tolist()]
    shares = [(limit - (high << 32) - low) / limit for limit, (high, low) in zip(most, sums.tolist(), strict=True)]
    support = np.array(shares, float)
    return Findings(columns={"transfer": support}, supports={"transfer": support})
