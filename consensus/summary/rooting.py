"""Giving a written tree a root: on the outgroup, or halfway along its longest path.

The leaves of an unrooted tree form a ring, on which each side of a split is an arc.
A new root turns that ring, so children keep their order as far as they can. Figures
are reached through ``row``, which moves with its split.
"""

from dataclasses import replace

import numpy as np

from consensus.catalogue.schema import Options
from consensus.errors import InputError
from consensus.summary.labelled import Labelled
from consensus.trees.arrays import Array, Tree
from consensus.trees.nodes import children

# A midpoint this close to a node, as a share of the longest path, is at that node.
_ROUNDING = 1e-12


def rooted_on(labelled: Labelled, options: Options, outgroup: list[int]) -> tuple[Labelled, list[str]]:
    """The tree with the root that ``root_on`` asks for, and any warnings."""
    if labelled.info.rooted:
        return labelled, ["root_on is not used: rooted trees keep their own root. Set rooting 'unrooted' to move it."]
    if options["root_on"] == "outgroup":
        return _on_outgroup(labelled, outgroup)
    return _at_midpoint(labelled)


def _on_outgroup(labelled: Labelled, outgroup: list[int]) -> tuple[Labelled, list[str]]:
    first, warnings = _first_of_side(labelled.tree, outgroup), []
    if first is None:
        outgroup, first = outgroup[:1], int(labelled.tree.position[outgroup[0]])
        name = labelled.info.taxa[outgroup[0]]
        warnings.append(f"Where the outgroup forms no split, the root is on the branch of {name!r} alone.")
    return _on_edge(labelled, first, len(outgroup), 0.5), warnings


def _first_of_side(tree: Tree, taxa: list[int]) -> int | None:
    """Where these taxa begin on the ring, if they are one side of a split."""
    n, width = len(tree.leaves), len(taxa)
    marked = np.isin(tree.leaves, taxa)
    first, *others = np.flatnonzero(marked & ~np.roll(marked, 1)).tolist()
    this_side = (tree.start == first) & (tree.size == width)
    other_side = (tree.start == (first + width) % n) & (tree.size == n - width)
    return first if not others and (width in (1, n - 1) or (this_side | other_side).any()) else None


def _at_midpoint(labelled: Labelled) -> tuple[Labelled, list[str]]:
    # From the first taxon, so that ties fall the same way however the tree was written.
    hung = _hung(labelled, int(labelled.tree.position[0]), 1)
    tree, lengths = hung.tree, np.concatenate([hung.leaf_length, hung.length])
    if not (lengths > 0).any():
        raise InputError(
            f"{labelled.info.inputs[0]['path']}: root_on 'midpoint' needs branch lengths, but the tree to be written "
            "has none above 0; root on an outgroup"
        )
    doubtful = not (lengths >= 0).all()
    warnings = ["Missing and negative branch lengths count as 0 in finding the midpoint."] if doubtful else []
    below = children(tree)
    node, share = _midpoint(below, np.where(lengths > 0, lengths, 0).tolist())
    start, size = np.concatenate([tree.position, tree.start]), np.concatenate([np.ones_like(tree.leaves), tree.size])
    if share is None:  # hanging the tree beside any child makes this node the top
        child = below[node][0]
        return replace(_hung(hung, int(start[child]), int(size[child])), rooted=True), warnings
    first, width, n = int(start[node]), int(size[node]), len(tree.leaves)
    if first:  # the side with the first taxon stays in front
        first, width, share = (first + width) % n, n - width, 1 - share
    return _on_edge(hung, first, width, share), warnings


def _midpoint(below: list[list[int]], length: list[float]) -> tuple[int, float | None]:
    """A node, and the share of its edge that lies under the midpoint; None if the node is the midpoint.

    The deepest leaf is an end of a longest path, so the midpoint is on the way down to it.
    Of several nodes that edges of length 0 join there, the highest is taken.
    """
    reach, longest = [0.0] * len(below), 0.0
    for node, nodes in enumerate(below):
        for child in nodes:
            path = reach[child] + length[child]
            longest, reach[node] = max(longest, reach[node] + path), max(reach[node], path)
    node, half, slack = len(below) - 1, longest / 2, longest * _ROUNDING
    while reach[node] > half + slack:
        node = max(below[node], key=lambda child: reach[child] + length[child])
        if reach[node] < half - slack:
            return node, (half - reach[node]) / length[node]
    return node, None


def _hung(labelled: Labelled, first: int, width: int) -> Labelled:
    """Unrooted, with an arc of the ring as the top node's first child. The two edges at an old root become one."""
    old, n = labelled.tree, len(labelled.tree.leaves)
    tree, index = old.turned(first, width)
    inner = index >= 0
    row = np.full(len(tree), -1)
    row[index[inner]] = labelled.row[inner]
    # A cluster of all taxa but one continues that taxon's edge.
    edge = np.where(inner, n + index, np.where(old.start == 0, old.leaves[-1], old.leaves[0]))
    lengths = _sums(np.concatenate([np.arange(n), edge]), np.concatenate([labelled.leaf_length, labelled.length]))
    return replace(labelled, tree=tree, row=row, length=lengths[n:], leaf_length=lengths[:n])


def _on_edge(labelled: Labelled, first: int, width: int, share: float) -> Labelled:
    """With a root between an arc and the other leaves. The arc comes first, and gets this share of the edge."""
    n = len(labelled.tree.leaves)
    if n == 2:  # both leaves end the only edge
        leaves = np.roll(labelled.tree.leaves, -first)
        halves = np.repeat(_sums(np.zeros(2, int), labelled.leaf_length) / 2, 2)
        return replace(labelled, tree=replace(labelled.tree, leaves=leaves), leaf_length=halves, rooted=True)
    # An arc of all taxa but one is no cluster yet, so the tree hangs beside that taxon.
    lone = width == n - 1
    hung = _hung(labelled, (first - 1) % n, 1) if lone else _hung(labelled, first, width)
    old, cut = hung.tree, 1 if lone else width
    lengths, rows = np.concatenate([hung.leaf_length, hung.length]), np.concatenate([np.full(n, -1), hung.row])
    edge = old.leaves[0] if cut == 1 else n + np.flatnonzero((old.start == 0) & (old.stop == cut))[0]
    part = lengths[edge] * (1 - share if lone else share)
    lengths = np.append(lengths, lengths[edge] - part)
    lengths[edge] = part
    # The other leaves become the last cluster in postorder, and a lone taxon moves behind them.
    start, stop = (np.append(ends, end).astype(np.int32) - int(lone) for ends, end in ((old.start, cut), (old.stop, n)))
    tree = Tree(np.roll(old.leaves, -int(lone)), start, stop)
    row = np.append(hung.row, rows[edge])
    return replace(hung, tree=tree, row=row, length=lengths[n:], leaf_length=lengths[:n], rooted=True)


def _sums(group: Array, values: Array) -> Array:
    """The sum of each group's values; NaN where it has none."""
    known = ~np.isnan(values)
    return np.where(np.bincount(group, known) > 0, np.bincount(group, np.where(known, values, 0)), np.nan)
