"""The taxa of the clades that a measure names beside a drawn tree's own, in the way in which rivals are given."""

import numpy as np

from consensus.trees.arrays import Array, Tree
from consensus.trees.findings import Clades


class OtherClades:
    """Indexed by cluster. ``size`` is 0 for none. If unrooted, a clade is the side without the first drawn taxon."""

    def __init__(self, clades: Clades, drawn: Tree, rooted: bool) -> None:
        self._clades, self._drawn = clades, drawn
        starts, stops = clades.stretches[:, ::2], clades.stretches[:, 1::2]
        first = np.flatnonzero(clades.leaves == drawn.leaves[0])[0]
        self._flipped = (not rooted) & ((starts <= first) & (first < stops)).any(axis=1)
        size = (stops - starts).sum(axis=1)
        self.size = np.where(self._flipped, len(clades.leaves) - size, size)

    def __getitem__(self, cluster: int) -> Array:
        a, b, c, d = self._clades.stretches[cluster].tolist()
        inside = np.zeros(len(self._clades.leaves), bool)
        inside[a:b] = inside[c:d] = True
        return self._clades.leaves[inside != self._flipped[cluster]]

    def joined(self, clusters: Array) -> Array:
        """The taxa of these, end to end."""
        return np.concatenate([self._clades.leaves[:0], *map(self.__getitem__, clusters.tolist())])

    def ends(self, wanted: Array) -> Array:
        """Two rows: the first and last taxon, as drawn, of those in the mask."""
        ends, position = np.zeros((2, len(wanted)), np.int32), self._drawn.position
        for cluster in np.flatnonzero(wanted & (self.size > 0)).tolist():
            places = position[self[cluster]]
            ends[:, cluster] = self._drawn.leaves[[places.min(), places.max()]]
        return ends
