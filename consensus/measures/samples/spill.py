"""Exact medians need every value, so those of a large set wait in a temporary file.

This is an external sort by node. Parts gather in memory until they fill the budget, and are
then written as one run per quantity. Each block of nodes is later read from all runs.
"""

import tempfile
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import ExitStack
from functools import cached_property
from typing import IO, NamedTuple

import numpy as np

from consensus.measures.samples.sample import Sample, Statistics
from consensus.trees.arrays import Array

BUDGET = 1 << 24  # bytes that wait in memory, and bytes of values in a block
OVERHEAD = 600  # bytes of Python objects in a Sample


class _Run(NamedTuple):
    """Where a Sample's arrays begin in the file."""

    offset: int
    values: int
    weights: int | None


class Spill(ExitStack):
    """The samples of named quantities on ``count`` nodes. The file lasts as long as the ``with`` block."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self.count = count
        self._offset: dict[Hashable, Array] = defaultdict(lambda: np.zeros(count + 1, np.int64))
        self._runs: dict[Hashable, list[_Run]] = defaultdict(list)
        self._waiting: dict[Hashable, list[Sample]] = defaultdict(list)
        self._bytes = 0

    def add(self, name: Hashable, sample: Sample) -> None:
        self._offset[name] += sample.offset
        self._waiting[name].append(sample)
        self._bytes += sample.nbytes + OVERHEAD
        if self._bytes > BUDGET:
            self._flush()

    def blocks(self, name: Hashable) -> Iterator[Sample]:
        """A quantity's sorted values, for a few nodes at a time, in their order."""
        offset, first = self._offset[name], 0
        waiting = self._waiting[name] or [Sample(np.zeros_like(offset), np.empty(0), None)]
        while first < self.count:
            last = max(int(np.searchsorted(offset, offset[first] + BUDGET // 8, side="right")) - 1, first + 1)
            parts = [self._load(run, first, last) for run in self._runs[name]]
            block = Sample.join(parts + [sample.between(first, last) for sample in waiting])
            del parts
            block.sort()
            yield block
            first = last

    def statistics(self, name: Hashable) -> Statistics:
        return Statistics.of(self.blocks(name))

    @cached_property
    def _file(self) -> IO[bytes]:
        return self.enter_context(tempfile.TemporaryFile(prefix="phylo-consensus-"))

    def _flush(self) -> None:
        while self._waiting:
            name, samples = self._waiting.popitem()
            if samples:
                run = Sample.join(samples)
                offset, values = self._write(run.offset), self._write(run.values)
                self._runs[name].append(_Run(offset, values, None if run.weights is None else self._write(run.weights)))
        self._bytes = 0

    def _write(self, array: Array) -> int:
        place = self._file.seek(0, 2)
        self._file.write(array.data)
        return place

    def _load(self, run: _Run, first: int, last: int) -> Sample:
        offset = self._read(run.offset, first, last + 1, np.int64)
        low, high = int(offset[0]), int(offset[-1])
        weights = None if run.weights is None else self._read(run.weights, low, high, np.int64)
        return Sample(offset - low, self._read(run.values, low, high, np.float64), weights)

    def _read(self, place: int, first: int, last: int, kind: type) -> Array:
        self._file.seek(place + 8 * first)
        return np.frombuffer(self._file.read(8 * (last - first)), kind, last - first)
