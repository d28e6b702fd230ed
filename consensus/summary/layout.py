"""How a result is laid out: on which taxa it hangs, and in which order children stand."""

import numpy as np

from consensus.algorithms.clusters.compatible import canonical, spans
from consensus.trees.arrays import Array, Tree
from consensus.trees.evidence import Evidence, SetInfo


def lay_out(evidence: Evidence, info: SetInfo, outgroup: list[int], what: str) -> tuple[Evidence, list[str]]:
    """The evidence as it is drawn, and any warning about the outgroup."""
    if outgroup and info.rooted:
        return _drawn(evidence, [])[0], ["The outgroup is not used: rooted trees keep their own root."]
    evidence, forms_split = _drawn(evidence, outgroup)
    if forms_split:
        return evidence, []
    first = info.taxa[outgroup[0]]
    return evidence, [f"The outgroup forms no split in the {what} tree, which is drawn on {first!r} alone."]


def _drawn(evidence: Evidence, outgroup: list[int]) -> tuple[Evidence, bool]:
    """The evidence in canonical order, and whether the outgroup (if any) forms a split.

    The outgroup becomes the top node's first child, so each split is still one edge.
    If it forms no split, its first taxon takes that place.
    """
    tree, order, forms_split = evidence.tree, None, True
    if outgroup:
        inside = np.zeros(len(tree.leaves), bool)
        inside[outgroup] = True
        first = _first_of_split(tree, inside)
        if first is None:
            forms_split = False
            inside[outgroup[1:]] = False
            first = int(tree.position[outgroup[0]])
        width = int(inside.sum())
        if width == len(inside) - 1:  # all but one taxon: the same split as that taxon alone
            inside, first, width = ~inside, (first - 1) % len(inside), 1
        tree, index = tree.turned(first, width)
        evidence = evidence.on(tree, np.argsort(index))
        order = np.argsort(~inside, kind="stable").astype(np.int32)
    return evidence.on(*canonical(tree, order)), forms_split


def _first_of_split(tree: Tree, inside: Array) -> int | None:
    """Where the marked taxa begin on the ring of leaves, if they are one side of a split."""
    n, size = len(inside), int(inside.sum())
    side = ~inside if inside[0] else inside  # as stored: without taxon 0
    low, _ = spans(tree, side.astype(np.int32))
    if size not in (1, n - 1) and not ((low == 1) & (tree.size == side.sum())).any():
        return None
    marked = inside[tree.leaves]
    return int(np.flatnonzero(marked & ~np.roll(marked, 1))[0])
