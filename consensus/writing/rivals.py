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
        rows, position = np.zeros((5, len(forest.start) + 1), np.int64), drawing.position
        self._leaves = []
        for j, witness in enumerate(forest):
            index = np.arange(len(witness))
            if not rooted and witness.leaves[0] != drawing.leaves[0]:
                witness, index = witness.turned(int(witness.position[drawing.leaves[0]]))
            self._leaves.append(witness.leaves)
            first, last = drawing.leaves[spans(witness, position)]
            values = np.stack([np.full(len(witness), j), witness.start, witness.size, first, last])
            rows[:, forest.clusters_of(j)] = values[:, index]
        self._witness, self._start, self.size, self.first, self.last = rows[:, evidence.rival].tolist()

    def __getitem__(self, cluster: int) -> Array:
        if self.size[cluster] == 0:
            return np.empty(0, np.int32)
        start = self._start[cluster]
        return self._leaves[self._witness[cluster]][start : start + self.size[cluster]]
