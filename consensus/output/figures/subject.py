"""What a figure shows of a tree, before anything has a place on the page."""

import math

import numpy as np

from consensus.errors import counted
from consensus.summary.comparison import ESTIMATE
from consensus.summary.labelled import Labelled
from consensus.trees.nodes import children, preorder
from consensus.trees.records import record

_MEANINGS = {
    "percent": "percent of {trees}",
    "proportion": "proportion of {trees}",
    "count": "count among {trees}",
    "difference": "lead over the strongest rival, in percent of {trees}",
    "concordance": "concordance factor from {trees}",
    "transfer": "transfer support from {trees}",
    "certainty": "internode certainty from {trees}",
}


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
    shares: dict[int, list[float]]  # of the decisive trees: concordant, the two alternatives, other
    intervals: dict[int, tuple[float, float]]  # as distances
    caption: list[str]  # sentences


def subject_of(labelled: Labelled, support: str) -> Subject:
    n, below = len(labelled.info.taxa), _ladderised(children(labelled.tree))
    order, support = preorder(below), labelled.shown_support(support)
    scale, distance = _distances(labelled, below, order)
    values = enumerate(labelled.support(support).tolist(), n)
    labels = {node: support_text(value, support) for node, value in values if not math.isnan(value)}
    intervals = labelled.annotation("height_95%_HPD") if scale == "time" else None
    return Subject(
        labelled.info.taxa,
        labelled.rooted,
        below,
        order,
        scale,
        distance,
        labels,
        {node: kind for node, kind in enumerate(_kinds(labelled), n) if labelled.row[node - n] >= 0},
        _shares(labelled),
        {node: (-ends[1], -ends[0]) for node, ends in enumerate(intervals or ()) if ends and ends[1] > ends[0]},
        _caption(labelled, support if labels else None, scale),
    )


def support_text(value: float, support: str) -> str:
    """Rounded, but never to none or all.

    >>> [support_text(value, "percent") for value in (0, 0.2, 66.7, 99.8, 100)]
    ['0', '1', '67', '99', '100']
    >>> support_text(0.999, "transfer"), support_text(-0.5, "certainty"), support_text(1999.0, "count")
    ('0.99', '−0.50', '1999')
    """
    if support == "count":
        return f"{value:.0f}" if value >= 1000 else f"{value:.4g}"
    whole = 100 if support in ("percent", "difference", "concordance") else 1
    hundredths = round(100 * abs(value) / whole, 9)
    if 0 < hundredths < 100:
        hundredths = min(max(math.floor(hundredths + 0.5), 1), 99)
    text = f"{hundredths:.0f}" if whole == 100 else f"{hundredths / 100:.2f}"
    return f"−{text}" if value < 0 < hundredths else text


def _ladderised(below: list[list[int]]) -> list[list[int]]:
    """Small clades first, and equal ones by their first taxon."""
    rank: list[tuple[int, int]] = []
    for node, nodes in enumerate(below):
        rank.append((sum(rank[i][0] for i in nodes), min(rank[i][1] for i in nodes)) if nodes else (1, node))
    return [sorted(nodes, key=rank.__getitem__) for nodes in below]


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


def _kinds(labelled: Labelled) -> list[str]:
    """A key of ``style.KINDS`` per written cluster."""
    if (strictest := labelled.strictest) is not None:
        return [method or "none" for method in strictest]
    evidence = labelled.evidence
    heard = np.where(evidence.informative_or(labelled.info.total) > 0, "contested", "silent")
    kinds = np.where(evidence.count > np.asarray(evidence.conflict), "backed", heard)
    return np.append(kinds, "")[labelled.row].tolist()


def _shares(labelled: Labelled) -> dict[int, list[float]]:
    columns = [labelled.column(name) for name in ("decisive", "concordant", "discordant_1", "discordant_2")]
    known = [column.tolist() for column in columns if column is not None]
    return {
        node: [count / decisive for count in (*counts, max(decisive - sum(counts), 0))]
        for node, (decisive, *counts) in enumerate(zip(*known, strict=True), len(labelled.info.taxa))
        if decisive > 0
    }


def _caption(labelled: Labelled, support: str | None, scale: str) -> list[str]:
    info, sentences = labelled.info, []
    if labelled.estimated:
        sentences.append(f"An estimate, by {ESTIMATE}.")
    if support:
        trees = counted(info.trees, "tree")
        if not info.complete and support != "concordance":
            trees = f"the informative trees, out of {info.trees:,}"
        sentences.append(f"Numbers: {_MEANINGS[support].format(trees=trees)}.")
    if not labelled.rooted:
        sentences.append("The tree is unrooted.")
    if scale == "levels":
        sentences.append("Branches are not to scale.")
    elif scale == "length" and not (np.concatenate([labelled.leaf_length, labelled.length]) >= 0).all():
        sentences.append("Missing and negative lengths are drawn as 0.")
    return sentences
