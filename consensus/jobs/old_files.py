"""The scheduler's last word: which files in the results folder are not of this run. None is deleted.

It is said as the process ends, since a module has no `onerror`, and a run with nothing to do calls no handler.
"""

import atexit
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache

from consensus.catalogue.products import RESERVED
from consensus.errors import listed
from consensus.jobs.datasets import Dataset, overall_files
from consensus.jobs.stamps import status


class OldFiles:
    def __init__(self, prefix: str) -> None:
        self._sets: Mapping[str, Dataset] = {}
        self.speaks = False
        self.wanted: set[str] = set()  # a file may be asked for by its path, beyond what the options yield
        self._prefix = prefix
        self._joined: dict[str, tuple[str, str | None]] = {}  # the datasets' file that each rests on, and its status
        self._outdated: dict[str, str] = {}
        self._touched: dict[str, None] = {}
        self._changed: set[str] = set()

    def of_study(self, sets: Mapping[str, Dataset]) -> None:
        self._sets = sets
        rests_on = {file: file if file.endswith(".nwk") else "summary.json" for file in overall_files(sets.values())}
        for dataset in (dataset for dataset in sets.values() if dataset.derived):
            rests_on |= {f"{dataset.name}/{file}": os.path.basename(dataset.inputs[0]) for file in dataset.files}
        self._joined = {self._prefix + file: (part, status(self._prefix + file)) for file, part in rests_on.items()}

    def outdated(self, paths: Iterable[str]) -> None:
        """These results are not current, and the run may or may not get to them."""
        for path in paths:
            if before := status(path):
                self._outdated[path] = before
            name, _, file = path.removeprefix(self._prefix).partition("/")
            if name in self._sets and not self._sets[name].derived:
                self._changed.add(file)

    def touched(self, paths: Iterable[str]) -> None:
        self._touched |= dict.fromkeys(os.path.dirname(path) for path in paths if path.endswith("/summary.json"))

    def warnings(self) -> Iterator[str]:
        overall = overall_files(self._sets.values())
        outdated = {path: before for path, (part, before) in self._joined.items() if part in self._changed}
        outdated = {path: before for path, before in (outdated | self._outdated).items() if before}
        if old := [path for path, before in outdated.items() if status(path) == before]:
            yield f"These files are still the old ones, as this run did not get to make them again: {listed(old)}."
        if left := [path for path in self._leftovers(overall) if path not in self.wanted]:
            yield f"These are from an earlier run, and no part of this one; delete them or move them: {listed(left)}."
        if self._touched:
            yield (
                f"--touch keeps the results in {listed(list(self._touched))}, which may not be those of today's "
                "inputs and options. Each summary.json says what they were made from; --forceall makes them again."
            )

    def _leftovers(self, overall: list[str]) -> Iterator[str]:
        inputs = {path for dataset in self._sets.values() for path in dataset.inputs}
        with suppress(OSError):
            for entry in sorted(os.listdir(self._prefix or ".")):
                path, dataset = self._prefix + entry, self._sets.get(entry)
                if dataset:
                    files = sorted(set(os.listdir(path)).difference(dataset.files))
                    yield from (f"{path}/{file}" for file in files if f"{path}/{file}" not in inputs)
                elif entry in overall or path in inputs:
                    continue
                elif entry in RESERVED or os.path.isfile(f"{path}/summary.json"):
                    yield path

    def say(self) -> None:
        if self.speaks:
            sys.stderr.write("".join(f"phylo-consensus: warning: {warning}\n" for warning in self.warnings()))


@cache
def old_files(prefix: str) -> OldFiles:
    """One for a folder, although a host loads a module once for each of its `use rule` lines."""
    files = OldFiles(prefix)
    atexit.register(files.say)
    return files
