"""The stages as workflow jobs: load the inputs from files, run the stage, save the result.

Every file is stamped with its run (the inputs' checksums, the reading options and the
version) and its role, so a job refuses one that is stale, misplaced or from elsewhere.
"""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from consensus.algorithms.weights import Weights
from consensus.errors import InputError, unusable
from consensus.jobs.sizing import chunk_count
from consensus.options import ALGORITHM, Options
from consensus.pipeline import folder, stages, store
from consensus.pipeline.local import LocalRun
from consensus.reading import split as splitting
from consensus.reading.index import Index
from consensus.reading.parse import stretches
from consensus.reading.reference import read_reference
from consensus.reading.sources import Source, Spool
from consensus.trees.arrays import Tree
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.writing.results import Comparison, method_files


def split(settings: Options, plan_path: str, text_path: str) -> None:
    """Index the trees and plan the chunks. ``text_path`` receives whatever had to be decoded."""
    reading, spool = settings["reading"], Spool(lambda: text_path)
    open(text_path, "wb").close()
    reference = Index(reading["taxa_from"], spool, checksums=True) if reading["taxa_from"] else None
    index = Index(reading["trees"], spool, reading["tree_weights"], checksums=True)
    plan, chunks = splitting.split(index, reading, chunk_count, reference)
    run = _digest([reading, index.descriptions, reference and reference.descriptions])
    per_chunk = (
        (f"chunk {i}", [records, [zlib.crc32(text) for _, text, _ in stretches(plan.texts, records)]])
        for i, records in enumerate(map(chunks.records, range(len(chunks))))
    )
    store.save(plan_path, _digest(reading), {"run": run, "chunks": len(chunks), "plan": plan}, per_chunk)


def small_set(name: str, settings: Options, threads: int, out: str) -> Comparison:
    """All stages in one job. ``out`` is any file of the results folder."""
    run = LocalRun(settings["trees"], settings, threads, reference=settings["reference"], checksums=True)
    return folder.write_folder(run, name, _options(settings), os.path.dirname(out))


class Jobs:
    """The jobs that follow ``split``. Lists of paths have one per chunk, in order."""

    def __init__(self, settings: Options, plan_path: str) -> None:
        self._settings, self._plan_path = settings, plan_path
        self._run, self._chunks = self._from_plan("run", "chunks")

    def weigh(self, i: int, trees_path: str, table_path: str) -> None:
        plan, (records, checksums) = self._from_plan("plan", f"chunk {i}")
        expected = iter(checksums)

        def check(source: Source, text: bytes) -> None:
            if zlib.crc32(text) == next(expected):
                return
            if source.path != source.name:
                raise unusable(source.path, "is damaged")
            raise InputError(f"{source.name}: the file changed after it was split; touch it and run again")

        chunk, weighed = stages.weigh(plan.info, plan.reader(), records, check)
        self._save(trees_path, f"trees {i}", chunk)
        self._save(table_path, f"table {i}", weighed)

    def merge_weights(self, table_paths: Sequence[str], weights_path: str) -> None:
        info, weights = stages.merge_weights(self._from_plan("plan")[0].info, self._each(table_paths, "table"))
        shares = {f"share {i}": share for i, share in enumerate(weights.shares(self._chunks))}
        store.save(weights_path, f"{self._run} weights", {"info": info} | shares)

    def nominate_majority_plus(self, i: int, trees_path: str, out: str) -> None:
        nominees = stages.nominate_majority_plus(self._from_plan("plan")[0].info, self._load(trees_path, f"trees {i}"))
        self._save(out, f"nominees majority_plus {i}", nominees)

    def nominate_frequency_difference(self, i: int, weights_path: str, out: str) -> None:
        nominees = stages.nominate_frequency_difference(*self._from_weights(weights_path, "info", f"share {i}"))
        self._save(out, f"nominees frequency_difference {i}", nominees)

    def merge_nominees(self, algorithm: str, paths: Sequence[str], out: str) -> None:
        parts = self._each(paths, f"nominees {algorithm}")
        self._save_candidates(
            out, algorithm, stages.merge_nominees(self._from_plan("plan")[0].info, algorithm, parts).tree
        )

    def nominate_greedy(self, weights_path: str, out: str) -> None:
        (info,), weights = self._from_weights(weights_path, "info"), Weights.join(list(self._shares(weights_path)))
        self._save_candidates(out, "greedy", stages.nominate_greedy(info, weights))

    def read_reference(self, out: str) -> None:
        text_path = os.path.join(os.path.dirname(out), "reference.text")
        open(text_path, "wb").close()
        try:
            index = Index(self._settings["reference"], Spool(lambda: text_path), checksums=True)
            reference = read_reference(index, self._from_plan("plan")[0].info)
        finally:
            os.remove(text_path)
        self._save_candidates(out, "reference", reference.tree, reference)

    def verify(
        self, algorithm: str, i: int, candidates_path: str, trees_path: str, weights_path: str, out: str
    ) -> None:
        role, tree = self._from_candidates(candidates_path, algorithm, "role", "tree")
        info, share = self._from_weights(weights_path, "info", f"share {i}")
        self._save(out, f"{role} {i}", stages.verify(info, tree, lambda: self._load(trees_path, f"trees {i}"), share))

    def merge_evidence(
        self, algorithm: str, candidates_path: str, paths: Sequence[str], weights_path: str, out: str
    ) -> None:
        (role,), (info,) = (
            self._from_candidates(candidates_path, algorithm, "role"),
            self._from_weights(weights_path, "info"),
        )
        self._save(out, role, stages.merge_evidence(info, self._each(paths, role), self._shares(weights_path)))

    def select(self, method: str, evidence_path: str, weights_path: str, out: str) -> None:
        (info,), options = self._from_weights(weights_path, "info"), self._settings
        evidence = self._load(evidence_path, f"evidence {ALGORITHM[method]}")
        result = stages.select(info, method, evidence, options.get("threshold", 0.5))
        self.write(out, method_files(method, result, info, options))

    def compare(self, name: str, paths: Mapping[str, str]) -> Comparison:
        """``paths`` has the weights, each algorithm's evidence and, for a reference, its candidates."""
        info: SetInfo = self._from_weights(paths["weights"], "info")[0]
        evidence: dict[str, Evidence] = {
            algorithm: self._load(path, f"evidence {algorithm}")
            for algorithm, path in paths.items()
            if algorithm in ALGORITHM
        }
        reference: Reference | None = None
        if "reference" in paths:
            role, reference = self._from_candidates(paths["candidates"], "reference", "role", "reference")
            evidence["reference"] = self._load(paths["reference"], role)
        return folder.compare(name, info, _options(self._settings), evidence.__getitem__, reference)

    def write(self, out: str, files: dict[str, str]) -> None:
        """Write these files into the folder of ``out``."""
        inputs = [*self._settings["reading"]["trees"], self._settings.get("reference")]
        folder.write_into(os.path.dirname(out), files, inputs)

    def _from_plan(self, *keys: str) -> list[Any]:
        return store.load(self._plan_path, _digest(self._settings["reading"]), *keys)

    def _from_weights(self, path: str, *keys: str) -> list[Any]:
        return store.load(path, f"{self._run} weights", *keys)

    def _shares(self, path: str) -> Iterator[Weights]:
        return (self._from_weights(path, f"share {i}")[0] for i in range(self._chunks))

    def _from_candidates(self, path: str, algorithm: str, *keys: str) -> list[Any]:
        return store.load(path, f"{self._run} candidates {algorithm}", *keys)

    def _save_candidates(self, path: str, algorithm: str, tree: Tree, reference: Reference | None = None) -> None:
        # A reference can change while the run stays the same, so its evidence names it.
        role = f"evidence {algorithm}" + (f" {reference.sha256}" if reference else "")
        store.save(path, f"{self._run} candidates {algorithm}", {"role": role, "tree": tree, "reference": reference})

    def _save(self, path: str, role: str, item: Any) -> None:
        store.save(path, f"{self._run} {role}", {"item": item})

    def _load(self, path: str, role: str) -> Any:
        return store.load(path, f"{self._run} {role}", "item")[0]

    def _each(self, paths: Sequence[str], role: str) -> Iterator[Any]:
        if len(paths) != self._chunks:
            raise unusable(self._plan_path, f"plans {self._chunks} chunks, but the job was given {len(paths)}")
        return (self._load(path, f"{role} {i}") for i, path in enumerate(paths))


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _options(settings: Options) -> Options:
    return {name: value for name, value in settings.items() if name != "reading"}
