"""The passes as workflow jobs, whose results wait in files.

A chunk is a run of pieces, which its job streams. Every file is stamped with its run (the inputs' checksums,
the reading options and the version) and its role, so a job refuses one that is stale, misplaced or from elsewhere.
"""

import hashlib
import json
import os
import threading
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.catalogue.measures import MEASURE
from consensus.catalogue.schema import INPUTS, Options
from consensus.errors import InputError, unusable
from consensus.jobs import store
from consensus.jobs.chunk_settings import chunk_count, options_of
from consensus.jobs.stamps import settled_status, status
from consensus.pipeline.local import Inputs, piece_count, without_rogues
from consensus.pipeline.run import Run, read_piece, reader_details, refuse_unfit
from consensus.reading import split as splitting
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Source, Spool
from consensus.reading.newick.parse import Parsed, Reader, stretches
from consensus.reading.reference import read_reference
from consensus.trees.context import ParsedPiece

# A job's `snakemake.input`, by name: plan, text, sources, each option that is a file, trees, weights, results, parts.
Files = Mapping[str, Any]


def split(
    settings: Options, limited: list[str], files: Files, plan_path: str, text_path: str, slots: int, threads: int
) -> dict[str, str]:
    """Index the trees, plan the chunks and return the checksums. ``text_path`` receives whatever had to be decoded."""
    options, spool = options_of(settings), Spool(lambda: text_path)
    paths = _local_paths(options, files)
    open(text_path, "wb").close()
    before = [settled_status(paths[name]) for name in options["trees"]]
    reference = Index(options["reference"], spool, checksums=True, paths=paths) if options["reference"] else None
    index = Index(options["trees"], spool, options["tree_weights"], checksums=True, paths=paths)
    options, known = without_rogues(Inputs(index, reference), options, limited, threads)
    plan, chunks = splitting.split(index, options, lambda trees, leaves, size: chunk_count(size, slots), reference)
    refuse_unfit(limited, plan.info)
    cuts, bounds = [0], [0]
    tree_bytes = sum(source.size for source in plan.texts.sources) / len(index.records)
    for first, last in pairwise(chunks.bounds):
        trees = last - first
        count = piece_count(trees, trees * len(plan.info.taxa), int(trees * tree_bytes), 1)
        cuts += [first + trees * (i + 1) // count for i in range(count)]
        bounds.append(len(cuts) - 1)
    pieces = replace(chunks, bounds=cuts)
    mapped = options["taxon_map"] and _checksum(paths[options["taxon_map"]])
    run = _digest([settings["reading"], index.descriptions, reference and reference.descriptions, mapped, cuts, bounds])
    with store.saving(plan_path, _digest(settings["reading"])) as put:
        spooled = [source.path == text_path for source in plan.texts.sources]
        # Where a file's status will show any change, its text need not be read once more, for a CRC of each stretch.
        statuses = before if before == [status(source.path) for source in plan.texts.sources] else None
        put("statuses", statuses)
        put("size", [plan.info.trees, len(plan.info.taxa)])
        for key, item in ({"run": run, "bounds": bounds, "plan": plan, "spooled": spooled} | known).items():
            put(key, item)
        for i, records in enumerate(map(pieces.records, range(len(pieces)))):
            checksums = [] if statuses else [zlib.crc32(text) for _, text, _ in stretches(plan.texts, records)]
            put(f"piece {i}", [records, cuts[i], checksums])
    return {paths[source["path"]]: source["sha256"] for source in index.descriptions}


class JobRun(Run):
    """What one job sees of a run: the results in its input files."""

    def __init__(self, settings: Options, files: Files, threads: int = 1) -> None:
        options = options_of(settings)
        super().__init__(options, threads, paths=_local_paths(options, files))
        self._reads, self.unused = settings["reading"]["reads"], settings.get("unused", ())
        self._files, self._plan = files, store.Stored(files["plan"], _digest(settings["reading"]))
        self._run, self._bounds = self._plan["run"], self._plan["bounds"]
        self._counted = self._open(files["weights"], "weights") if "weights" in files else None
        results = [self._open(path, "results") for path in files.get("results", ())]
        self._stored = list(filter(None, [self._plan, self._counted, *results]))
        self.info = self._counted["info"] if self._counted else self._plan["plan"].info
        self._lock = threading.Lock()
        self._shards: dict[int, list[ClusterCounts]] = {}
        self._trees: store.Stored | None = None
        self._keep: Callable[[str, Any], None] | None = None

    def run_chunk(self, names: Sequence[str], i: int, out: str, trees_out: str | None = None) -> None:
        """One chunk's parts of these passes. The first pass parses, and saves the trees for the others."""
        if trees_out is not None:
            with store.saving(trees_out, f"{self._run} trees {i}") as self._keep:
                return self.run_chunk(names, i, out)
        refuse_unfit(filter(MEASURE.__contains__, names), self.info)  # if it was asked for after the set was split
        if "trees" in self._files:
            self._trees = self._open(self._files["trees"], f"trees {i}")
        with store.saving(out, f"{self._run} parts {i}") as put:
            for name in names:
                task = self.task(name)
                for number, part in enumerate(task.folded(task.parts(range(self._bounds[i], self._bounds[i + 1])))):
                    put(f"{self._key(name)} {number}", part)

    def merge(self, names: Sequence[str], out: str) -> None:
        """The results of these passes, from all chunks' parts."""
        with store.saving(out, f"{self._run} {'weights' if 'weights' in names else 'results'}") as put:
            for name in names:
                task = self.task(name)
                result = task.merge(self._parts(name) if task.has_parts else iter(()))
                if name != "weights":
                    put(self._key(name), result)
                    continue
                self.info, self._counts = result
                put("info", self.info)
                for i, shard in enumerate(self._counts.shards(len(self._bounds) - 1)):  # a chunk loads only its own
                    put(f"shard {i}", shard)

    def read_reference(self, out: str) -> None:
        text_path = os.path.join(os.path.dirname(out), "reference.text")
        open(text_path, "wb").close()
        try:
            index = Index(self.options["reference"], Spool(lambda: text_path), checksums=True, paths=self.paths)
            store.save(out, f"{self._run} results", {"candidates/reference": read_reference(index, self.info)})
        finally:
            os.remove(text_path)

    def obtain(self, name: str) -> Any:
        for stored in self._stored:
            if self._key(name) in stored.keys:
                return stored[self._key(name)]
        raise unusable(
            ", ".join(self._files.get("results", [self._files["plan"]])), "belongs to another run, version or job"
        )

    def parse(self, i: int) -> tuple[ParsedPiece, Parsed]:
        records, first, checksums = self._plan[f"piece {i}"]
        check = partial(self._check, iter(checksums))
        piece, parsed = read_piece(self._reader, records, first, self._reads, check)
        assert self._keep is not None
        self._keep(f"piece {i}", piece)
        return piece, parsed

    def parsed(self, i: int) -> ParsedPiece:
        assert self._trees is not None
        return self._trees[f"piece {i}"]

    def shard(self, i: int) -> ClusterCounts:
        """Piece i's part of its chunk's shard."""
        chunk = bisect_right(self._bounds, i) - 1
        with self._lock:
            if chunk not in self._shards:
                self._shards = {chunk: self._stored_shard(chunk).shards(self._bounds[chunk + 1] - self._bounds[chunk])}
            return self._shards[chunk][i - self._bounds[chunk]]

    def counts(self) -> ClusterCounts:
        return self._counts

    @cached_property
    def _counts(self) -> ClusterCounts:
        return ClusterCounts.join([self._stored_shard(i) for i in range(len(self._bounds) - 1)])

    def _stored_shard(self, chunk: int) -> ClusterCounts:
        assert self._counted is not None
        return self._counted[f"shard {chunk}"]

    @cached_property
    def _reader(self) -> Reader:
        """With a storage provider, this job's copies of the texts may lie elsewhere than those that were split."""
        plan, paths = self._plan["plan"], self.paths
        sources = [
            replace(source, path=str(self._files["text"]) if spooled else paths.get(source.name, source.path))
            for source, spooled in zip(plan.texts.sources, self._plan["spooled"], strict=True)
        ]
        return replace(plan, texts=replace(plan.texts, sources=sources)).reader(reader_details(self._reads))

    def _check(self, expected: Iterator[int], source: Source, text: bytes) -> None:
        if self._is_as_split(source) if self._statuses else zlib.crc32(text) == next(expected):
            return
        if source.path == self._files["text"]:
            raise unusable(source.path, "is damaged")
        raise InputError(f"{source.name}: the file changed after it was split; run again")

    @cached_property
    def _statuses(self) -> dict[str, str | None]:
        """With which each source is known to hold the text that was split."""
        return dict(zip(self.options["trees"], self._plan["statuses"] or (), strict=False))

    def _is_as_split(self, source: Source) -> bool:
        """A copy, or a chain that has grown since, has another status and still starts with that text."""
        with self._lock:
            if (now := status(source.path)) != self._statuses[source.name]:
                digest = hashlib.sha256()
                for block in source.blocks(source.size):
                    digest.update(block)
                if not any(
                    item["sha256"] == digest.hexdigest() for item in self.info.inputs if item["path"] == source.name
                ):
                    return False
                self._statuses[source.name] = now
        return True

    def _parts(self, name: str) -> Iterator[Any]:
        paths, chunks = self._files["parts"], len(self._bounds) - 1
        if len(paths) != chunks:
            raise unusable(self._files["plan"], f"plans {chunks} chunks, but the job was given {len(paths)}")
        for i, path in enumerate(paths):
            stored = self._open(path, f"parts {i}")
            keys = [key for key in stored.keys if key.rpartition(" ")[0] == self._key(name)]
            if not keys:
                raise unusable(path, "belongs to another run, version or job")
            yield from (stored[key] for key in keys)

    def _key(self, name: str) -> str:
        """A reference can change while the run stays the same, so what is measured of it names it."""
        if name.endswith("/reference") and name != "candidates/reference":
            return f"{name} {self.result('candidates/reference').sha256}"
        return name

    def _open(self, path: str, role: str) -> store.Stored:
        return store.Stored(path, f"{self._run} {role}")


def _local_paths(options: Options, files: Files) -> dict[str, str]:
    """From the config's names of the inputs to the files that the job was given."""
    named = {"sources": options["trees"], **{name: [options[name]] for name in INPUTS}}
    return {name: str(path) for key in named for name, path in zip(named[key], files.get(key, ()), strict=False)}


def _checksum(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
