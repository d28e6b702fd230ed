"""Setting the methods' trees, and a reference tree, side by side."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from consensus.algorithms.clusters.compatible import day, merge_trees
from consensus.trees.arrays import Tree
from consensus.trees.evidence import Evidence, SetInfo
from consensus.trees.records import record


@record
class Scores:
    """One tree in numbers. Supports are percentages; None means not defined."""

    clusters: int
    resolution: float | None
    mean_support: float | None
    lowest_support: float | None
    mean_rf: float | None


@record
class Pair:
    method_a: str
    method_b: str
    shared: int
    only_a: int
    only_b: int
    rf_distance: int


def scores(evidence: Evidence, info: SetInfo) -> Scores:
    informative = evidence.informative_or(info.total)
    # Sorted, so that the sums do not depend on how the tree is drawn.
    share = np.sort(evidence.count[informative > 0] / informative[informative > 0])
    clusters = len(evidence.tree)
    # Against one input tree, RF = clusters here + clusters there - 2 x shared; K sums the last term.
    mean_rf = clusters + info.mean_clusters - 2 * float(share.sum())
    return Scores(
        clusters,
        _rounded(clusters / info.resolved) if info.resolved else None,
        _rounded(100 * share.mean()) if len(share) else None,
        _rounded(100 * share[0]) if len(share) else None,
        _rounded(max(mean_rf, 0)) if info.complete else None,
    )


def pairs(trees: Mapping[str, Tree]) -> list[Pair]:
    result = []
    for (name_a, a), (name_b, b) in combinations(trees.items(), 2):
        shared = int((day(a, b) >= 0).sum())
        result.append(Pair(name_a, name_b, shared, len(a) - shared, len(b) - shared, len(a) + len(b) - 2 * shared))
    return result


def union(results: Mapping[str, Evidence], widest: Evidence) -> Evidence:
    """The clusters that are in any result. ``widest`` holds them all, as the methods nest."""
    tree = Tree.star(len(widest.tree.leaves))
    for result in results.values():
        tree, _, _ = merge_trees(tree, result.tree)
    source = day(widest.tree, tree)
    if (source < 0).any():
        raise RuntimeError("the methods' trees do not nest; please report this as a bug")
    return widest.on(tree, source)


def _rounded(value: float) -> float:
    return round(float(value), 9)
