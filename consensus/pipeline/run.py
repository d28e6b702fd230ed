"""A run of the passes. Its two schedulers differ only in where results wait: in memory, or in files."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.catalogue import measures
from consensus.catalogue.options import ALGORITHM, METHODS, Options, has_reference
from consensus.measures.certainty import certainty
from consensus.pipeline.passes import Pass, described
from consensus.pipeline.progress import Progress
from consensus.pipeline.threads import in_order
from consensus.reading.newick.parse import Parsed, Reader
from consensus.summary.comparison import Comparison
from consensus.summary.selection import select
from consensus.trees.arrays import Array, Tree
from consensus.trees.context import ParsedPiece
from consensus.trees.evidence import Evidence, SetInfo
from consensus.trees.findings import Findings


class Run(ABC):
    info: SetInfo

    def __init__(self, options: Options, threads: int, progress: Progress | None = None) -> None:
        self.options, self.threads = options, threads
        self.progress = progress or Progress(None)
        self._results: dict[str, Any] = {}

    @abstractmethod
    def obtain(self, name: str) -> Any:
        """The result of a pass, computed or loaded."""

    @abstractmethod
    def parse(self, i: int) -> tuple[ParsedPiece, Parsed]:
        """Read piece i, and keep it if a later pass needs it."""

    @abstractmethod
    def chunk(self, i: int) -> ParsedPiece: ...

    @abstractmethod
    def share(self, i: int) -> ClusterCounts: ...

    @abstractmethod
    def weights(self) -> ClusterCounts: ...

    def result(self, name: str) -> Any:
        if name not in self._results:
            self._results[name] = self.obtain(name)
        return self._results[name]

    def prepared(self, name: str) -> tuple[Pass, "_Context"]:
        """A pass and its context. The tree that it measures is made here, before any thread starts."""
        measure, _, algorithm = name.partition("/")
        tree = None
        if name == "candidates/frequency_difference":
            tree = self.result("settled").tree
        elif algorithm and measure != "candidates":
            tree = self.result(f"candidates/{algorithm}").tree
        elif any(name == other.name for other in measures.chosen(self.options, "result")):
            tree = self._main_tree()
        return described(name, self.info), _Context(self, tree)

    def each(self, label: str, job: Callable[["_Piece"], Any], pieces: range) -> Iterator[Any]:
        """The job's result for each of these pieces, in order."""
        per_thread = threading.local()
        for done, result in enumerate(in_order(lambda i: job(_Piece(self, i, per_thread)), pieces, self.threads)):
            self.progress.show(label, done, len(pieces))
            yield result

    def parts(self, name: str, pieces: range) -> Iterator[Any]:
        (part, _, _), context = self.prepared(name)
        return self.each(name, lambda piece: part(context, piece), pieces) if part else iter(())

    def evidence(self, algorithm: str) -> Evidence:
        """All that is measured of an algorithm's candidates, or of the reference."""
        counts: Evidence = self.result(f"counts/{algorithm}")
        findings = {} if counts.rival_count is None else {"certainty": certainty(counts.count, counts.rival_count)}
        findings |= {name: self.result(f"{name}/{algorithm}") for name in measures.of_tree(self.options, algorithm)}
        return replace(counts, findings=findings)

    def algorithm(self, method: str) -> str:
        return ALGORITHM[method]

    def consensus(self, options: Options) -> dict[str, Evidence]:
        methods = options["methods"]
        evidence = {name: self.evidence(name) for name in dict.fromkeys(map(self.algorithm, methods))}
        return {m: select(m, evidence[self.algorithm(m)], self.info.total, options["threshold"]) for m in methods}

    def compare(self, name: str, options: Options, of: tuple[str, ...] = ("set", "result")) -> Comparison:
        """The methods and the reference of these options, with the measures of these kinds."""
        results = self.consensus(options)
        nested = [method for method in results if method in METHODS]
        widest = self.evidence(self.algorithm(nested[-1])) if nested else None
        reference = (
            (self.result("candidates/reference"), self.evidence("reference")) if has_reference(options) else None
        )
        return Comparison(name, self.info, options, results, widest, reference, self.findings(*of) if of else {})

    def findings(self, *of: str) -> dict[str, Findings]:
        return {measure.name: self.result(measure.name) for measure in measures.chosen(self.options, *of)}

    def _main_tree(self) -> Tree:
        """The reference, else the most resolved consensus. Of equals, the later method's."""
        if has_reference(self.options):
            return self.result("candidates/reference").tree
        trees = {method: evidence.tree for method, evidence in self.consensus(self.options).items()}
        return max(reversed([trees[method] for method in METHODS if method in trees] or list(trees.values())), key=len)


def read_piece(reader: Reader, records: Array, reads: list[str], check: Any = None) -> tuple[ParsedPiece, Parsed]:
    parsed = reader.read(records, check)
    details = dict(parsed.details)
    if "annotations" in reads:
        from consensus.reading.newick.annotations import read_annotations

        details["annotations"] = read_annotations(parsed.trees, parsed.details)
        for key in ("text", "span", "leaf_span", "root_span"):
            del details[key]
    weights, source, number = (np.ascontiguousarray(records[key]) for key in ("weight", "source", "number"))
    return ParsedPiece(parsed.trees, weights, source, number, details), parsed


def reader_details(reads: list[str]) -> frozenset[str]:
    """Annotations are parsed from the comments, which are then let go."""
    return frozenset("comments" if detail == "annotations" else detail for detail in reads)


class _Context:
    def __init__(self, run: Run, tree: Tree | None) -> None:
        self.info, self.options, self._tree = run.info, run.options, tree
        self.threads, self.progress = run.threads, run.progress.show
        self.counts, self.result = run.weights, run.result

    @property
    def tree(self) -> Tree:
        assert self._tree is not None
        return self._tree


class _Piece:
    def __init__(self, run: Run, i: int, per_thread: threading.local) -> None:
        self._run, self._i, self.per_thread = run, i, per_thread
        self._chunk: ParsedPiece | None = None

    def parse(self) -> tuple[ParsedPiece, Parsed]:
        self._chunk, parsed = self._run.parse(self._i)
        return self._chunk, parsed

    @property
    def parsed(self) -> ParsedPiece:
        if self._chunk is None:
            self._chunk = self._run.chunk(self._i)
        return self._chunk

    @property
    def shard(self) -> ClusterCounts:
        return self._run.share(self._i)
