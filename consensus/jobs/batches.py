"""Which small datasets share a job.

The grouping is stored, so that a new dataset moves no other, and so that a job on a cluster,
which loads the workflow again, finds the batch that the scheduler meant.
"""

import json
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress

from consensus.catalogue.values import checked
from consensus.errors import InputError
from consensus.jobs.datasets import Dataset
from consensus.jobs.sizing import text_bytes
from consensus.jobs.stamps import Stamp
from consensus.output.files import write_all

# `auto` batches more datasets than this.
FEW = 20
# A job costs as much as about 20 usual datasets. Beyond the upper bounds, nothing is gained.
SMALLEST, LARGEST, BATCH_BYTES = 10, 250, 1 << 26
CLUSTER_SLOTS = 8


class Batches:
    def __init__(self, sets: Iterable[Dataset], size: int | str, results: str, cores: int | None) -> None:
        small = {dataset.name: dataset for dataset in sets if not dataset.chunked}
        if size == 1 or (size == "auto" and len(small) <= FEW):
            small = {}
        self._path, self._size = os.path.join(results, ".cache/.batches/groups"), size
        self._stored = self._load() if small else []
        self._groups = grouped(
            list(small),
            self._stored,
            lambda count: size if isinstance(size, int) else auto_size(count, cores or CLUSTER_SLOTS),
            lambda name: 0 if isinstance(size, int) else text_bytes(small[name].options["trees"]),
        )
        self.members = {str(i): [small[name] for name in group] for i, group in enumerate(self._groups, 1) if group}
        self.batch_of = {dataset.name: batch for batch, members in self.members.items() for dataset in members}

    def store(self) -> None:
        if self._groups != self._stored:
            write_all({self._path: json.dumps([self._size, self._groups])})
            self._stored = self._groups

    def _load(self) -> list[list[str]]:
        with suppress(OSError, ValueError, TypeError), open(self._path, "rb") as file:
            size, groups = json.load(file)
            if size == self._size:
                return [list(map(str, group)) for group in groups]
        return []


def batch_size(config: Mapping[str, object], embedded: bool, storage: bool) -> int | str:
    """The config's ``batch_size``. A host and a storage provider see only the files that a job declares."""
    size = "auto" if config.get("batch_size") is None else checked("batch_size", config["batch_size"])
    if storage and size not in ("auto", 1):
        raise InputError("a storage provider would not receive the results of a batch; leave batch_size out")
    return 1 if size == "auto" and (embedded or storage) else size


def auto_size(count: int, cores: int) -> int:
    """Batches that are even, and fill whole rounds of the cores.

    >>> auto_size(30, 8), auto_size(400, 2), auto_size(4100, 2)
    (10, 200, 228)
    """
    batches = cores * math.ceil(count / LARGEST / cores)
    return max(math.ceil(count / batches), SMALLEST)


def grouped(
    names: Sequence[str], before: Iterable[Iterable[str]], size: Callable[[int], int], weight: Callable[[str], int]
) -> list[list[str]]:
    """Each name stays in its group. New ones fill up the last group, and then start others.

    >>> grouped("acdef", ["ab", "e"], lambda new: 2, len)
    [['a'], ['e', 'c'], ['d', 'f']]
    """
    new = dict.fromkeys(names, True)
    groups = [[name for name in group if new.pop(name, False)] for group in before]
    if not new:
        return groups
    groups, limit = groups or [[]], size(len(new))
    load = sum(map(weight, groups[-1]))
    for name in new:
        own = weight(name)
        if groups[-1] and (len(groups[-1]) >= limit or load + own > BATCH_BYTES):
            groups.append([])
            load = 0
        groups[-1].append(name)
        load += own
    return groups


def manifest(stamps: Mapping[str, Stamp]) -> str:
    """A batch's one declared file. Its text changes whenever a result may have."""
    return "".join(f"{name}\t{stamp.digest}\n" for name, stamp in stamps.items())


def results_of(manifest_path: str) -> str:
    """
    >>> results_of("out/.cache/.batches/3")
    'out'
    """
    return os.path.dirname(os.path.dirname(os.path.dirname(manifest_path)))
