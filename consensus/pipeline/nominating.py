"""The first phase of each algorithm: a tree of candidates that holds every cluster of its results."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from consensus.algorithms.consensus.frequency_difference import forward_tree, rare_forward_tree, settled_tree
from consensus.algorithms.consensus.maj_rule_plus import maj_rule_plus, merge_margins
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import Context, Piece
from consensus.trees.evidence import Reference
from consensus.trees.records import record


@record
class Nominees:
    tree: Tree
    values: Array | None = None  # margins for majority (+), weights for frequency difference


def majority_plus(context: Context, piece: Piece) -> Nominees:
    info, parsed = context.info, piece.parsed
    return Nominees(*maj_rule_plus(parsed.trees, parsed.weights, len(info.taxa), info.resolved))


def merge_majority_plus(context: Context, parts: Iterable[Nominees]) -> Nominees:
    return Nominees(*merge_margins(map(_valued, parts), len(context.info.taxa)))


def settled(context: Context, parts: Iterable[None]) -> Nominees:
    info, weights = context.info, context.counts()
    return Nominees(*settled_tree(weights.clusters, weights.count, info.total, len(info.taxa)))


def frequency_difference(context: Context, piece: Piece) -> Nominees:
    shard = piece.shard
    return Nominees(*rare_forward_tree(context.tree, shard.clusters, shard.count, context.info.total))


def merge_forward(context: Context, parts: Iterable[Nominees]) -> Nominees:
    parts = chain([context.result("settled")], (part for part in parts if len(part.tree)))
    return Nominees(*forward_tree(map(_valued, parts), len(context.info.taxa)))


def greedy_tree(context: Context, parts: Iterable[None]) -> Nominees:
    from consensus.algorithms.consensus.greedy import greedy

    info, weights = context.info, context.counts()
    return Nominees(greedy(weights.clusters, weights.priority, len(info.taxa), info.resolved))


def as_estimate(built: tuple[Tree, list[str]]) -> Reference:
    tree, notes = built
    lengths = np.full(len(tree), np.nan), np.full(len(tree.leaves), np.nan)
    return Reference("the estimate", "", tree, *lengths, tree, np.arange(len(tree)), [], notes, estimated=True)


def _valued(nominees: Nominees) -> tuple[Tree, Array]:
    assert nominees.values is not None
    return nominees.tree, nominees.values
