"""The option copies 'paralogs': DISCO (Willson and others 2022, Systematic Biology 71:610-629).

The genes are written to the spool as Newick, with taxa for names, and are from then on the set's trees. Each keeps
its family's file, number, name and weight.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from consensus.reading.families._disco import Disco
from consensus.reading.files.index import RECORD, Texts
from consensus.reading.files.long_array import LongArray
from consensus.reading.files.sources import Spool
from consensus.reading.formats.dialect import Dialect
from consensus.reading.newick.parse import Reader
from consensus.reading.taxa.census import portions
from consensus.reading.taxa.labels import quoted
from consensus.reading.taxa.names import Taxa, folded
from consensus.trees.arrays import Array, offsets

FEWEST_SPECIES = 4


class Genes:
    """The ``texts`` and ``records`` of the families' genes, and the ``species`` that the families had."""

    def __init__(self, reader: Reader, families: LongArray, excluded: list[str], spool: Spool, supports: bool) -> None:
        reads = frozenset(["lengths", "names", *["supports"] * supports])
        taxa, sources = Taxa(pruned=excluded), reader.texts.sources
        self.records, self.species = LongArray(RECORD), taxa.names
        self.duplications = self.too_small = self.guesses = 0
        self._reader = replace(reader, taxa=taxa, rooted=False, open_ended=True, keeps_copies=True, reads=reads)
        self._labels: list[str] = []
        self._keys = bytearray()
        self._sizes = np.zeros(len(sources), np.int64)
        whole = spool.add("", self._written(families), has_lines=False)
        self.texts = Texts(
            [
                replace(whole, name=source.name, base=whole.base + base, size=size)
                for source, base, size in zip(
                    sources, offsets(self._sizes).tolist(), self._sizes.tolist(), strict=False
                )
            ],
            [Dialect()],
        )

    def _written(self, families: LongArray) -> Iterator[bytes]:
        for portion in portions(families):
            for family, (name, genes) in zip(portion, self._cut(portion), strict=True):
                if genes:
                    yield self._lines(family, name.encode()[:255], genes)

    def _cut(self, families: Array) -> Iterator[tuple[str, list[str]]]:
        parsed = self._reader.read(families)
        trees, details = parsed.trees, parsed.details
        for name in self.species[len(self._labels) :]:
            self._labels.append(quoted(name))
            self._keys += hashlib.blake2b(folded(name).encode(), digest_size=8).digest()
        keys = np.frombuffer(self._keys[:], "<i8").astype(np.int64)
        disco = Disco(self._labels, keys, np.diff(trees.leaf_offset).max(), FEWEST_SPECIES)
        support = details.get("support", np.full(len(trees.start), np.nan))
        genes = disco.genes(trees, details["leaf_length"], details["length"], support)
        self.duplications += disco.duplications
        self.too_small += disco.too_small
        self.guesses += sum(tally["guesses"] for tally in parsed.tallies)
        return zip(details["names"], genes, strict=True)

    def _lines(self, family: np.void, name: bytes, genes: list[str]) -> bytes:
        """Adds their records."""
        lines, records = [name + gene.encode() for gene in genes], np.repeat(family, len(genes))
        bounds = self._sizes[family["source"]] + offsets([*map(len, lines)])
        records["begin"], records["end"], records["dialect"] = bounds[:-1] + len(name), bounds[1:], 0
        records["name_before"] = records["name_size"] = len(name)
        self._sizes[family["source"]] = bounds[-1]
        self.records.extend(records)
        return b"".join(lines)
