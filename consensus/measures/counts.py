"""K, Q and R of each cluster, and its mean length: the second phase of every method."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from consensus.algorithms.clusters.compatible import day, tally
from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.algorithms.consensus._filter_clusters import heaviest_conflict_in_forest
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.context import Context, ParsedPiece, Piece
from consensus.trees.evidence import Evidence

JOINS: dict[str, np.ufunc] = {
    **dict.fromkeys(("count", "conflict", "neutral", "informative"), np.add),
    **dict.fromkeys(("rival_count", "rival_priority"), np.maximum),
    "length": np.fmax,  # a cluster's length is in one shard only
}


def part(context: Context, piece: Piece) -> Evidence:
    info, shard = context.info, piece.shard
    evidence = _look_up(context.tree, shard)
    if context.wants("conflict"):
        parsed = ParsedPiece.empty() if info.binary_trees == info.trees else piece.parsed
        evidence = _with_neutral(evidence, parsed.trees, parsed.weights, info.resolved)
    return _with_rivals(evidence, shard) if context.wants("rivals") else evidence


def add(context: Context, a: Evidence, b: Evidence) -> Evidence:
    known = {name: join for name, join in JOINS.items() if getattr(a, name) is not None}
    return replace(a, **{name: join(getattr(a, name), getattr(b, name)) for name, join in known.items()})


def merge(context: Context, parts: Iterable[Evidence]) -> Evidence:
    total = reduce(partial(add, context), parts)
    if total.neutral is not None:
        total = replace(total, conflict=context.info.total - total.count - total.neutral)
    return total if total.rival_priority is None else _with_rivals_named(total, context.counts())


def _look_up(tree: Tree, shard: ClusterCounts) -> Evidence:
    """Count and length of those clusters of the tree that are in the shard."""
    count, length = np.zeros(len(tree), np.int64), np.full(len(tree), np.nan)
    found = day(tree, shard.clusters)
    entries = np.flatnonzero(found >= 0)
    count[found[entries]] = shard.count[entries]
    if shard.length is not None:
        length[found[entries]] = shard.length[entries]
    return Evidence(tree, count, length)


def _with_neutral(evidence: Evidence, trees: Forest, tree_weights: Array, resolved: int) -> Evidence:
    """Add the weight of the trees that neither hold nor contradict each cluster.

    That gives Q, as K is known. A binary tree is never neutral, so only the others are read.
    """
    tree_weights = np.where(np.diff(trees.offset) == resolved, 0, tree_weights)
    return replace(evidence, neutral=tree_weights.sum() - tally(evidence.tree, trees, tree_weights, resolved).sum(0))


def _with_rivals(evidence: Evidence, shard: ClusterCounts) -> Evidence:
    """Add the strongest rival within the shard: its priority if the shard has those, else R alone."""
    if shard.priority is None:
        return replace(evidence, rival_count=heaviest_conflict_in_forest(evidence.tree, shard.clusters, shard.count))
    return replace(evidence, rival_priority=heaviest_conflict_in_forest(evidence.tree, shard.clusters, shard.priority))


def _with_rivals_named(evidence: Evidence, weights: ClusterCounts) -> Evidence:
    """From the rivals' priorities to the rivals themselves, and R."""
    best = evidence.rival_priority
    assert best is not None and weights.priority is not None
    wanted = np.zeros(len(weights.priority) + 1, bool)
    wanted[best] = True
    named = np.flatnonzero(wanted[weights.priority])
    # Priority 0 means no rival, and leads to the index -1.
    priority = np.append(0, weights.priority[named])
    order = np.argsort(priority)
    rival = order[np.searchsorted(priority[order], best)] - 1
    count = np.append(weights.count[named], 0)[rival]
    return replace(evidence, rival_count=count, rival=rival, rivals=weights.clusters.keep(named))
