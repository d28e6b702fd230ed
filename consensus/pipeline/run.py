"""A run of the passes. Its two schedulers differ only in where results wait: in memory, or in files."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial, reduce
from importlib import import_module
from typing import Any, Literal

import numpy as np

from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.catalogue import measures, passes
from consensus.catalogue.measure import Measure
from consensus.catalogue.methods import METHOD, NESTING
from consensus.catalogue.schema import Options, of_stage, scored
from consensus.errors import InputError, describe_inputs
from consensus.pipeline.progress import Progress
from consensus.pipeline.threads import in_order
from consensus.reading.newick.parse import Parsed, Reader
from consensus.summary.comparison import Comparison
from consensus.summary.selection import select
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import ParsedPiece
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.trees.findings import Findings

# What a run is for: the files of its options, only the plain text of one tree, or whichever method is asked for later.
Purpose = Literal["files", "text", "any method"]


class Run(ABC):
    info: SetInfo
    one_process = False

    def __init__(
        self,
        options: Options,
        threads: int,
        progress: Progress | None = None,
        purpose: Purpose = "files",
        paths: Mapping[str, str] | None = None,
    ) -> None:
        self.options, self.threads, self.purpose = options, threads, purpose
        self.paths = dict(paths or {})  # from the inputs' names to the files that are opened, where they differ
        self.progress = progress or Progress(None)
        self._results: dict[str, Any] = {}

    @abstractmethod
    def obtain(self, name: str) -> Any:
        """The result of a pass, computed or loaded."""

    @abstractmethod
    def parse(self, i: int) -> tuple[ParsedPiece, Parsed]:
        """Read piece i, and keep it if a later pass needs it."""

    @abstractmethod
    def parsed(self, i: int) -> ParsedPiece: ...

    @abstractmethod
    def shard(self, i: int) -> ClusterCounts: ...

    @abstractmethod
    def counts(self) -> ClusterCounts: ...

    def result(self, name: str) -> Any:
        if name not in self._results:
            self._results[name] = self.obtain(name)
        return self._results[name]

    def task(self, name: str) -> "Task":
        """A pass, ready to run. The tree that it works on is made here, before any thread starts."""
        described, tree = passes.described(name, self.options), None
        if described.tree:
            tree = self._main_tree() if described.tree == passes.MAIN_TREE else self.tree(described.tree)
        names = (*of_stage("reading"), *described.options)  # a job is given no others, so no pass may see them
        context = _Context(self, {name: self.options[name] for name in names}, tree)
        return Task(self, name, import_module(f"consensus.{described.module}"), context)

    def tree(self, name: str) -> Tree:
        result = self.result(name)
        return result if isinstance(result, Tree) else result.tree

    def selects_by(self, value: str) -> bool:
        """Whether a method of this run needs that to choose its clusters."""
        names = METHOD if self.purpose == "any method" else self.options["methods"]
        return any(value in METHOD[name].needs for name in names)

    def wants(self, value: str) -> bool:
        """Whether a method needs it, or a file shows it."""
        if value == "plots":
            return self.purpose == "files" and self.options["report"]
        return (
            self.purpose != "text" or self.selects_by(value) or value in measures.SUPPORT[self.options["support"]].needs
        )

    def chosen(self, *of: str) -> list[Measure]:
        return measures.chosen(self.options, *of, extras=self.purpose != "text")

    def evidence(self, algorithm: str) -> Evidence:
        """All that is measured of an algorithm's candidates, or of the scored tree."""
        counts, *others = passes.of_tree(self.options, algorithm, self.purpose != "text")
        found = {name.partition("/")[0]: self.result(name) for name in others}
        evidence: Evidence = replace(self.result(counts), findings=found)
        for measure in self.chosen():
            if measure.derives:
                module = import_module(f"consensus.measures.{measure.name}")
                found[measure.name] = module.derive(_Context(self, self.options, evidence.tree), evidence)
        return replace(evidence, findings={name: found[name] for name in measures.MEASURE if name in found})

    def compare(
        self, name: str, options: Options, of: Sequence[str] = ("set", "result"), unused: Sequence[str] = ()
    ) -> Comparison:
        """The methods and the scored tree of these options, with the set's measures of these kinds."""
        algorithm = {method: self._algorithm(method) for method in options["methods"]}
        evidence = {name: self.evidence(name) for name in dict.fromkeys(algorithm.values())}
        results = {m: select(m, evidence[algorithm[m]], self.info.total, options["threshold"]) for m in algorithm}
        widest = next((evidence[algorithm[method]] for method in reversed(results) if method in NESTING), None)
        tree = scored(options)
        reference = (self.result(f"candidates/{tree.name}"), self.evidence(tree.name)) if tree else None
        findings = self.findings(*of) if of else {}
        return Comparison(name, self.info, options, results, widest, reference, findings, unused, self.paths)

    def findings(self, *of: str) -> dict[str, Findings]:
        return {measure.name: self.result(measure.name) for measure in self.chosen(*of)}

    @cached_property
    def results(self) -> dict[str, Evidence]:
        """Each method's tree and the scored one, with their counts alone."""
        total, threshold, tree = self.info.total, self.options["threshold"], scored(self.options)
        results = {
            m: select(m, self.result(f"counts/{self._algorithm(m)}"), total, threshold) for m in self.options["methods"]
        }
        return results | ({tree.stem: self.result(f"counts/{tree.name}")} if tree else {})

    def _algorithm(self, method: str) -> str:
        return passes.algorithm_of(method, self.options, self.one_process)

    def _main_tree(self) -> Tree:
        """Of equally resolved ones, the later method's."""
        if tree := scored(self.options):
            return self.tree(f"candidates/{tree.name}")
        trees = {method: evidence.tree for method, evidence in self.results.items()}
        return max(reversed([trees[method] for method in NESTING if method in trees] or list(trees.values())), key=len)


class Task:
    """One pass of one run."""

    def __init__(self, run: Run, name: str, module: Any, context: "_Context") -> None:
        self._run, self._name, self._module, self._context = run, name, module, context
        self.has_parts = hasattr(module, "part")

    def parts(self, pieces: range) -> Iterator[Any]:
        return self._each(pieces, partial(self._module.part, self._context)) if self.has_parts else iter(())

    def folded(self, parts: Iterable[Any]) -> Iterable[Any]:
        """As one part, where the pass can do that."""
        if hasattr(self._module, "fold"):
            return [self._module.fold(self._context, parts)]
        return [reduce(partial(self._module.add, self._context), parts)] if hasattr(self._module, "add") else parts

    def merge(self, parts: Iterable[Any]) -> Any:
        result = self._module.merge(self._context, parts)
        if isinstance(result, tuple) and isinstance(result[0], Tree):
            return Reference.estimate(*result)
        return result

    def whole(self) -> Any:
        """The result, where one process has every piece."""
        pieces, shortcut = range(self._run.info.chunks), getattr(self._module, "shortcut", None)
        result = shortcut(self._context, partial(self._each, pieces)) if shortcut else None
        return self.merge(self.parts(pieces)) if result is None else result

    def _each(self, pieces: range, job: Callable[["_Piece"], Any]) -> Iterator[Any]:
        """The job's result for each of these pieces, in order."""
        run, per_thread = self._run, threading.local()
        for done, result in enumerate(in_order(lambda i: job(_Piece(run, i, per_thread)), pieces, run.threads)):
            run.progress.show(self._name, done, len(pieces))
            yield result


def refuse_unfit(names: Iterable[str], info: SetInfo) -> None:
    """Hold the set to the limits of these measures, before any tree is parsed."""
    where = describe_inputs(info.inputs)
    for measure in map(measures.MEASURE.__getitem__, names):
        if measure.most_trees and info.trees > measure.most_trees:
            raise InputError(
                f"{where}: the measure {measure.name} takes at most {measure.most_trees:,} trees, and there are "
                f"{info.trees:,}; thin the sample, or raise burnin"
            )
        if info.weighted and not measure.weights:
            raise InputError(
                f"{where}: the trees have weights, and the measure {measure.name} needs each tree as it was sampled; "
                "give the sample itself, or set tree_weights to false to count each tree once"
            )


def read_piece(
    reader: Reader, records: Array, first: int, reads: list[str], check: Any = None
) -> tuple[ParsedPiece, Parsed]:
    parsed = reader.read(records, check)
    details = dict(parsed.details)
    if "annotations" in reads:
        from consensus.reading.newick.annotations import read_annotations

        details["annotations"] = read_annotations(parsed.trees, parsed.details)
        for key in ("text", "span", "leaf_span", "root_span"):
            del details[key]
    weights, source, number = (np.ascontiguousarray(records[key]) for key in ("weight", "source", "number"))
    return ParsedPiece(parsed.trees, weights, source, number, details, first), parsed


def reader_details(reads: list[str]) -> frozenset[str]:
    """Annotations are parsed from the comments, which are then let go."""
    return frozenset("comments" if detail == "annotations" else detail for detail in reads)


class _Context:
    def __init__(self, run: Run, options: Options, tree: Tree | None) -> None:
        self.info, self.options, self.threads, self._tree, self._run = run.info, options, run.threads, tree, run
        self.counts, self.result, self.progress = run.counts, run.result, run.progress.show
        self.selects_by, self.wants = run.selects_by, run.wants

    @property
    def tree(self) -> Tree:
        assert self._tree is not None
        return self._tree

    def results(self) -> dict[str, Evidence]:
        return self._run.results


class _Piece:
    def __init__(self, run: Run, i: int, per_thread: threading.local) -> None:
        self._run, self._i, self.per_thread = run, i, per_thread
        self._parsed: ParsedPiece | None = None

    def parse(self) -> tuple[ParsedPiece, Parsed]:
        self._parsed, raw = self._run.parse(self._i)
        return self._parsed, raw

    @property
    def parsed(self) -> ParsedPiece:
        if self._parsed is None:
            self._parsed = self._run.parsed(self._i)
        return self._parsed

    @property
    def shard(self) -> ClusterCounts:
        return self._run.shard(self._i)
