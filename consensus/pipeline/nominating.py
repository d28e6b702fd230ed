"""The first phase of each algorithm: a tree of candidates that holds every cluster of its results."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from consensus.algorithms.frequency_difference import forward_tree, rare_forward_tree, settled_tree
from consensus.algorithms.maj_rule_plus import maj_rule_plus, merge_margins
from consensus.records import record
from consensus.trees.arrays import Array, Tree
from consensus.trees.evidence import Reference
from consensus.trees.scene import Piece, Scene


@record
class Nominees:
    tree: Tree
    values: Array | None = None  # margins for majority (+), weights for frequency difference


def majority_plus(scene: Scene, piece: Piece) -> Nominees:
    info, chunk = scene.info, piece.chunk
    return Nominees(*maj_rule_plus(chunk.trees, chunk.weights, len(info.taxa), info.resolved))


def merge_majority_plus(scene: Scene, parts: Iterable[Nominees]) -> Nominees:
    return Nominees(*merge_margins(map(_valued, parts), len(scene.info.taxa)))


def settled(scene: Scene, parts: Iterable[None]) -> Nominees:
    info, weights = scene.info, scene.weights()
    return Nominees(*settled_tree(weights.clusters, weights.count, info.total, len(info.taxa)))


def frequency_difference(scene: Scene, piece: Piece) -> Nominees:
    share = piece.share
    return Nominees(*rare_forward_tree(scene.tree, share.clusters, share.count, scene.info.total))


def merge_forward(scene: Scene, parts: Iterable[Nominees]) -> Nominees:
    parts = chain([scene.result("settled")], (part for part in parts if len(part.tree)))
    return Nominees(*forward_tree(map(_valued, parts), len(scene.info.taxa)))


def greedy_tree(scene: Scene, parts: Iterable[None]) -> Nominees:
    from consensus.algorithms.greedy import greedy

    info, weights = scene.info, scene.weights()
    return Nominees(greedy(weights.clusters, weights.priority, len(info.taxa), info.resolved))


def as_estimate(built: tuple[Tree, list[str]]) -> Reference:
    tree, notes = built
    lengths = np.full(len(tree), np.nan), np.full(len(tree.leaves), np.nan)
    return Reference("the estimate", "", tree, *lengths, tree, np.arange(len(tree)), [], notes, estimated=True)


def _valued(nominees: Nominees) -> tuple[Tree, Array]:
    assert nominees.values is not None
    return nominees.tree, nominees.values
