"""CCD0 (Berling and others 2025): the binary tree with the highest product of clade frequencies, among those
made of observed clades. A clade may divide in a way that no input tree shows.
"""

from collections.abc import Iterable

import numpy as np

from consensus.algorithms.credibility._halves import Halves
from consensus.algorithms.credibility.choice import most_credible
from consensus.algorithms.credibility.products import TOLERANCE
from consensus.errors import InputError, describe_inputs
from consensus.trees.arrays import Tree
from consensus.trees.context import Context

MOST_CLADES = 1_000_000  # the time is quadratic in them at worst
STEP = 10_000  # clades between two reports of progress
FINGERPRINT_BITS = 64  # tests take fewer, to force collisions


def merge(context: Context, parts: Iterable[None]) -> Tree:
    info, counts = context.info, context.counts()
    clades = len(counts.count)
    if clades > MOST_CLADES:
        raise InputError(
            f"{describe_inputs(info.inputs)}: ccd0 takes at most {MOST_CLADES:,} distinct clades, and these "
            f"trees have {clades:,}; use the method hipstr, or thin the sample"
        )
    if not info.resolved:
        return Tree.star(len(info.taxa))
    halves = Halves(counts.clusters, np.log(counts.count / info.total), len(info.taxa), info.rooted, FINGERPRINT_BITS)
    for first in range(0, len(halves), STEP):
        context.progress(f"ccd0: clade {first:,} of {clades:,}")
        halves.solve(first, first + STEP)
    if not halves.near_best(clades, TOLERANCE):
        raise InputError(
            f"{describe_inputs(info.inputs)}: ccd0 is a binary tree, and the clades of these trees make none, "
            "since every tree has a polytomy; use the method hipstr, which keeps polytomies"
        )
    return most_credible(context, lambda clade: halves.near_best(clade, TOLERANCE))
