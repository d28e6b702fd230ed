"""The rest of Frequency_Difference's forward loop, a shard of the distinct clusters at a time."""

from collections.abc import Iterable
from itertools import chain

from consensus.algorithms.consensus.frequency_difference import forward_tree, rare_forward_tree
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import Candidates


def part(context: Context, piece: Piece) -> Candidates:
    shard = piece.shard
    return Candidates(*rare_forward_tree(context.tree, shard.clusters, shard.count, context.info.total))


def merge(context: Context, parts: Iterable[Candidates]) -> Candidates:
    parts = chain([context.result("frequent")], (part for part in parts if len(part.tree)))
    return Candidates(*forward_tree(((part.tree, part.values) for part in parts), len(context.info.taxa)))


fold = merge
