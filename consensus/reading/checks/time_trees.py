"""Recognising a sample of time trees, whose tips mean branch lengths would move."""

import numpy as np

from consensus.errors import InputError
from consensus.reading.files._scan import Kind
from consensus.reading.files.long_array import LongArray
from consensus.reading.newick.parse import Reader
from consensus.trees.arrays import Tree

LOOKED_AT = 12


def moves_tips(reader: Reader, records: LongArray) -> bool:
    """Judges a rooted MCMC sample by a few of its trees. ``reader`` gives their depths.

    Clock models mark their trees [&R], or make them ultrametric. On one fixed topology, means move nothing.
    """
    places = np.unique(np.linspace(0, len(records) - 1, LOOKED_AT).astype(int)).tolist()
    shapes = set()
    for place in reversed(places):
        record = records.between(place, place + 1)
        try:
            parsed = reader.read(record)
        except InputError:  # it is reported in its turn
            return False
        depth = parsed.details["leaf_depth"]
        if np.isnan(depth).any() or (record["kind"][0] != Kind.ROOTED and np.ptp(depth) > 1e-3 * depth.max()):
            return False
        shapes.add(_shape(parsed.trees[0]))
        if len(shapes) > 1:
            return True
    return False


def _shape(tree: Tree) -> bytes:
    """Each cluster's size and the sum of its taxa's squares, which the order of children leaves alone."""
    sums = np.concatenate([[0], np.cumsum(tree.leaves.astype(np.int64) ** 2)])
    return np.sort(tree.size).tobytes() + np.sort(sums[tree.stop] - sums[tree.start]).tobytes()
