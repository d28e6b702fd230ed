"""Counting which names the trees hold, before the set's taxa are known."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from consensus.errors import InputError
from consensus.reading.files.long_array import LongArray
from consensus.reading.newick._labels import Unused
from consensus.reading.newick.parse import Reader
from consensus.reading.taxa.names import Taxa
from consensus.trees.arrays import Array

PORTION_BYTES = 1 << 21


class Census:
    """Reads the trees as ``reader`` would, but onto whatever names they have, less the ``excluded``.

    It stops as soon as ``enough`` holds, which is asked after the first tree and after each portion.
    """

    def __init__(
        self,
        reader: Reader,
        records: LongArray,
        excluded: Iterable[str] = (),
        enough: Callable[["Census"], bool] = lambda census: False,
    ) -> None:
        self.taxa = Taxa(pruned=excluded)
        self._count(reader, records, enough)
        if self.among_taxa(self.dropped):
            # A sampled ancestor came before the tree that has it as a leaf.
            self._count(reader, records, enough)

    @property
    def names(self) -> list[str]:
        return self.taxa.names

    @property
    def shares_no_name(self) -> bool:
        return len(self.sizes) > 1 and self.holders.max(initial=0) == 1

    def among_taxa(self, names: Iterable[str]) -> list[str]:
        """The taxa with these names."""
        return [self.names[number] for number in self.taxa.numbers(sorted(names)) if number >= 0]

    def has(self, names: list[str]) -> bool:
        return Unused.UNKNOWN not in self.taxa.numbers(names)

    def _count(self, reader: Reader, records: LongArray, enough: Callable[["Census"], bool]) -> None:
        """If the reader gives copies, every leaf counts."""
        reader = replace(reader, taxa=self.taxa, open_ended=True, strict=False, min_support=None, min_length=None)
        self.holders = np.zeros(0, np.int64)  # the number of trees with each taxon
        self.sizes = LongArray(np.int64)  # each tree's number of taxa
        self.scattered = 0  # how often a taxon's leaves formed no clade
        self.dropped = reader.dropped
        for portion in portions(records):
            parsed = reader.read(portion)
            trees = parsed.details.get("copies", parsed.trees)
            counts = np.bincount(trees.leaves, minlength=len(self.names))
            counts[: len(self.holders)] += self.holders
            self.holders = counts
            self.sizes.extend(np.diff(trees.leaf_offset))
            self.scattered += sum(tally["scattered"] for tally in parsed.tallies)
            if enough(self):
                break


def first_tree(census: Census) -> bool:
    """As ``enough``."""
    return True


def leaf_finder(reader: Reader, batches: Callable[[], Iterable[Array]]) -> Callable[[str], bool]:
    """Tells whether a name is a leaf in these trees, which are parsed at the first question. They may be damaged."""

    @functools.cache
    def taxa() -> Taxa:
        lenient = replace(reader, taxa=Taxa(), open_ended=True)
        pending = [portion for batch in batches() for portion in _by_size(batch)]
        while pending:
            portion = pending.pop()
            try:
                lenient.read(portion)
            except InputError:
                pending += np.array_split(portion, 2) if len(portion) > 1 else []
        return lenient.taxa

    return lambda name: taxa().numbers([name])[0] >= 0


def portions(records: LongArray) -> Iterator[Array]:
    yield records.between(0, 1)
    for batch in records.batches(1):
        yield from _by_size(batch)


def _by_size(batch: Array) -> list[Array]:
    portion = np.cumsum(batch["end"] - batch["begin"]) // PORTION_BYTES
    return np.split(batch, np.flatnonzero(np.diff(portion)) + 1)
