"""The second phase of every method: exact figures for candidate clusters, chunk by chunk."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from consensus.algorithms._filter_clusters import heaviest_conflict_in_forest
from consensus.algorithms._restricted import tally_restricted
from consensus.algorithms.compatible import day, tally
from consensus.algorithms.weights import Weights
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.evidence import Evidence

SUMS = ("count", "conflict", "neutral", "informative")


def look_up(tree: Tree, share: Weights) -> Evidence:
    """Count and length of those clusters of the tree that are in the share."""
    count, length = np.zeros(len(tree), np.int64), np.full(len(tree), np.nan)
    found = day(tree, share.clusters)
    entries = np.flatnonzero(found >= 0)
    count[found[entries]] = share.count[entries]
    if share.length is not None:
        length[found[entries]] = share.length[entries]
    return Evidence(tree, count, length)


def with_neutral(evidence: Evidence, trees: Forest, tree_weights: Array, resolved: int) -> Evidence:
    """Add the weight of the trees that neither hold nor contradict each cluster.

    That gives Q, as K is known. A binary tree is never neutral, so only the others are read.
    """
    tree_weights = np.where(np.diff(trees.offset) == resolved, 0, tree_weights)
    return replace(evidence, neutral=tree_weights.sum() - tally(evidence.tree, trees, tree_weights, resolved).sum(0))


def with_rivals(evidence: Evidence, share: Weights) -> Evidence:
    """Add R within the share and, if the share has priorities, the rivals themselves."""
    if share.priority is None:
        return replace(evidence, rival_count=heaviest_conflict_in_forest(evidence.tree, share.clusters, share.count))
    best = heaviest_conflict_in_forest(evidence.tree, share.clusters, share.priority)
    named = np.flatnonzero(np.isin(share.priority, best))
    by_priority = np.argsort(share.priority[named])
    rival = np.full(len(best), -1)
    rival[best > 0] = by_priority[np.searchsorted(share.priority[named], best[best > 0], sorter=by_priority)]
    rival_count = np.append(share.count[named], 0)[rival]
    return replace(
        evidence, rival_count=rival_count, rival_priority=best, rival=rival, rivals=share.clusters.keep(named)
    )


def score_restricted(tree: Tree, trees: Forest, tree_weights: Array, rooted: bool) -> Evidence:
    """Count, conflict and informative weight among trees that hold any subsets of the taxa."""
    count, conflict, informative = tally_restricted(tree, trees, tree_weights, rooted)
    return Evidence(tree, count, np.full(len(tree), np.nan), conflict, informative=informative)


def combine(a: Evidence, b: Evidence) -> Evidence:
    """The evidence of two chunks about the same tree, together."""
    sums = {name: getattr(a, name) + getattr(b, name) for name in SUMS if getattr(a, name) is not None}
    total = replace(a, length=np.fmax(a.length, b.length), **sums)  # a cluster's length is in one share only
    if a.rival_count is not None and b.rival_count is not None:
        total = replace(total, rival_count=np.maximum(a.rival_count, b.rival_count))
    if a.rivals is None or b.rivals is None:
        return total
    assert a.rival_priority is not None and b.rival_priority is not None and b.rival is not None
    rival = np.where(b.rival_priority > a.rival_priority, b.rival + len(a.rivals.start), np.asarray(a.rival))
    named = np.unique(rival[rival >= 0])
    return replace(
        total,
        rival_priority=np.maximum(a.rival_priority, b.rival_priority),
        rival=np.where(rival >= 0, np.searchsorted(named, rival), -1),
        rivals=Forest.join([a.rivals, b.rivals]).keep(named),
    )


def meets(method: str, evidence: Evidence, total: int, threshold: float) -> Array:
    """Which clusters meet a method's inequality. Greedy has none."""
    k, q, r = evidence.count, evidence.conflict, evidence.rival_count
    match method:
        case "strict":
            return k == total
        case "majority":
            return k > int(Fraction(str(threshold)) * total)
        case "loose" if q is not None:
            return (k > 0) & (q == 0)
        case "majority_plus" if q is not None:
            return k > q
        case "frequency_difference" if r is not None:
            return k > r
    raise ValueError(f"the evidence does not decide {method}")
