"""A tree as it will be written or drawn, with the way from each of its nodes to their values."""

from collections.abc import Mapping
from dataclasses import field, replace
from functools import cached_property
from typing import Any

import numpy as np

from consensus.algorithms.clusters.compatible import day
from consensus.catalogue.measures import SUPPORT, is_of_reference
from consensus.catalogue.methods import METHOD, Scored
from consensus.catalogue.schema import HEIGHTS, Options
from consensus.errors import InputError
from consensus.summary.selection import meets
from consensus.trees.arrays import Array, Tree
from consensus.trees.evidence import Evidence, SetInfo
from consensus.trees.records import record

LENGTH_DIGITS = 10


def supports(evidence: Evidence, info: SetInfo, kind: str) -> Array:
    """The value of each node label; NaN for none."""
    informative = evidence.informative_or(info.total).astype(float)
    informative[informative == 0] = np.nan
    match kind:
        case "percent":
            return 100.0 * evidence.count / informative
        case "proportion":
            return evidence.count / informative
        case "count":
            return np.where(np.isnan(informative), np.nan, info.unscaled(evidence.count))
        case "difference" if evidence.rival_count is not None:
            return 100.0 * (evidence.count - evidence.rival_count) / informative
        case "none":
            return np.full(len(informative), np.nan)
    if kind in (measured := evidence.found("supports")):
        return measured[kind]
    if "rivals" in SUPPORT[kind].needs and not info.complete:
        raise InputError(f"support {kind!r} needs rival counts, which missing_taxa 'keep' does not have")
    raise InputError(f"support {kind!r} was not measured for this tree; give support={kind!r} where the trees are read")


@record
class Labelled:
    """Its cluster i shows the values at ``row[i]``, or none for -1. Nodes are the taxa, the clusters and the root."""

    info: SetInfo
    tree: Tree
    evidence: Evidence
    row: Array
    length: Array
    leaf_length: Array  # per taxon
    digits: int  # of the lengths; 0 for all
    rooted: bool  # whether it is written with a root
    options: Options
    results: Mapping[str, Tree] = field(default_factory=dict)  # of the methods that were run, as stored
    scored: Scored | None = None  # None for a method's tree
    height: Array | None = None  # per node, if the lengths come from heights

    @property
    def estimated_by(self) -> str | None:
        return self.scored.estimated_by if self.scored else None

    def with_lengths(self, option: str) -> "Labelled":
        """With the lengths that this value of the option means. For `mean`, those that it has."""
        if not self.scored and option == self.options["lengths"] and is_of_reference(option):
            option = "mean"
        if option == "mean":
            return replace(self, options=self.options | {"lengths": option})
        n, done = len(self.info.taxa), replace(self, options=self.options | {"lengths": option}, digits=LENGTH_DIGITS)
        if option == "none":
            return replace(done, length=self.length * np.nan, leaf_length=self.leaf_length * np.nan)
        measured = self.evidence.found("heights" if option in HEIGHTS else "lengths")
        if option not in measured:
            raise InputError(f"lengths {option!r} were not measured; give lengths={option!r} where the trees are read")
        if option in HEIGHTS:
            height = np.append(measured[option], np.nan)[self._nodes]
            length = height[self.tree.parent] - height
            return replace(done, length=length[n:-1], leaf_length=length[:n], height=height)
        # The two edges at the root of an unrooted reference share one split's length.
        edges = np.bincount(self.row + 1)[self.row + 1]
        length = np.append(measured[option][n:-1], 0)[self.row] / edges
        return replace(done, length=length, leaf_length=measured[option][:n])

    def collapsed(self) -> "Labelled":
        """Without the branches whose count does not exceed their conflict. A dated tree keeps its heights."""
        keep = np.append(self.evidence.count > np.asarray(self.evidence.conflict), True)[self.row]
        tree = replace(self, tree=self.tree.keep(keep), row=self.row[keep], length=self.length[keep])
        return tree if self.height is None else tree.with_lengths(self.options["lengths"])

    def first_edges(self) -> Array:
        """The written clusters that have values, once per split: the two edges at a root can be one."""
        first = np.full(len(self.evidence.tree) + 1, -1)
        first[self.row[::-1]] = np.arange(len(self.row))[::-1]
        return np.sort(first[:-1][first[:-1] >= 0])

    def branches(self) -> Evidence:
        """The values in the written order."""
        first = self.first_edges()
        return self.evidence.on(self.tree.keep(first), self.row[first])

    def shown_support(self, kind: str) -> str:
        """Some belong to a scored tree. A consensus beside it shows percentages."""
        beside = not self.scored and kind == self.options["support"] and is_of_reference(kind)
        return "percent" if beside else kind

    def support(self, kind: str) -> Array:
        return self._written(supports(self.evidence, self.info, self.shown_support(kind)))

    def column(self, name: str) -> Array | None:
        """A measure's value for each written cluster."""
        values = self.evidence.found("columns").get(name)
        return None if values is None else self._written(values)

    def annotation(self, key: str) -> list[Any] | None:
        """A measure's annotation for each node."""
        values = self.evidence.found("annotations").get(key)
        return None if values is None else [values[v] if v >= 0 else None for v in self._nodes.tolist()]

    def members(self, tree: Tree) -> dict[str, Array]:
        """For each method that was run, which clusters of a drawn tree it keeps. None may be a trivial split."""
        stored, index = tree.as_stored(self.info.rooted)
        return {method: (day(result, stored) >= 0)[index] for method, result in self.results.items()}

    @cached_property
    def kept(self) -> dict[str, Array]:
        """A mask over the evidence's clusters for each method that was run, or that has an inequality."""
        if not self.info.complete:
            return {}
        masks = {m: meets(m, self.evidence, self.info.total, self.options["threshold"]) for m in METHOD}
        return {m: mask for m, mask in masks.items() if mask is not None} | self.members(self.evidence.tree)

    @property
    def intervals(self) -> list[Any] | None:
        """Per node, the 95% HPD interval of the height at which it stands."""
        own = self.annotation("CAheight_95%_HPD") if self.options["lengths"] == "ancestor_height" else None
        held = self.annotation("height_95%_HPD")
        return [a or b for a, b in zip(own, held, strict=True)] if own and held else held

    @property
    def youngest_date(self) -> float | None:
        """The decimal year of height 0, where the tree has dates."""
        return self.evidence.found("page").get("youngest_date")

    def _written(self, values: Array) -> Array:
        return np.append(values, np.nan)[self.row]

    @property
    def _nodes(self) -> Array:
        """Each written node's place in the evidence, or -1."""
        n = len(self.info.taxa)
        return np.concatenate([np.arange(n), np.where(self.row < 0, -1, n + self.row), [n + len(self.evidence.tree)]])
