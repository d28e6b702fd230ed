"""The results of all methods, the scored reference and the measures, seen together."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from consensus.catalogue.measures import COLUMN
from consensus.catalogue.methods import METHOD, NESTING, featured
from consensus.catalogue.schema import SUMMARISED, Options, scored
from consensus.errors import counted, describe_inputs, renaming_hint
from consensus.reading.taxa.outgroup import find_outgroup
from consensus.summary import numbers
from consensus.summary.labelled import LENGTH_DIGITS, Labelled
from consensus.summary.layout import lay_out
from consensus.summary.tips import Tips, read_tips
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.trees.findings import Findings
from consensus.version import __version__

SUMMARY_FORMAT = 1
MOVED_TIPS = (
    "These are time trees, and mean branch lengths move their tips in time. To keep the tips' ages, set lengths to "
    "'ancestor_height', 'mean_height' or 'median_height'."
)


def set_warnings(info: SetInfo, options: Options) -> list[str]:
    """Those that hold whichever tree is built."""
    moved = [MOVED_TIPS] if info.time_trees and options["lengths"] == "mean" else []
    return [*info.warnings, *moved]


def headline(info: SetInfo) -> str:
    trees, taxa = counted(info.trees, "tree"), counted(len(info.taxa), "taxon", "taxa")
    return f"Read {trees} on {taxa}, as {info.rooting} because {info.rooting_reason}."


class Comparison:
    """``widest`` holds the clusters of all methods that nest. ``findings`` are the measures of the set."""

    def __init__(
        self,
        name: str,
        info: SetInfo,
        options: Options,
        results: Mapping[str, Evidence],
        widest: Evidence | None,
        reference: tuple[Reference, Evidence] | None,
        findings: Mapping[str, Findings],
        unused: Sequence[str] = (),
        paths: Mapping[str, str] | None = None,
    ) -> None:
        self.name, self.info, self.options, self.results, self.findings = name, info, options, results, findings
        self.paths = paths or {}  # from the inputs' names to the files that are opened, where they differ
        self.reference = reference[0] if reference else None
        self.kind = scored(options) if reference else None
        self.stem = self.kind.stem if self.kind else ""  # the key of the scored tree
        self.estimated = bool(self.kind and self.kind.estimated_by)
        self._widest, self._unused = widest, unused
        self._everything = {**results, **({self.stem: reference[1]} if reference else {})}
        where, hint = describe_inputs(info.inputs), renaming_hint(options)
        self._outgroup, self._absent = find_outgroup(options["outgroup"], info.taxa, info.pruned, where, hint)
        finished = {key: self.finished(key) for key in self._everything}
        self.labelled = {key: labelled for key, (labelled, _) in finished.items()}
        self.scored = self.labelled.get(self.stem)
        self.tree_warnings = [warning for _, warnings in finished.values() for warning in warnings]

    def name_of(self, key: str) -> str:
        """That of the tree's record."""
        return self.kind.name if self.kind and key == self.stem else key

    def finished(self, key: str, lengths: str | None = None) -> tuple[Labelled, list[str]]:
        """A method's tree or the reference, as it is written, and the warnings about it."""
        if lengths is None:
            own = key == self.stem and not self.estimated and self.options["lengths"] == "none"  # a user's stay
            lengths = "mean" if own else self.options["lengths"]
        return self._finished(self._everything[key], key, lengths)

    @cached_property
    def union(self) -> Labelled | None:
        """The clusters of all methods that nest, as one tree."""
        if self._widest is None:
            return None
        nested = {method: result for method, result in self.results.items() if method in NESTING}
        return self._finished(numbers.union(nested, self._widest), "", self.options["lengths"])[0]

    @cached_property
    def of_run(self) -> dict[str, Findings]:
        """The measures of the set, and any with a table of the tree that stands for the run."""
        own = self._everything[self.stem or featured(self.results)].findings
        return {**{name: found for name, found in own.items() if found.tables}, **self.findings}

    @cached_property
    def tips(self) -> Tips:
        """What the taxon table says, for figures and the report."""
        return read_tips(self.options, self.info.taxa, self.paths)

    @cached_property
    def scores(self) -> dict[str, numbers.Scores]:
        return {key: numbers.scores(evidence, self.info) for key, evidence in self._everything.items()}

    @cached_property
    def pairs(self) -> list[numbers.Pair]:
        return numbers.pairs({key: evidence.tree for key, evidence in self._everything.items()})

    def clusters(self) -> Iterator[tuple[Evidence, dict[str, Any]]]:
        """Every cluster of any method once, tree by tree, with a mask for each method."""
        seen = [method for method in self.results if method in NESTING]
        if self.union is not None:
            branches = self.union.branches()
            yield branches, self.union.members(branches.tree)
        for method in [method for method in self.results if method not in NESTING]:
            branches = self.labelled[method].branches()
            members = self.labelled[method].members(branches.tree)
            new = ~np.any([np.zeros(len(branches.tree), bool), *(members[other] for other in seen)], axis=0)
            yield branches.keep(new), {name: mask[new] for name, mask in members.items()}
            seen.append(method)

    @cached_property
    def notes(self) -> list[str]:
        notes = [*self.info.notes, *(self.reference.notes if self.reference else ())]
        return list(dict.fromkeys(notes + [note for found in self._all_findings() for note in found.notes]))

    @cached_property
    def warnings(self) -> list[str]:
        warnings = [*self._unused, *set_warnings(self.info, self.options), *self._absent]
        warnings += self.reference.warnings if self.reference else []
        warnings += [warning for found in self._all_findings() for warning in found.warnings]
        return list(dict.fromkeys(warnings + self.tree_warnings))

    def messages(self) -> list[str]:
        """What a run tells its user about this set."""
        return [headline(self.info), *self.notes, *(f"warning: {warning}" for warning in self.warnings)]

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
            "notes": self.notes,
            "warnings": self.warnings,
            "options": {name: self.options[name] for name in SUMMARISED},
            "inputs": info.inputs,
            "methods": {method: self.tree_summary(method) for method in self.results},
        }
        if self.reference and self.kind:
            source: dict[str, Any] = {"path": self.reference.name, "sha256": self.reference.sha256}
            if self.estimated:
                source = {"path": None, "sha256": None, "estimated_by": self.kind.estimated_by}
            summary[self.stem] = source | self.tree_summary(self.stem)
        for found in self._all_findings():
            summary |= found.summary
        return summary

    def tree_summary(self, key: str) -> dict[str, Any]:
        """A tree's scores, and how many of its clusters bear each mark."""
        columns = self._everything[key].found("columns")
        marks = [column for column in COLUMN.values() if column.counted_as and column.name in columns]
        return vars(self.scores[key]) | {mark.counted_as: int((columns[mark.name] == 1).sum()) for mark in marks}

    def _all_findings(self) -> list[Findings]:
        of_trees = [found for evidence in self._everything.values() for found in evidence.findings.values()]
        return [*self.findings.values(), *of_trees]

    def _finished(self, evidence: Evidence, key: str, lengths: str) -> tuple[Labelled, list[str]]:
        labelled, warnings = self._drawn(evidence, key)
        labelled = labelled.with_lengths("mean" if lengths == "none" else lengths)  # a midpoint needs them
        info = self.info
        if key in self.results and METHOD[key].favours_polytomies and info.binary_trees < info.trees:
            warnings.append(
                f"{counted(info.trees - info.binary_trees, 'tree is', 'trees are')} not binary, and {key} favours "
                "polytomies; frequency_difference does not."
            )
        negative = int((labelled.length < 0).sum() + (labelled.leaf_length < 0).sum())
        if negative and labelled.height is not None:
            warnings.append(
                f"The {key} tree has {counted(negative, 'branch', 'branches')} of negative length, as each node's "
                "height comes from other trees; lengths 'ancestor_height' gives none."
            )
        if self.options["root_on"]:
            from consensus.summary.rooting import rooted_on

            labelled, more = rooted_on(labelled, labelled.options, self._outgroup)
            warnings += more
        return labelled.with_lengths("none") if lengths == "none" else labelled, warnings

    def _drawn(self, evidence: Evidence, key: str) -> tuple[Labelled, list[str]]:
        info, reference = self.info, self.reference if self.kind and key == self.stem else None
        shared = info.rooted, self.options, {method: result.tree for method, result in self.results.items()}
        if reference and not self.estimated:
            own = reference.written, evidence, reference.branch, reference.length, reference.leaf_length
            unused = self._outgroup and not self.results and self.options["root_on"] != "outgroup"
            warning = "The outgroup is not used: a reference keeps its own root, unless root_on is 'outgroup'."
            return Labelled(info, *own, 0, *shared, self.kind), [warning] if unused else []
        evidence, warnings = lay_out(evidence, info, self._outgroup, key)
        leaf_length = reference.leaf_length if reference and not info.complete else info.leaf_length
        assert leaf_length is not None
        drawn = evidence.tree, evidence, np.arange(len(evidence.tree)), evidence.length, leaf_length
        return Labelled(info, *drawn, LENGTH_DIGITS, *shared, self.kind if reference else None), warnings
