"""The taxa of each cluster's strongest rival, as seen from a drawn tree."""

import numpy as np

from consensus.algorithms.clusters.compatible import spans
from consensus.trees.arrays import Array, ranges
from consensus.trees.evidence import Evidence


class RivalTaxa:
    """Indexed by cluster. ``size`` is 0 where there is no rival.

    An unrooted rival is the side of its split without the first drawn taxon. Either
    side is an arc of the ring of its witness's leaves.
    """

    def __init__(self, evidence: Evidence, rooted: bool) -> None:
        assert evidence.rival is not None and evidence.rivals is not None
        self._forest = forest = evidence.rivals
        self._drawing, self._rival, self._rooted = evidence.tree, evidence.rival, rooted
        self._n = n = len(evidence.tree.leaves)
        self._witness = np.maximum(forest.owner(evidence.rival), 0)
        start, stop = (np.append(ends, 0)[evidence.rival] for ends in (forest.start, forest.stop))
        self._pivot = np.append(np.flatnonzero(forest.leaves == evidence.tree.leaves[0]) % n, 0)
        flipped = (not rooted) & (start <= self._pivot[self._witness]) & (self._pivot[self._witness] < stop)
        self._start, self.size = np.where(flipped, stop, start), np.where(flipped, n - (stop - start), stop - start)

    def __getitem__(self, cluster: int) -> Array:
        return self.joined(np.array([cluster]))

    def joined(self, clusters: Array) -> Array:
        """The rivals of these clusters, end to end."""
        size = self.size[clusters]
        steps = ranges(self._start[clusters], size)
        return self._forest.leaves[np.repeat(self._witness[clusters] * self._n, size) + steps % self._n]

    def ends(self, wanted: Array) -> Array:
        """Two rows: the first and last taxon, as drawn, of the rivals in the mask. O(n) per witness."""
        ends, position = np.zeros((2, len(wanted)), np.int32), self._drawing.position
        wanted = wanted & (self.size > 0)
        for j in set(self._witness[wanted].tolist()):  # np.unique would import numpy.ma
            witness, clusters = self._forest[j], np.flatnonzero(wanted & (self._witness == j))
            index = self._rival[clusters] - self._forest.offset[j]
            if not self._rooted:
                witness, moved = witness.turned(self._pivot[j])
                index = moved[index]
            ends[:, clusters] = self._drawing.leaves[spans(witness, position)[:, index]]
        return ends
