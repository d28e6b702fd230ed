"""What a run knows: about the set as a whole, and about each cluster of a tree."""

from dataclasses import field, replace
from typing import Any

import numpy as np

from consensus.trees.arrays import Array, Forest, Tree, most_clusters
from consensus.trees.findings import Findings
from consensus.trees.records import record


@record
class SetInfo:
    taxa: list[str]
    rooted: bool
    rooting_reason: str
    unmarked: bool  # whether the rooting was chosen without any mark to go by
    trees: int
    total: int  # the sum of the scaled tree weights
    scale: float  # what a weight of 1 was scaled to
    chunks: int
    inputs: list[dict[str, Any]]
    pruned: list[str]
    reading: dict[str, Any]  # the options with which the set was read
    notes: list[str]
    warnings: list[str]
    time_trees: bool = False  # whether mean lengths would move their tips
    used: list[int] = field(default_factory=list)  # how many of the trees each input gives
    weighted: bool = False  # whether some tree's weight is not 1
    # Known once every chunk is parsed:
    binary_trees: int = 0
    mean_clusters: float = 0.0
    leaf_length: Array | None = None

    @property
    def complete(self) -> bool:
        """Whether every tree is sure to hold every taxon."""
        return self.reading["missing_taxa"] != "keep"

    @property
    def resolved(self) -> int:
        return most_clusters(len(self.taxa), self.rooted)

    @property
    def rooting(self) -> str:
        return "rooted" if self.rooted else "unrooted"

    def unscaled(self, counts: Array) -> Array:
        """Scaled counts in trees, or in the weights as the files gave them."""
        return counts if self.scale == 1 else counts / self.scale


@record
class Candidates:
    tree: Tree
    values: Array  # margins for majority (+), counts for frequency difference


@record
class Evidence:
    """A tree with a value per cluster in each array. None means not computed."""

    tree: Tree
    count: Array
    length: Array  # NaN where no tree gives one
    conflict: Array | None = None
    neutral: Array | None = None  # the trees that neither hold the cluster nor contradict it
    informative: Array | None = None  # only where trees may lack taxa
    rival_count: Array | None = None
    rival_priority: Array | None = None
    rival: Array | None = None  # a cluster of `rivals`, or -1
    rivals: Forest | None = None
    findings: dict[str, Findings] = field(default_factory=dict)  # of the other measures, by name

    def on(self, tree: Tree, source: Array) -> "Evidence":
        """The values moved to another tree, whose clusters are those at ``source`` here."""
        moved: dict[str, Any] = {name: v[source] for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        findings = {name: found.on(source, self.tree) for name, found in self.findings.items()}
        return replace(self, tree=tree, findings=findings, **moved)

    def found(self, kind: str) -> dict[str, Any]:
        """One field of Findings, from all measures together."""
        return {key: value for found in self.findings.values() for key, value in getattr(found, kind).items()}

    def keep(self, mask: Array) -> "Evidence":
        return self.on(self.tree.keep(mask), mask)

    def informative_or(self, total: int) -> Array:
        """The weight of the trees that can speak about each cluster."""
        return np.full(len(self.tree), total) if self.informative is None else self.informative


@record
class Reference:
    """A tree to score, as it was written and as the set's trees are stored."""

    name: str
    sha256: str
    written: Tree
    length: Array  # per cluster of `written`
    leaf_length: Array  # per taxon
    tree: Tree
    branch: Array  # each written cluster's index in `tree`, or -1 if its split is trivial
    warnings: list[str]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def estimate(cls, tree: Tree, notes: list[str], warnings: list[str] | None = None) -> "Reference":
        """One that was built from the set, and so has no file and no lengths."""
        lengths = np.full(len(tree), np.nan), np.full(len(tree.leaves), np.nan)
        return cls("", "", tree, *lengths, tree, np.arange(len(tree)), warnings or [], notes)
