"""What the Python interface returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from consensus.errors import InputError
from consensus.options import checked
from consensus.trees.arrays import Array
from consensus.writing.rivals import RivalTaxa
from consensus.writing.trees import Labelled


@dataclass(frozen=True, eq=False)
class Cluster:
    """One inner branch. Counts are numbers of trees, or sums of their weights."""

    size: int
    count: float
    conflict: float
    informative: float
    rival_count: float | None  # None where trees may lack taxa
    mean_length: float | None
    _leaves: Array = field(repr=False)
    _rival_leaves: Callable[[], Array] | None = field(repr=False)
    _names: Callable[[int], str] = field(repr=False)

    # The names are listed on demand: all of them together can be quadratic in the taxa.
    @property
    def taxa(self) -> tuple[str, ...]:
        """The taxa below the branch as the tree is drawn, sorted."""
        return tuple(map(self._names, sorted(self._leaves.tolist())))

    @property
    def rival_taxa(self) -> tuple[str, ...]:
        """The most frequent cluster in conflict with this one; empty if there is none."""
        return () if self._rival_leaves is None else tuple(map(self._names, sorted(self._rival_leaves().tolist())))

    def __repr__(self) -> str:
        taxa = f"taxa={self.taxa}" if self.size <= 10 else f"size={self.size}"
        return f"Cluster({taxa}, count={self.count}, conflict={self.conflict}, rival_count={self.rival_count})"


class Result:
    """A consensus tree, or a scored reference tree."""

    def __init__(self, method: str, labelled: Labelled, support: str) -> None:
        self.method = method
        self._labelled, self._support = labelled, support

    def __repr__(self) -> str:
        return f"<Result: {self.method}, {len(self._labelled.evidence.tree):,} clusters>"

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        """The inner branches, in the order in which their brackets close."""
        evidence, info = self._labelled.branches(), self._labelled.info
        tree, rivals = evidence.tree, None if evidence.rivals is None else RivalTaxa(evidence, info.rooted)
        figures = (evidence.count, evidence.conflict, evidence.informative_or(info.total), evidence.rival_count)
        columns: list[list[Any]] = [[None] * len(tree) if x is None else info.unscaled(x).tolist() for x in figures]
        rows = zip(tree.start.tolist(), tree.stop.tolist(), evidence.length.tolist(), *columns, strict=True)
        return tuple(
            Cluster(
                stop - start,
                count,
                conflict,
                informative,
                rival_count,
                None if math.isnan(length) else length,
                tree.leaves[start:stop],
                partial(rivals.__getitem__, i) if rivals else None,
                info.taxa.__getitem__,
            )
            for i, (start, stop, length, count, conflict, informative, rival_count) in enumerate(rows)
        )

    def to_newick(self, *, support: str | None = None, lengths: str = "mean") -> str:
        labelled, support = self._with(support, lengths)
        return labelled.newick(support)

    def to_nexus(self, *, support: str | None = None, lengths: str = "mean") -> str:
        """The tree with every figure as a FigTree annotation."""
        labelled, support = self._with(support, lengths)
        return labelled.nexus(self.method, support)

    def to_phyloxml(self, *, support: str | None = None, lengths: str = "mean") -> str:
        return self._xml("phyloxml", support, lengths)

    def to_nexml(self, *, support: str | None = None, lengths: str = "mean") -> str:
        return self._xml("nexml", support, lengths)

    def to_biopython(self, *, support: str | None = None, lengths: str = "mean") -> Any:
        """A ``Bio.Phylo`` tree, with the support as each clade's ``confidence``."""
        from consensus.writing.biophylo import to_biopython

        labelled, support = self._with(support, lengths)
        return to_biopython(labelled, self.method, support)

    def _xml(self, form: str, support: str | None, lengths: str) -> str:
        from consensus.writing.biophylo import to_xml

        labelled, support = self._with(support, lengths)
        return to_xml(labelled, self.method, support, form)

    def _with(self, support: str | None, lengths: str) -> tuple[Labelled, str]:
        support = checked("support", support or self._support)
        if support == "difference" and not self._labelled.info.complete:
            raise InputError("support 'difference' needs rival counts, which missing_taxa 'keep' does not have")
        return self._labelled.with_lengths(checked("lengths", lengths)), support
