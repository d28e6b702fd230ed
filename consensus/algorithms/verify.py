"""The second phase of every method: exact figures for candidate clusters, chunk by chunk."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from consensus.algorithms._filter_clusters import heaviest_conflict_in_forest
from consensus.algorithms._restricted import tally_restricted
from consensus.algorithms.compatible import day, tally
from consensus.algorithms.weights import Weights
from consensus.trees.arrays import Array, Forest, Tree
from consensus.trees.evidence import Evidence

JOINS: dict[str, np.ufunc] = {
    **dict.fromkeys(("count", "conflict", "neutral", "informative"), np.add),
    **dict.fromkeys(("rival_count", "rival_priority"), np.maximum),
    "length": np.fmax,  # a cluster's length is in one share only
}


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
    """Add the strongest rival within the share: its priority if the share has those, else R alone."""
    if share.priority is None:
        return replace(evidence, rival_count=heaviest_conflict_in_forest(evidence.tree, share.clusters, share.count))
    return replace(evidence, rival_priority=heaviest_conflict_in_forest(evidence.tree, share.clusters, share.priority))


def with_rivals_named(evidence: Evidence, shares: Iterable[Weights]) -> Evidence:
    """From the rivals' priorities to the rivals themselves, and R."""
    best = evidence.rival_priority
    assert best is not None
    wanted = np.zeros(best.max(initial=0) + 2, bool)
    wanted[best] = True
    forests, counts, priorities = [], [], []
    for share in shares:
        assert share.priority is not None
        named = np.flatnonzero(wanted.take(share.priority, mode="clip"))
        forests.append(share.clusters.keep(named))
        counts.append(share.count[named])
        priorities.append(share.priority[named])
    # Priority 0 means no rival, and leads to the index -1.
    priority = np.concatenate([[0], *priorities])
    order = np.argsort(priority)
    rival = order[np.searchsorted(priority[order], best)] - 1
    return replace(
        evidence, rival_count=np.concatenate([*counts, [0]])[rival], rival=rival, rivals=Forest.join(forests)
    )


def score_restricted(tree: Tree, trees: Forest, tree_weights: Array, rooted: bool) -> Evidence:
    """Count, conflict and informative weight among trees that hold any subsets of the taxa."""
    count, conflict, informative = tally_restricted(tree, trees, tree_weights, rooted)
    return Evidence(tree, count, np.full(len(tree), np.nan), conflict, informative=informative)


def combine(a: Evidence, b: Evidence) -> Evidence:
    """The evidence of two chunks about the same tree, together."""
    known = {name: join for name, join in JOINS.items() if getattr(a, name) is not None}
    return replace(a, **{name: join(getattr(a, name), getattr(b, name)) for name, join in known.items()})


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
