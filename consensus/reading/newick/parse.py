"""Parsing indexed trees onto taxa."""

import heapq
import threading
from collections.abc import Callable, Iterator
from dataclasses import field, replace
from functools import cached_property
from typing import Any

import numpy as np

from consensus.errors import InputError
from consensus.reading.checks import faults
from consensus.reading.checks.decimal_commas import has_decimal_commas
from consensus.reading.files._scan import Kind
from consensus.reading.files.index import Texts
from consensus.reading.files.sources import Source
from consensus.reading.newick._forest import BadTree, ForestReader
from consensus.reading.newick._newick import Fault, Limit
from consensus.reading.newick.details import Gathered
from consensus.reading.taxa.names import Taxa
from consensus.reading.taxa.naming import Naming, Rename
from consensus.trees.arrays import Array, Forest
from consensus.trees.records import record

NAMES_SHOWN = 10


@record
class Parsed:
    trees: Forest
    leaf_length: Array | None
    length: Array | None
    tallies: list[dict[str, Any]]  # plain JSON, for `hints`
    details: dict[str, Any]  # what `Reader.reads` asks for


@record
class Reader:
    """How to parse: onto which taxa, and with which changes to each tree."""

    texts: Texts
    taxa: Taxa
    rooted: bool = True
    open_ended: bool = False  # new names become new taxa
    complete: bool = True
    min_support: float | None = None
    support_field: int | str | None = None
    min_length: float | None = None
    rename: Rename | None = None
    repeats: bool = False  # even without `rename`, several leaves may have one name
    keeps_copies: bool = False  # the leaves of one taxon all stay, rather than being merged
    keeps_root: bool = False  # for a reference: an unrooted tree stays as it is written
    ages: bool = False  # lengths are divided by the tree's clock rate, if it has one
    roots_utrees: bool = False  # a UTREE is taken as rooted, and so needs a root of two children
    seen_before: Callable[[str], bool] | None = None  # see `Naming`
    strict: bool = False  # a taxon whose leaves form no clade is an error, rather than missing
    others: str = "the set"  # where the taxa come from, for messages
    advice: Callable[[], str] = str  # for a tree with other taxa
    reads: frozenset[str] = frozenset()  # see `details`
    dropped: set[str] = field(default_factory=set, init=False)  # see `Naming`
    _per_thread: threading.local = field(default_factory=threading.local, init=False)

    def read(self, records: Array, check: Callable[[Source, bytes], None] | None = None) -> Parsed:
        """Parse these trees. ``check`` sees each stretch of text first."""
        forests: list[Forest] = []
        lengths, tallies, details, copies = [], [], Gathered(self.reads), {}
        for run, block, base in stretches(self.texts, records):
            source = int(run["source"][0])
            if check:
                check(self.texts.sources[source], block)
            arrays, length, tally, more = self._read_stretch(run, block, base)
            if "copies" in self.reads and (tally["merged"] or tally["scattered"]):
                copies[len(forests)] = Forest(*self._of_copies._read_stretch(run, block, base)[0])
            forests.append(Forest(*arrays))
            lengths.append(length)
            # One more than is shown tells that there are others.
            tallies.append(tally | {"source": source, "dropped": heapq.nsmallest(NAMES_SHOWN + 1, [*self.dropped])})
            details.add(more, tally, self.texts.sources[source], run, block)
        trees, both = Forest.join(forests), _joined_lengths(forests, lengths)
        found = details.of(trees, *both)
        if copies:
            found["copies"] = Forest.join([copies.get(i, forest) for i, forest in enumerate(forests)])
        return Parsed(trees, *both, tallies, found)

    def _read_stretch(self, run: Array, block: bytes, base: int) -> Any:
        naming, kernel = self._kept_kernel(int(run["dialect"][0]))
        rates = np.where(run["rate"] > 0, run["rate"], 1) if self.ages else None
        must_fork = run["kind"] == Kind.UTREE if self.roots_utrees else None
        try:
            return kernel.read(block, run["begin"] - base, run["end"] - base, rates, must_fork)
        except BadTree as error:
            tree, fault, offset = error.args
            begin, end = int(run["begin"][tree]) - base, int(run["end"][tree]) - base
            cause = self._cause(naming, kernel, fault, block[begin:end]) or faults.syntax(fault, block, offset)
            offset = min(offset, begin + len(block[begin:end].rstrip()))  # not beyond a cut-off tree's last line
            raise InputError(f"{self.texts.place(run[tree], base + offset)}: {cause}") from None

    @cached_property
    def _of_copies(self) -> "Reader":
        return replace(self, keeps_copies=True, complete=False, reads=frozenset())

    @property
    def _merge(self) -> str | None:
        """What becomes of several leaves of one taxon; see `Leaves`."""
        if self.keeps_copies:
            return "never"
        return ("clades" if self.rooted else "splits") if self.rename or self.repeats else None

    def _kept_kernel(self, dialect: int) -> tuple[Naming, ForestReader]:
        """Each thread keeps its last kernel, which knows the labels that it has seen."""
        kept = self._per_thread
        if getattr(kept, "dialect", None) != dialect:
            naming = Naming(
                self.texts.dialects[dialect],
                self.taxa,
                self.open_ended,
                self.rename,
                self.dropped,
                self.seen_before,
                self.keeps_root,
            )
            kept.dialect, kept.naming, kept.kernel = dialect, naming, self._kernel(naming)
        return kept.naming, kept.kernel

    def _kernel(self, naming: Naming) -> ForestReader:
        taxa, cutter = Limit.MAX_TAXA if self.open_ended else len(self.taxa.names), None
        if self.rename:
            from consensus.reading.taxa.shapes import cutter_for

            cutter = cutter_for(naming, taxa)
        return ForestReader(
            naming,
            taxa,
            cutter=cutter,
            complete=self.complete and not self.open_ended,
            rooted=self.rooted or self.keeps_root,
            blanks_separate=naming.dialect.blanks_separate,
            min_support=self.min_support,
            support_field=self.support_field,
            min_length=self.min_length,
            merge=self._merge,
            strict=self.strict,
            cuts=self.taxa.prunes or bool(self._merge),
            reads=self.reads,
        )

    def _cause(self, naming: Naming, kernel: ForestReader, fault: int, text: bytes) -> str | None:
        """None if the fault speaks for itself."""
        if fault in (Fault.NONE, Fault.SCATTERED, Fault.UNBALANCED) and has_decimal_commas(text):
            return faults.DECIMAL_COMMAS
        if fault == Fault.SCATTERED:
            return faults.scattered(naming, kernel.labels(text)[0], kernel.scattered_taxon, self.keeps_root)
        if fault == Fault.NONE:
            return faults.wrong_taxa(
                naming, *kernel.labels(text), self.complete, bool(self._merge), self.others, self.advice
            )
        return None


def stretches(texts: Texts, records: Array) -> Iterator[tuple[Array, bytes, int]]:
    """Runs of records with one source and dialect, each with its text and that text's offset."""
    changes = (np.diff(records["source"]) != 0) | (np.diff(records["dialect"]) != 0)
    changes |= records["begin"][1:] - records["end"][:-1] > 1 << 16  # dropped trees are not loaded
    for run in np.split(records, np.flatnonzero(changes) + 1):
        base = int(run["begin"][0])
        yield run, texts.sources[run["source"][0]].read(base, int(run["end"][-1])), base


def _joined_lengths(
    forests: list[Forest], lengths: list[tuple[Array, Array] | None]
) -> tuple[Array | None, Array | None]:
    """Per leaf and per cluster."""
    if len(lengths) == 1 or not any(lengths):
        return lengths[0] or (None, None)
    filled = [
        pair or (np.full(len(forest.leaves), np.nan), np.full(len(forest.start), np.nan))
        for forest, pair in zip(forests, lengths, strict=True)
    ]
    return np.concatenate([pair[0] for pair in filled]), np.concatenate([pair[1] for pair in filled])
