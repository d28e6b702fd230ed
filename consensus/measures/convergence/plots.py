"""The points of the report's two plots: each file's trace, and the map of the trees."""

from typing import Any, NamedTuple

import numpy as np

from consensus.catalogue.methods import METHOD, featured
from consensus.measures.convergence.scaling import scaled
from consensus.measures.distances.pairs import Numberer, Pairs
from consensus.trees.arrays import Array, Forest
from consensus.trees.context import Context

MAPPED_TREES = 1_000
TRACED_TREES, TRACED_FILES = 1_000, 20


class Sampled(NamedTuple):
    clusters: Array  # their numbers
    source: int
    number: int
    for_ess: bool
    for_map: bool


def evenly(place: Array, length: Array | int, most: int) -> Array:
    """Whether each place is among ``most`` that are spread evenly over that many.

    >>> np.flatnonzero(evenly(np.arange(10), 10, 4)).tolist(), bool(evenly(np.arange(3), 3, 4).all())
    ([0, 2, 5, 7], True)
    """
    return -(-place * most // length) * length // most == place


class Plots:
    """Takes the files' trees in turn, and keeps only what it shows."""

    def __init__(self, context: Context, numbered: Numberer) -> None:
        results = context.results()
        self._results = dict(zip(results, numbered(Forest.of([one.tree for one in results.values()])), strict=True))
        self._consensus = featured([name for name in results if name in METHOD] or results)
        self._mapped: list[Sampled] = []
        self._traces: list[dict[str, Any]] = []
        self._untraced = 0

    def add_file(self, trees: list[Sampled], label: str) -> None:
        self._mapped += [tree for tree in trees if tree.for_map]
        if len(trees) < 2:
            return
        if len(self._traces) == TRACED_FILES:
            self._untraced += 1
            return
        trees = [tree for tree in trees if tree.for_ess] or trees
        trees = [trees[j] for j in np.flatnonzero(evenly(np.arange(len(trees)), len(trees), TRACED_TREES)).tolist()]
        (distance,) = Pairs.of([self._results[self._consensus], *(tree.clusters for tree in trees)]).rows(0, 1, 1)
        numbers = [tree.number for tree in trees]
        self._traces.append({"file": trees[0].source, "label": label, "number": numbers, "distance": distance.tolist()})

    def page(self) -> dict[str, Any]:
        mapped = self._mapped
        pairs = Pairs.of([*(tree.clusters for tree in mapped), *self._results.values()])
        points, shares = scaled(pairs.rows(0, len(pairs))[:, : len(mapped)])
        spots = (points.round(3) + 0.0).tolist()  # no negative zeros
        return {
            "consensus": self._consensus,
            "traces": self._traces,
            "untraced": self._untraced,
            "trees": [[*spot, tree.source, tree.number] for spot, tree in zip(spots, mapped, strict=False)],
            "results": dict(zip(self._results, spots[len(mapped) :], strict=True)),
            "shares": shares.round(4).tolist(),
        }
