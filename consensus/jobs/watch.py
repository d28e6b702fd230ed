"""The scheduler's side of the stamps: it has the jobs run whose files are not current.

Snakemake judges by times, and by records that can be lost and that know nothing of a batch's files. The methods here
are for input functions, which run while the graph of jobs is built. They return inputs to add, which mostly are none.
"""

import hashlib
import os
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from consensus.errors import listed
from consensus.jobs.batches import manifest
from consensus.jobs.datasets import Dataset
from consensus.jobs.engine import Engine
from consensus.jobs.old_files import old_files
from consensus.jobs.stamps import Stamp, Stamps
from consensus.output.files import write_all


class Watch:
    def __init__(self, engine: Engine, sets: Mapping[str, Dataset]) -> None:
        self._engine, self._stamps = engine, Stamps(engine.results)
        self._old = old_files(engine.prefix)
        self._old.of_study(sets)
        self._judged: dict[str, list[str]] = {}
        self._watches = engine.schedules and not engine.has_storage  # only local files can be looked at

    def job(
        self, settings: Any, inputs: Sequence[str], outputs: Sequence[str], needed: Sequence[str] = ()
    ) -> list[str]:
        """For a job that declares its files. ``inputs`` are all on which they may rest; it opens those ``needed``."""
        key = self._stamps.key(outputs[0])
        if self._is_new(key):
            self._old.wanted.update(outputs)
            stamp = self._current(key, settings, inputs, outputs)
            self._judge(key, outputs, stamp is not None, needed)
        return self._judged.get(key, [])

    def small(self, dataset: Dataset, rules: Collection[Any] = ()) -> list[str]:
        """For a small dataset's own job. Beside batches, forcing one of ``rules`` makes it again."""
        if self._is_new(dataset.name):
            paths = self._paths(dataset)
            stamp = self._dataset(dataset, bool(rules) and self._engine.forced(paths, rules))
            self._judge(dataset.name, paths, stamp is not None, dataset.inputs)
        return self._judged.get(dataset.name, [])

    def gathered(self, path: str, parts: Iterable[str]) -> list[str]:
        """For a file that joins others. It needs no stamp, as its content shows what it was made from."""
        key = self._stamps.key(path)
        if self._is_new(key):
            self._judge(key, [path], self._joins(path, parts))
        return self._judged.get(key, [])

    def batch(self, path: str, members: Sequence[Dataset], rules: Collection[Any]) -> None:
        """For a batch with the manifest ``path``. Forcing one of ``rules`` makes its datasets again."""
        if not self._is_new(path):
            return
        engine = self._engine
        forced = engine.forced([path], rules)
        current = {dataset.name: stamp for dataset in members if (stamp := self._dataset(dataset, forced))}
        if len(current) < len(members):
            engine.force([path])
            if engine.runs_jobs and not engine.touches:
                # Snakemake passes over a job that lacks an input, forced or not, as long as its output exists.
                with suppress(OSError):
                    os.remove(path)
        elif _text(path) != manifest(current):
            engine.force([path])
            if engine.touches:
                write_all({path: manifest(current)})

    def _dataset(self, dataset: Dataset, forced: bool) -> Stamp | None:
        if forced and not self._engine.touches:
            if self._engine.runs_jobs:  # a job on a cluster cannot tell that it was forced
                self._stamps.remove(dataset.name)
            return None
        return self._current(dataset.name, dataset.settings, dataset.inputs, self._paths(dataset))

    def _current(self, key: str, settings: Any, inputs: Sequence[str], outputs: Sequence[str]) -> Stamp | None:
        stamps, engine = self._stamps, self._engine
        if stamp := stamps.current(key, settings, outputs, refresh=engine.runs_jobs):
            return stamp
        if engine.touches and all(map(os.path.exists, outputs)):
            self._old.touched(stamps.results(outputs))
            with stamps.making(key, settings, inputs, outputs):
                pass
            return stamps.read(key)
        self._old.outdated(stamps.results(outputs))
        if engine.runs_alone:  # a host may not want these files
            engine.expect_jobs()
        return None

    def _judge(self, key: str, outputs: Sequence[str], current: bool, needed: Sequence[str] = ()) -> None:
        # What a job has not made yet, or what was cleared from the cache, Snakemake makes when it is needed.
        stale = not current and any(map(os.path.exists, outputs))
        if stale and self._engine.runs_alone and (lost := [path for path in needed if not os.path.exists(path)]):
            # Snakemake would pass over the job, and call its old files done.
            sys.exit(f"phylo-consensus: error: Missing input files: {listed(lost)}. {outputs[0]} is out of date.")
        if self._engine.faults:
            self._judged[key] = [self._flag(key, stale)]
        elif stale:
            self._engine.force(outputs)

    def _flag(self, key: str, raised: bool) -> str:
        """An input that is new, in time and in content, whenever the job must run."""
        path = f"{self._engine.prefix}.cache/.flags/{key}"
        if raised or not os.path.exists(path):
            write_all({path: os.urandom(8).hex()})
        if not raised:
            os.utime(path, (1, 1))
        return path

    def _joins(self, path: str, parts: Iterable[str]) -> bool:
        with suppress(OSError), open(path, "rb") as file:
            seen = map(self._stamps.last_seen, parts)
            if all(hashlib.sha256(file.read(one.size)).hexdigest() == one.sha256 for one in seen) and not file.read(1):
                return True
        self._old.outdated([path])
        return False

    def _is_new(self, key: str) -> bool:
        if not self._watches or key in self._judged:
            return False
        self._judged[key] = []
        self._old.speaks = self._engine.runs_jobs
        return True

    def _paths(self, dataset: Dataset) -> list[str]:
        return [f"{self._engine.prefix}{dataset.name}/{file}" for file in dataset.files]


def _text(path: str) -> str | None:
    with suppress(OSError, ValueError), open(path, encoding="utf-8") as file:
        return file.read()
    return None
