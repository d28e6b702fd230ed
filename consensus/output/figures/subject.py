"""What a figure shows of a tree, before anything has a place on the page."""

import math

import numpy as np

from consensus.catalogue.measure import Shares
from consensus.catalogue.measures import SUPPORT, is_of_reference
from consensus.errors import counted
from consensus.output import display
from consensus.summary.labelled import Labelled
from consensus.trees.nodes import children, preorder
from consensus.trees.records import record


@record
class Subject:
    """Nodes are numbered as in ``trees.nodes``. The dicts hold the nodes that have a value."""

    names: list[str]
    rooted: bool
    below: list[list[int]]  # ladderised
    order: list[int]  # preorder
    scale: str  # what `distance` is: "time" (minus the height), "length", or "levels" of nesting
    distance: list[float]
    labels: dict[int, str]
    kinds: dict[int, str]
    parts: Shares | None  # what the shares are of
    shares: dict[int, list[float]]
    intervals: dict[int, tuple[float, float]]  # as distances
    caption: list[str]  # sentences


def subject_of(labelled: Labelled, support: str) -> Subject:
    n, rank = len(labelled.info.taxa), display.ladder(labelled.tree)
    below = [sorted(nodes, key=rank.__getitem__) for nodes in children(labelled.tree)]
    order, support = preorder(below), labelled.shown_support(support)
    scale, distance = _distances(labelled, below, order)
    values = enumerate(labelled.support(support).tolist(), n)
    labels = {node: display.support_text(value, support) for node, value in values if not math.isnan(value)}
    intervals = labelled.intervals if scale == "time" else None
    kinds, (parts, shares) = display.kinds(labelled), display.shares(labelled, support) or (None, np.empty((0, 0)))
    return Subject(
        labelled.info.taxa,
        labelled.rooted,
        below,
        order,
        scale,
        distance,
        labels,
        {node: str(kinds[row]) for node, row in enumerate(labelled.row.tolist(), n) if row >= 0},
        parts,
        {node: row for node, row in enumerate(shares.tolist(), n) if not math.isnan(row[0])},
        {node: (-ends[1], -ends[0]) for node, ends in enumerate(intervals or ()) if ends and ends[1] > ends[0]},
        _caption(labelled, support if labels else None, scale),
    )


def _distances(labelled: Labelled, below: list[list[int]], order: list[int]) -> tuple[str, list[float]]:
    if labelled.height is not None and np.ptp(labelled.height) > 0:
        return "time", (-labelled.height).tolist()
    lengths = np.concatenate([labelled.leaf_length, labelled.length])
    distance = [0.0] * len(below)
    if not (lengths > 0).any():
        for node, nodes in enumerate(below):
            distance[node] = min((distance[child] - 1 for child in nodes), default=0)
        return "levels", distance
    length = np.where(lengths > 0, lengths, 0).tolist()
    for node in order:
        for child in below[node]:
            distance[child] = distance[node] + length[child]
    return "length", distance


def _caption(labelled: Labelled, support: str | None, scale: str) -> list[str]:
    info, sentences = labelled.info, []
    if labelled.estimated_by:
        sentences.append(f"An estimate, by {labelled.estimated_by}.")
    if support:
        trees = counted(info.trees, "tree")
        if not info.complete and not is_of_reference(support):
            trees = f"the informative trees, out of {info.trees:,}"
        sentences.append(f"Numbers: {SUPPORT[support].caption.format(trees=trees)}.")
    if not labelled.rooted:
        sentences.append("The tree is unrooted.")
    if scale == "levels":
        sentences.append("Branches are not to scale.")
    elif scale == "length" and not (np.concatenate([labelled.leaf_length, labelled.length]) >= 0).all():
        sentences.append("Missing and negative lengths are drawn as 0.")
    return sentences
