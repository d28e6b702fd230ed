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
from consensus.catalogue import measures, passes
from consensus.catalogue.schema import DEFAULTS, Options, of_stage, wants_heights
from consensus.errors import describe_inputs, renaming_hint
from consensus.pipeline.on_disk import OnDisk
from consensus.pipeline.progress import Progress
from consensus.pipeline.run import Purpose, Run, read_piece, reader_details, refuse_unfit
from consensus.pipeline.threads import usable_cores
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.newick.parse import Parsed
from consensus.reading.reference import read_reference
from consensus.reading.split import split
from consensus.reading.taxa.outgroup import find_outgroup
from consensus.summary.tips import check_tips
from consensus.trees.context import ParsedPiece
from consensus.trees.findings import Findings

PIECE_LEAVES = 1 << 18
PIECE_BYTES = 1 << 23
FEWEST_TREES = 5  # merging a piece's result costs about as much as a few of its trees
MEMORY_BYTES = 100 << 20  # parsed trees beyond this wait in temporary files


class Inputs(NamedTuple):
    """A set's files, indexed."""

    trees: Index
    reference: Index | None


def piece_count(trees: int, leaves: int, size: int, threads: int) -> int:
    count = min(math.ceil(max(leaves / PIECE_LEAVES, size / PIECE_BYTES)), math.ceil(trees / FEWEST_TREES))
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
    purpose: Purpose = "files",
) -> "LocalRun":
    """Read and weigh a set."""
    threads, scratch = threads or usable_cores(), _Scratch()
    spool = Spool(lambda: scratch.path("text"))
    reference_index = None if reference is None else Index(reference, spool, checksums=checksums, paths=paths)
    inputs = Inputs(Index(trees, spool, options["tree_weights"], checksums, paths=paths), reference_index)
    options, known = without_rogues(inputs, options, measures.limited(options), threads, progress)
    return LocalRun(inputs, options, threads, progress, scratch, known, purpose, paths)


def without_rogues(
    inputs: Inputs, options: Options, limited: list[str], threads: int, progress: Progress | None = None
) -> tuple[Options, dict[str, Findings]]:
    """With rogues 'prune', a first run finds them. Returns options that exclude them, and what it found."""
    if options["rogues"] != "prune":
        return options, {}
    if limited:  # a set that these measures refuse is not worth the search
        refuse_unfit(limited, split(inputs.trees, options, lambda *sizes: 1)[0].info)
    plain = {name: DEFAULTS[name] for name in of_stage("showing")}
    plain |= {"methods": [], "measures": "auto", "reference": None, "species_tree": False, "colour_by": None}
    if wants_heights(options):  # they make the trees rooted
        plain |= {"rooting": "rooted"}
    first = LocalRun(inputs, options | plain, threads, progress, _Scratch(), {})
    found: Findings = first.result("rogues")
    cut = found.tables["rogues.tsv"]["taxon"]
    return options | {"exclude": [*(options["exclude"] or ()), *cut] or None}, {"rogues": found}


class LocalRun(Run):
    """A set that is read and weighed. Every other pass runs when its result is first asked for."""

    one_process = True

    def __init__(
        self,
        inputs: Inputs,
        options: Options,
        threads: int,
        progress: Progress | None,
        scratch: "_Scratch",
        known: Mapping[str, Findings],
        purpose: Purpose = "files",
        paths: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(
            options | {"trees": [item["path"] for item in inputs.trees.descriptions]}, threads, progress, purpose, paths
        )
        self._scratch = scratch
        self._results.update(known)
        planned = [
            one for one in passes.planned(self.options, purpose != "text") if one.name not in (*known, "weights")
        ]
        self._reads = passes.reads(planned)
        self._keeps_all = purpose == "any method" or any(one.trees == "all" for one in planned)
        plan, self._records = split(inputs.trees, options, partial(piece_count, threads=threads), inputs.reference)
        self.info, self._reader = plan.info, plan.reader(reader_details(self._reads))
        # These errors come before the long part.
        where = describe_inputs(plan.info.inputs)
        find_outgroup(options["outgroup"], plan.info.taxa, plan.info.pruned, where, renaming_hint(options))
        check_tips(options, plan.info.taxa, self.paths)
        refuse_unfit(measures.limited(options), plan.info)
        if inputs.reference is not None and options["reference"] is not None:  # the search for rogues has none
            self._results["candidates/reference"] = read_reference(inputs.reference, plan.info)
        self._pieces: dict[int, ParsedPiece | OnDisk] = {}
        self.info, self._counts = self.obtain("weights")
        self._shards = self._counts.shards(self.info.chunks)

    def __getstate__(self) -> dict[str, Any]:
        """A copy holds every piece in memory, and so needs neither the reader nor any file."""
        state = {key: value for key, value in vars(self).items() if key not in ("_reader", "_records", "_scratch")}
        return state | {
            "_pieces": {i: self.parsed(i) for i in range(self.info.chunks)},
            "_counts": replace(self._counts),
        }

    def obtain(self, name: str) -> Any:
        return self.task(name).whole()

    def parse(self, i: int) -> tuple[ParsedPiece, Parsed]:
        piece, parsed = self._read(i)
        has_polytomies = (np.diff(piece.trees.offset) < self.info.resolved).any()
        if self._keeps_all or (has_polytomies and self.wants("conflict")):
            self._keep(i, piece)
        return piece, parsed

    def parsed(self, i: int) -> ParsedPiece:
        """A piece that was not expected to be needed again is parsed again."""
        kept = self._pieces.get(i) or self._read(i)[0]
        return kept if isinstance(kept, ParsedPiece) else kept.fetch()

    def shard(self, i: int) -> ClusterCounts:
        return self._shards[i]

    def counts(self) -> ClusterCounts:
        return self._counts

    def _read(self, i: int) -> tuple[ParsedPiece, Parsed]:
        return read_piece(self._reader, self._records.records(i), self._records.bounds[i], self._reads)

    def _keep(self, i: int, piece: ParsedPiece) -> None:
        # A leaf and its cluster take 12 bytes, and each of the reader's details about 16 more.
        fits = i == 0 or (i + 1) * len(piece.trees.leaves) * (12 + 16 * len(self._reads)) <= MEMORY_BYTES
        self._pieces[i] = piece if fits else OnDisk(piece, self._scratch.path(str(i)))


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
