"""The taxa of each cluster's strongest rival, as seen from a drawn tree."""

import numpy as np

from consensus.algorithms.compatible import spans
from consensus.trees.arrays import Array
from consensus.trees.evidence import Evidence


class RivalTaxa:
    """Per cluster: the rival's ``size`` (0 for none), and its ``first`` and ``last`` taxon as drawn.

    An unrooted rival is the side of its split without the first drawn taxon.
    """

    def __init__(self, evidence: Evidence, rooted: bool) -> None:
        assert evidence.rival is not None and evidence.rivals is not None
        forest, drawing = evidence.rivals, evidence.tree
        rows, position = np.zeros((4, len(forest.start) + 1), np.int64), drawing.position
        self._leaves = forest.leaves.copy()
        for j, witness in enumerate(forest):
            index, base = np.arange(len(witness)), forest.leaf_offset[j]
            if not rooted and witness.leaves[0] != drawing.leaves[0]:
                witness, index = witness.turned(int(witness.position[drawing.leaves[0]]))
                self._leaves[base : base + len(witness.leaves)] = witness.leaves
            first, last = drawing.leaves[spans(witness, position)]
            rows[:, forest.clusters_of(j)] = np.stack([base + witness.start, witness.size, first, last])[:, index]
        self._start, self.size, self.first, self.last = rows[:, evidence.rival]

    def __getitem__(self, cluster: int) -> Array:
        return self._leaves[self._start[cluster] : self._start[cluster] + self.size[cluster]]

    def joined(self, clusters: Array) -> Array:
        """The rivals of these clusters, end to end."""
        size = self.size[clusters]
        return self._leaves[np.repeat(self._start[clusters] - (np.cumsum(size) - size), size) + np.arange(size.sum())]
