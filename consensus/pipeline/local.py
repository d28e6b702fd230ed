"""Running the passes in one process, on threads."""

import math
import os
import weakref
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.algorithms.consensus._maj_rule_plus import phase_1
from consensus.catalogue import measures
from consensus.catalogue.options import ALGORITHM, METHODS, Options, wants_heights
from consensus.measures.counts import needs_conflict
from consensus.pipeline.nominating import Nominees
from consensus.pipeline.on_disk import Parked
from consensus.pipeline.progress import Progress
from consensus.pipeline.run import Run, read_piece, reader_details
from consensus.pipeline.threads import usable_cores
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.newick.parse import Parsed
from consensus.reading.reference import read_reference
from consensus.reading.split import describe_inputs, split
from consensus.reading.taxa.names import find_outgroup
from consensus.trees.arrays import Tree
from consensus.trees.context import ParsedPiece
from consensus.trees.findings import Findings

CHUNK_LEAVES = 1 << 18
CHUNK_BYTES = 1 << 23
FEWEST_TREES = 5  # merging a piece's result costs about as much as a few of its trees
MEMORY_BYTES = 100 << 20  # parsed trees beyond this wait in temporary files
MAJORITY_PLUS = "candidates/majority_plus"


class Inputs(NamedTuple):
    """A set's files, indexed."""

    trees: Index
    reference: Index | None


def piece_count(trees: int, leaves: int, size: int, threads: int) -> int:
    count = min(math.ceil(max(leaves / CHUNK_LEAVES, size / CHUNK_BYTES)), math.ceil(trees / FEWEST_TREES))
    return math.ceil(count / threads) * threads if count > 1 else 1


def start(
    trees: Any,
    options: Options,
    threads: int | None = None,
    *,
    reference: Any = None,
    checksums: bool = False,
    paths: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    any_method: bool = False,
) -> "LocalRun":
    """Read and weigh a set, for the methods of the options or, with ``any_method``, for whichever comes."""
    threads, scratch = threads or usable_cores(), _Scratch()
    spool = Spool(lambda: scratch.path("text"))
    reference_index = None if reference is None else Index(reference, spool, checksums=checksums, paths=paths)
    inputs = Inputs(Index(trees, spool, options["tree_weights"], checksums, paths=paths), reference_index)
    options, known = without_rogues(inputs, options, threads, progress)
    return LocalRun(inputs, options, threads, progress, scratch, known, any_method)


def without_rogues(
    inputs: Inputs, options: Options, threads: int, progress: Progress | None = None
) -> tuple[Options, dict[str, Findings]]:
    """With rogues 'prune', a first run finds them. Returns options that exclude them, and what it found."""
    if options["rogues"] != "prune":
        return options, {}
    plain: Options = {"methods": [], "measures": "auto", "support": "percent", "outgroup": None, "reference": None}
    if wants_heights(options):  # they make the trees rooted
        plain |= {"lengths": "mean", "rooting": "rooted"}
    first = LocalRun(inputs, options | plain, threads, progress, _Scratch(), {})
    found: Findings = first.result("rogues")
    cut = found.tables["rogues.tsv"]["taxon"]
    return options | {"exclude": [*(options["exclude"] or ()), *cut] or None}, {"rogues": found}


class LocalRun(Run):
    """A set that is read and weighed. Every other pass runs when its result is first asked for."""

    def __init__(
        self,
        inputs: Inputs,
        options: Options,
        threads: int,
        progress: Progress | None,
        scratch: "_Scratch",
        known: Mapping[str, Findings],
        any_method: bool = False,
    ) -> None:
        super().__init__(options | {"trees": [item["path"] for item in inputs.trees.descriptions]}, threads, progress)
        self._scratch, self._reads = scratch, measures.reads(options)
        self._results.update(known)
        plan, self._pieces = split(inputs.trees, options, partial(piece_count, threads=threads), inputs.reference)
        self.info, self._reader = plan.info, plan.reader(reader_details(self._reads))
        where = describe_inputs(plan.info.inputs)
        find_outgroup(options["outgroup"], plan.info.taxa, plan.info.pruned, where)  # an error before the long part
        # Beside a reference the methods are only for comparison, and greedy's clusters include all the others'.
        self._from_greedy = options["reference"] is not None
        if inputs.reference is not None and self._from_greedy:  # the search for rogues takes only its names
            self._results["candidates/reference"] = read_reference(inputs.reference, plan.info)
        self._unweighted = len(inputs.trees.weights) == 1
        self._majority_only = not any_method and set(options["methods"]) <= {"strict", "majority"}
        wanted = [measure for measure in measures.chosen(self.options) if measure.name not in known]
        self._keeps_all = any_method or not plan.info.complete or any(measure.trees for measure in wanted)
        self._keeps_all |= not set(options["methods"]) <= set(METHODS)
        self._chunks: dict[int, ParsedPiece | Parked] = {}
        self.info, self._weights = self.obtain("weights")
        self._shares = self._weights.shards(self.info.chunks)

    def __getstate__(self) -> dict[str, Any]:
        """A copy holds every piece in memory, and so needs neither the reader nor any file."""
        state = {key: value for key, value in vars(self).items() if key not in ("_reader", "_pieces", "_scratch")}
        return state | {
            "_chunks": {i: self.chunk(i) for i in range(self.info.chunks)},
            "_weights": replace(self._weights),
        }

    def algorithm(self, method: str) -> str:
        return "greedy" if self._from_greedy and method in METHODS else ALGORITHM[method]

    def obtain(self, name: str) -> Any:
        if name == MAJORITY_PLUS and (self._majority_only or self.info.binary_trees == self.info.trees):
            settled = self.result("settled")  # a binary tree contradicts what it lacks, so K > Q is K > k/2
            return Nominees(settled.tree.keep(settled.values > self.info.total // 2))
        if name == MAJORITY_PLUS and self._unweighted and 1 in (self.threads, self.info.chunks):
            # As one chunk, the set needs no margins, and counting the candidates is Phase 2.
            forests = self.each(name, lambda piece: piece.parsed.trees, range(self.info.chunks))
            return Nominees(Tree(*phase_1(forests, len(self.info.taxa), self.info.resolved)))
        described, context = self.prepared(name)
        return described.merge(context, self.parts(name, range(self.info.chunks)))

    def parse(self, i: int) -> tuple[ParsedPiece, Parsed]:
        chunk, parsed = self._read(i)
        has_polytomies = (np.diff(chunk.trees.offset) < self.info.resolved).any()
        if self._keeps_all or (has_polytomies and needs_conflict(self.options)):
            self._keep(i, chunk)
        return chunk, parsed

    def chunk(self, i: int) -> ParsedPiece:
        """A piece that was not expected to be needed again is parsed again."""
        kept = self._chunks.get(i) or self._read(i)[0]
        return kept if isinstance(kept, ParsedPiece) else kept.fetch()

    def share(self, i: int) -> ClusterCounts:
        return self._shares[i]

    def weights(self) -> ClusterCounts:
        return self._weights

    def _read(self, i: int) -> tuple[ParsedPiece, Parsed]:
        return read_piece(self._reader, self._pieces.records(i), self._reads)

    def _keep(self, i: int, chunk: ParsedPiece) -> None:
        # A leaf and its cluster take 12 bytes, and each of the reader's details about 16 more.
        if i == 0 or (i + 1) * len(chunk.trees.leaves) * (12 + 16 * len(self._reads)) <= MEMORY_BYTES:
            self._chunks[i] = chunk
        else:
            self._chunks[i] = Parked(chunk, self._scratch.path(str(i)))


class _Scratch:
    """A temporary folder that is made on first use and removed with its owner."""

    def __init__(self) -> None:
        self._folders: list[str] = []

    def path(self, name: str) -> str:
        if not self._folders:
            import shutil
            import tempfile

            folder = tempfile.mkdtemp(prefix="phylo-consensus-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            self._folders.append(folder)  # if two threads get here at once, both use the first
        return os.path.join(self._folders[0], name)
