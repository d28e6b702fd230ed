"""Node heights and branch lengths over a sample of time trees, under TreeAnnotator's keys.

A node's height in one tree is its distance above that tree's youngest tip, be that tip cut or not.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from consensus.catalogue.schema import HEIGHTS
from consensus.errors import InputError, counted
from consensus.measures.heights._common_ancestors import common_ancestors
from consensus.measures.samples.sample import Sample, Statistics, matching_nodes, node_count, node_weights, spread
from consensus.measures.samples.spill import Spill
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import Context, ParsedPiece, Piece
from consensus.trees.findings import Findings
from consensus.trees.records import record


@record
class Part:
    samples: dict[str, Sample]
    sampled_ancestor: Array  # per taxon, the weight of the trees in which its branch has length 0


def part(context: Context, piece: Piece) -> Part:
    parsed, tree = piece.parsed, context.tree
    trees, count, n = parsed.trees, node_count(tree), len(tree.leaves)
    height = _heights(context, parsed)
    leaf_length = parsed.details["leaf_length"]
    length = np.concatenate([leaf_length, parsed.details["length"], np.zeros(len(trees))])
    nodes, weights = matching_nodes(tree, trees), node_weights(trees, parsed.weights)
    samples = {"height": Sample.of(count, nodes, height, weights), "length": Sample.of(count, nodes, length, weights)}
    if context.options["lengths"] in HEIGHTS:
        # The other rules fall back on ancestors for a clade that no tree holds, and so none in any piece.
        absent = np.diff(samples["height"].offset)[n:-1] == 0
        wanted = absent | (context.options["lengths"] == "ancestor_height")
        if wanted.any():
            samples["ancestor"] = _ancestors(tree, wanted, parsed, height)
    zero = np.flatnonzero(leaf_length == 0)
    sampled_ancestor = np.zeros(n, np.int64)
    np.add.at(sampled_ancestor, trees.leaves[zero], parsed.weights[zero // n])
    return Part(samples, sampled_ancestor)


def merge(context: Context, parts: Iterable[Part]) -> Findings:
    tree, total, rule = context.tree, context.info.total, context.options["lengths"]
    n = len(tree.leaves)
    sampled_ancestor = np.zeros(n, np.int64)
    with Spill(node_count(tree)) as spill:
        for one in parts:
            sampled_ancestor += one.sampled_ancestor
            for name, sample in one.samples.items():
                spill.add(name, sample)
        height, length, ancestor = map(spill.statistics, ("height", "length", "ancestor"))
    annotations = {"posterior": (height.weight / total).tolist()}
    if sampled_ancestor.any():
        shares = [weight / total or None for weight in sampled_ancestor.tolist()]
        annotations["sampled_ancestor"] = shares + [None] * (len(tree) + 1)
    annotations |= height.annotations("height") | length.annotations("length")
    if rule == "ancestor_height":
        annotations |= _ancestor_annotations(height, ancestor)
    columns = {
        "height": height.mean,
        "height_median": height.median,
        "height_hpd_low": height.hpd_low,
        "height_hpd_high": height.hpd_high,
        "height_min": height.lowest,
        "height_max": height.highest,
    }
    return Findings(
        columns={name: values[n:-1] for name, values in columns.items()},
        annotations=annotations,
        heights={rule: _placed(tree, rule, height, ancestor)} if rule in HEIGHTS else {},
        warnings=_warnings(int((height.weight == 0).sum()), rule),
    )


def _heights(context: Context, parsed: ParsedPiece) -> Array:
    """The height of each of the forest's nodes."""
    trees, leaf_depth = parsed.trees, parsed.details["leaf_depth"]
    root = np.maximum.reduceat(leaf_depth, trees.leaf_offset[:-1])
    if (lacking := np.isnan(root)).any():
        j = lacking.argmax()
        raise InputError(
            f"{context.info.inputs[parsed.source[j]]['path']}, tree {parsed.number[j]}: heights need a length on every "
            "branch, and this tree lacks some or all; use trees with lengths, or do not ask for heights"
        )
    height = spread(trees, np.fmax(root, parsed.details["root_height"]))
    height[: len(leaf_depth)] -= leaf_depth
    height[len(leaf_depth) : -len(trees)] -= parsed.details["depth"]
    return height


def _ancestors(tree: Tree, wanted: Array, parsed: ParsedPiece, height: Array) -> Sample:
    """For the wanted clusters, the height of their most recent common ancestor in every tree."""
    found = common_ancestors(tree.keep(wanted), parsed.trees)
    nodes = (np.flatnonzero(wanted) + len(tree.leaves)).astype(np.int32)
    weights = None if (parsed.weights == 1).all() else np.repeat(parsed.weights, len(nodes))
    return Sample.of(node_count(tree), np.tile(nodes, len(found)), height[found.ravel()], weights)


def _ancestor_annotations(height: Statistics, ancestor: Statistics) -> dict[str, list[Any]]:
    """Under BEAST 2's keys. A tip and the root are in every tree, and their own common ancestors."""
    own, common = height.annotations("CAheight"), ancestor.annotations("CAheight")
    return {
        "CAheight_mean" if key == "CAheight" else key: [
            a if b is None else b for a, b in zip(own[key], row, strict=True)
        ]
        for key, row in common.items()
    }


def _placed(tree: Tree, rule: str, height: Statistics, ancestor: Statistics) -> Array:
    """Each node's height under a value of the option ``lengths``."""
    if rule == "median_height":
        return np.where(height.weight > 0, height.median, ancestor.median)
    if rule == "mean_height":
        return np.where(height.weight > 0, height.mean, ancestor.mean)
    return _above_children(tree, np.where(ancestor.weight > 0, ancestor.mean, height.mean))


def _above_children(tree: Tree, height: Array) -> Array:
    """Raise each node to its highest child, which rounding or a negative length may have put above it."""
    n = len(tree.leaves)
    raised = height.tolist()
    top = [(p + 1, raised[taxon]) for p, taxon in enumerate(tree.leaves.tolist())]  # the highest node from each leaf on
    for v, (first, stop) in enumerate(zip([*tree.start.tolist(), 0], [*tree.stop.tolist(), n], strict=True), n):
        p = first
        while p < stop:
            p, child = top[p]
            raised[v] = max(raised[v], child)
        top[first] = stop, raised[v]
    return np.array(raised)


def _warnings(absent: int, rule: str) -> list[str]:
    if not absent:
        return []
    placed = ", and stands at the height of its taxa's most recent common ancestor" if rule in HEIGHTS else ""
    return [
        f"The reference has {counted(absent, 'clade')} that no tree holds. "
        f"Such a clade has a posterior of 0 and no height figures{placed}."
    ]
