"""The files of one dataset's results folder, as texts by file name."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cached_property
from typing import Any

from consensus.algorithms import comparison
from consensus.algorithms.compatible import day
from consensus.algorithms.drawing import drawn
from consensus.errors import counted
from consensus.options import Options
from consensus.reading.names import find_outgroup
from consensus.reading.split import describe_inputs
from consensus.trees.arrays import Array, Tree
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.version import __version__
from consensus.writing import tables
from consensus.writing.trees import Labelled

SUMMARY_FORMAT = 1


def headline(info: SetInfo) -> str:
    trees, taxa = counted(info.trees, "tree"), counted(len(info.taxa), "taxon", "taxa")
    return f"Read {trees} on {taxa}, as {info.rooting} because {info.rooting_reason}."


def lay_out(evidence: Evidence, info: SetInfo, outgroup: list[str] | None, what: str) -> tuple[Evidence, list[str]]:
    """The evidence as it is drawn, and any warning about the outgroup."""
    taxa = find_outgroup(outgroup, info.taxa, describe_inputs(info.inputs))
    if taxa and info.rooted:
        return drawn(evidence, [])[0], ["The outgroup is not used: rooted trees keep their own root."]
    evidence, forms_split = drawn(evidence, taxa)
    if forms_split:
        return evidence, []
    return evidence, [
        f"The outgroup forms no split in the {what} tree, which is drawn on {info.taxa[taxa[0]]!r} alone."
    ]


def method_files(method: str, result: Evidence, info: SetInfo, options: Options) -> dict[str, str]:
    """One method's two tree files. The comparison reports any warning about the outgroup."""
    labelled = Labelled.consensus(lay_out(result, info, options["outgroup"], method)[0], info)
    labelled, support = labelled.with_lengths(options["lengths"]), options["support"]
    return {f"{method}.nwk": labelled.newick(support) + "\n", f"{method}.nex": labelled.nexus(method, support)}


class Comparison:
    """The results of all methods, and the scored reference, seen together."""

    def __init__(
        self,
        name: str,
        info: SetInfo,
        options: Options,
        results: Mapping[str, Evidence],
        widest: Evidence | None,
        reference: tuple[Reference, Evidence] | None,
    ) -> None:
        self.name, self.info, self.options, self.results = name, info, options, results
        self.reference = reference[0] if reference else None
        self.scored = Labelled.reference(*reference, info) if reference else None
        everything = {**results, **({"reference": reference[1]} if reference else {})}
        self.figures = {key: comparison.figures(evidence, info) for key, evidence in everything.items()}
        self.pairs = comparison.pairs({key: evidence.tree for key, evidence in everything.items()})
        self.union = None
        if widest is not None:
            self.union = lay_out(comparison.union(results, widest), info, options["outgroup"], "")[0]
        warnings = [*info.warnings, *(self.reference.warnings if self.reference else [])]
        for method, result in results.items() if options["outgroup"] else ():
            warnings += lay_out(result, info, options["outgroup"], method)[1]
        self.warnings = list(dict.fromkeys(warnings))

    def members(self, tree: Tree) -> dict[str, Array]:
        """For each method, which clusters of a drawn tree it keeps. None may be a trivial split."""
        stored, index = tree.as_stored(self.info.rooted)
        return {method: (day(result.tree, stored) >= 0)[index] for method, result in self.results.items()}

    def messages(self) -> list[str]:
        """What a run tells its user about this set."""
        return [headline(self.info), *self.info.notes, *(f"warning: {warning}" for warning in self.warnings)]

    @cached_property
    def summary(self) -> dict[str, Any]:
        info = self.info
        summary = {
            "format": SUMMARY_FORMAT,
            "version": __version__,
            "name": self.name,
            "trees": info.trees,
            "taxa": len(info.taxa),
            "rooting": info.rooting,
            "rooting_reason": info.rooting_reason,
            "total_weight": info.total if info.scale == 1 else info.total / info.scale,
            "binary_trees": info.binary_trees if info.complete else None,
            "pruned_taxa": info.pruned,
            "chunks": info.chunks,
            "notes": info.notes,
            "warnings": self.warnings,
            "options": self.options,
            "inputs": info.inputs,
            "methods": {method: asdict(self.figures[method]) for method in self.results},
        }
        if self.reference:
            source = {"path": self.reference.name, "sha256": self.reference.sha256}
            summary["reference"] = source | asdict(self.figures["reference"])
        return summary

    def files(self) -> dict[str, str]:
        """The summary and the tables."""
        files = {"summary.json": json.dumps(self.summary, indent=2, ensure_ascii=False) + "\n"}
        if self.union is not None:
            members = self.members(self.union.tree)
            files["clusters.tsv"] = tables.clusters_table(self.union, self.info, members, self.options["lengths"])
            files["comparison.tsv"] = tables.comparison_table(self.pairs)
        return files

    def reference_files(self) -> dict[str, str]:
        if self.scored is None:
            return {}
        support, branches = self.options["support"], self.scored.branches()
        return {
            "reference.nwk": self.scored.newick(support) + "\n",
            "reference.nex": self.scored.nexus("reference", support),
            "reference.tsv": tables.reference_table(branches, self.info, self.members(branches.tree)),
            "reference.collapsed.nwk": self.scored.collapsed().newick(support) + "\n",
        }
