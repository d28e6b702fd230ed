"""What a measure gives. The writers show all of it, and know no measure by name."""

from dataclasses import field, replace
from typing import Any, Protocol

import numpy as np

from consensus.trees.arrays import Array, Tree
from consensus.trees.records import record


@record
class Clades:
    """A clade that the tree lacks, for each of its clusters: two stretches of ``leaves``, both empty for none."""

    leaves: Array
    stretches: Array  # a row per cluster: start, stop, start, stop


class Cells(Protocol):
    def rows(self, first: int, last: int) -> Array:
        """Those of the matrix, as 32-bit whole numbers that are not negative."""


@record
class Matrix:
    """A square table. It can be too large to store, so its rows are computed as they are written."""

    names: list[str]  # of its rows, and of its columns
    cells: Cells


@record
class Findings:
    """Values are per cluster of the measured tree, or per node: the taxa by number, the clusters, the root."""

    columns: dict[str, Array] = field(default_factory=dict)  # per cluster, NaN for none: tables and Python
    supports: dict[str, Array] = field(default_factory=dict)  # per cluster, by the value of the option
    clades: dict[str, Clades] = field(default_factory=dict)  # columns of taxa
    annotations: dict[str, list[Any]] = field(default_factory=dict)  # per node: NEXUS, in place of the columns
    lengths: dict[str, Array] = field(default_factory=dict)  # per node, by the value of the option
    heights: dict[str, Array] = field(default_factory=dict)  # the same
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, dict[str, list[Any]]] = field(default_factory=dict)  # by file name and column
    matrices: dict[str, Matrix] = field(default_factory=dict)  # by file name
    page: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def on(self, source: Array, measured: Tree) -> "Findings":
        """The values moved to another tree, whose clusters are those at ``source`` in the measured one."""
        moved: dict[str, Any] = {kind: _at(getattr(self, kind), source) for kind in ("columns", "supports")}
        moved["clades"] = {name: Clades(found.leaves, found.stretches[source]) for name, found in self.clades.items()}
        if self.annotations or self.lengths or self.heights:
            n, m = len(measured.leaves), len(measured)
            nodes = np.concatenate([np.arange(n), np.arange(n, n + m)[source], [n + m]])
            moved |= {kind: _at(getattr(self, kind), nodes) for kind in ("lengths", "heights")}
            moved["annotations"] = {key: [row[v] for v in nodes.tolist()] for key, row in self.annotations.items()}
        return replace(self, **moved)


def _at(arrays: dict[str, Array], index: Array) -> dict[str, Array]:
    return {key: values[index] for key, values in arrays.items()}
