"""Running the stages in one process, on threads."""

import math
import os
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

from consensus.options import ALGORITHM, Options
from consensus.pipeline import stages
from consensus.pipeline.progress import Progress
from consensus.reading.index import Index
from consensus.reading.names import find_outgroup
from consensus.reading.parse import Reader
from consensus.reading.reference import read_reference
from consensus.reading.sources import Spool
from consensus.reading.split import Chunks, describe_inputs, split
from consensus.trees.arrays import Tree
from consensus.trees.evidence import Evidence

T = TypeVar("T")

CHUNK_LEAVES = 1 << 18
CHUNK_BYTES = 1 << 23
FEWEST_TREES = 5  # merging a chunk's result costs about as much as a few of its trees
MEMORY_LEAVES = 1 << 23  # parsed trees beyond this, about 100 MB, wait in temporary files


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalRun:
    """A set that is read and weighed, ready for any method.

    ``only`` promises that nothing but that method's Newick text will be asked for, so
    that the figures which it does not show are never computed.
    """

    def __init__(
        self,
        inputs: Any,
        options: Options,
        threads: int | None = None,
        *,
        reference: Any = None,
        only: str | None = None,
        checksums: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self.threads = threads or usable_cores()
        self._progress = progress or Progress(None)
        self._scratch = _Scratch()
        self._evidence: dict[str, Evidence] = {}
        self._conflicts = only is None or ALGORITHM[only] == "majority_plus"
        self._rivals = only in (None, "frequency_difference") or options["support"] == "difference"

        spool = Spool(lambda: self._scratch.path("text"))
        self._progress.show("finding trees")
        reference_index = None if reference is None else Index(reference, spool, checksums=checksums)
        index = Index(inputs, spool, options["tree_weights"], checksums)
        plan, chunks = split(index, options, self._chunk_count, reference_index)
        del index
        self.info = info = plan.info
        find_outgroup(options["outgroup"], info.taxa, describe_inputs(info.inputs))  # fail before the long part
        self.reference = None if reference_index is None else read_reference(reference_index, info)
        self._chunks: dict[int, stages.Chunk] = {}
        self._early: list[stages.Nominees] = []
        # If majority (+) is all that is wanted, it runs at once, and binary trees need not be kept.
        parts = self._weigh(plan.reader(), chunks, nominate=only is not None and self._conflicts)
        self.info, self._weights = stages.merge_weights(info, parts, ranked=only in (None, "greedy"))
        self._shares = self._weights.shares(info.chunks)

    def evidence(self, algorithm: str) -> Evidence:
        """The verified candidates of an algorithm, or of the reference."""
        if algorithm not in self._evidence:
            candidates = self._candidates(algorithm)

            def verify(i: int) -> Evidence:
                chunk = partial(self._chunk, i) if self._conflicts else None
                return stages.verify(self.info, candidates, chunk, self._shares[i], self._rivals)

            parts = self._map(f"verifying {algorithm}", verify)
            self._evidence[algorithm] = stages.merge_evidence(self.info, parts, self._shares)
        return self._evidence[algorithm]

    def consensus(self, method: str, threshold: float) -> Evidence:
        return stages.select(self.info, method, self.evidence(ALGORITHM[method]), threshold)

    def _weigh(self, reader: Reader, chunks: Chunks, nominate: bool) -> Iterator[stages.Weighed]:
        def weigh(i: int) -> tuple[stages.Weighed, stages.Nominees | None]:
            chunk, weighed = stages.weigh(self.info, reader, chunks.records(i))
            if self._conflicts:
                self._keep(i, stages.Chunk.empty() if nominate and weighed.binary_trees == len(chunk.trees) else chunk)
            return weighed, stages.nominate_majority_plus(self.info, chunk) if nominate else None

        for weighed, nominees in self._map("weighing", weigh):
            if nominees:
                self._early = [stages.merge_nominees(self.info, "majority_plus", [*self._early, nominees])]
            yield weighed

    def _candidates(self, algorithm: str) -> Tree:
        if algorithm == "reference":
            assert self.reference is not None
            return self.reference.tree
        if self._early:
            return self._early[0].tree
        if algorithm == "greedy":
            self._progress.show("nominating for greedy")
            return stages.nominate_greedy(self.info, self._weights)

        def nominate(i: int) -> stages.Nominees:
            if algorithm == "majority_plus":
                return stages.nominate_majority_plus(self.info, self._chunk(i))
            return stages.nominate_frequency_difference(self.info, self._shares[i])

        return stages.merge_nominees(self.info, algorithm, self._map(f"nominating for {algorithm}", nominate)).tree

    def _chunk_count(self, trees: int, leaves: int, size: int) -> int:
        count = min(math.ceil(max(leaves / CHUNK_LEAVES, size / CHUNK_BYTES)), math.ceil(trees / FEWEST_TREES))
        return math.ceil(count / self.threads) * self.threads if count > 1 else 1

    def _keep(self, i: int, chunk: stages.Chunk) -> None:
        if i == 0 or (i + 1) * len(chunk.trees.leaves) <= MEMORY_LEAVES:
            self._chunks[i] = chunk
        else:
            from consensus.pipeline import store

            store.save(self._scratch.path(str(i)), "", {"chunk": chunk})

    def _chunk(self, i: int) -> stages.Chunk:
        if i in self._chunks:
            return self._chunks[i]
        from consensus.pipeline import store

        return store.load(self._scratch.path(str(i)), None, "chunk")[0]

    def _map(self, label: str, job: Callable[[int], T]) -> Iterator[T]:
        """The job's result for each chunk, in order, with few of them waiting at a time."""
        count = self.info.chunks
        if min(self.threads, count) == 1:
            for i in range(count):
                self._progress.show(label, i, count)
                yield job(i)
            return
        from concurrent.futures import Future, ThreadPoolExecutor

        pool = ThreadPoolExecutor(self.threads)
        pending: deque[Future[T]] = deque()
        try:
            for i in range(count):
                while len(pending) < 2 * self.threads and i + len(pending) < count:
                    pending.append(pool.submit(job, i + len(pending)))
                self._progress.show(label, i, count)
                yield pending.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)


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
