"""Parsing indexed trees, and saying what is wrong with one that fails."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from consensus.errors import InputError, did_you_mean, listed
from consensus.reading._forest import BadTree, ForestReader, Unused
from consensus.reading._newick import Fault, Limit
from consensus.reading.details import Gathered
from consensus.reading.index import Texts
from consensus.reading.names import BadName, Dialect, Taxa
from consensus.reading.sources import Source
from consensus.trees.arrays import Array, Forest

CAUSES = {
    Fault.NO_TREE: "a tree must start with '(', but here is {near}; remove the text that is no tree",
    Fault.CUT_OFF: "the tree is cut off before its brackets close; if its run was stopped, delete the unfinished tree",
    Fault.GLUED: "two trees seem glued together at {near}; add the missing ';' or ',', or delete the unfinished tree",
    Fault.UNBALANCED: "the tree goes on after its outermost bracket has closed, at {near}; balance the brackets",
    Fault.UNEXPECTED: "unexpected text at {near}; add a missing ',' or ';', or put the name in single quotes",
    Fault.EMPTY_NAME: "a leaf has no name at {near}; name it, or remove the stray ','",
    Fault.BAD_LENGTH: "the branch length at {near} is not a finite number; if the ':' is part of a name, quote it",
    Fault.OPEN_COMMENT: "the comment at {near} never closes; add its ']', or delete the tree if it is cut off",
    Fault.OPEN_QUOTE: "the quote at {near} never closes; close it, or delete the tree if it is cut off",
    Fault.LONG_LABEL: f"the label at {{near}} is over the limit of {Limit.MAX_LABEL:,} bytes; is a quote unclosed?",
    Fault.MANY_TAXA: f"the tree has more than the limit of {Limit.MAX_TAXA:,} taxa",
    Fault.MANY_BRACKETS: f"the tree has more than the limit of {Limit.MAX_BRACKETS:,} nested or adjacent brackets",
    Fault.NO_MEMORY: "there is not enough memory for the tree's names",
}


@dataclass(frozen=True)
class Parsed:
    trees: Forest
    leaf_length: Array | None
    length: Array | None
    tallies: list[dict[str, float]]
    details: dict[str, Any]  # what `Reader.reads` asks for


@dataclass(frozen=True)
class Reader:
    """How to parse: onto which taxa, and with which changes to each tree."""

    texts: Texts
    taxa: Taxa
    rooted: bool = True
    open_ended: bool = False  # new names become new taxa
    complete: bool = True
    min_support: float | None = None
    min_length: float | None = None
    others: str = "the set"  # where the taxa come from, for messages
    advice: str = ""
    reads: frozenset[str] = frozenset()  # see `details`
    _per_thread: threading.local = field(default_factory=threading.local)

    def read(self, records: Array, check: Callable[[Source, bytes], None] | None = None) -> Parsed:
        """Parse these trees. ``check`` sees each stretch of text first."""
        parts, details = [], Gathered(self.reads)
        for run, block, base in stretches(self.texts, records):
            if check:
                check(self.texts.sources[run["source"][0]], block)
            kernel = self._kept_kernel(int(run["dialect"][0]))
            try:
                arrays, lengths, tallies, more = kernel.read(block, run["begin"] - base, run["end"] - base)
            except BadTree as error:
                tree, fault, offset = error.args
                record = run[tree]
                text = block[record["begin"] - base : record["end"] - base]
                cause = _syntax(fault, block, offset) if fault else self._wrong_taxa(record, text)
                raise InputError(f"{self.texts.place(record, base + offset)}: {cause}") from None
            details.add(more, self.texts.sources[run["source"][0]], run, block)
            parts.append((arrays, lengths, tallies | {"source": int(run["source"][0])}))
        forests = [Forest(*arrays) for arrays, _, _ in parts]
        leaf_length = length = None
        if any(lengths for _, lengths, _ in parts):
            filled = [
                lengths or (np.full(len(forest.leaves), np.nan), np.full(len(forest.start), np.nan))
                for forest, (_, lengths, _) in zip(forests, parts, strict=True)
            ]
            leaf_length, length = filled[0] if len(filled) == 1 else map(np.concatenate, zip(*filled, strict=True))
        trees = Forest.join(forests)
        return Parsed(
            trees, leaf_length, length, [tallies for _, _, tallies in parts], details.of(trees, leaf_length, length)
        )

    def _kept_kernel(self, dialect: int) -> ForestReader:
        """Each thread keeps its last kernel, which knows the labels that it has seen."""
        kept = self._per_thread
        if getattr(kept, "dialect", None) != dialect:
            kept.dialect, kept.kernel = dialect, self._kernel(self.texts.dialects[dialect])
        return kept.kernel

    def _kernel(self, dialect: Dialect) -> ForestReader:
        number = self.taxa.add if self.open_ended else self.taxa.numbers

        def resolve(labels: list[bytes]) -> list[int]:
            try:
                return number(dialect.names(labels))
            except BadName:
                return [Unused.UNKNOWN] * len(labels)  # _wrong_taxa gives the reason

        return ForestReader(
            resolve,
            Limit.MAX_TAXA if self.open_ended else len(self.taxa.names),
            self.complete and not self.open_ended,
            self.rooted,
            dialect.blanks_separate,
            -math.inf if self.min_support is None else self.min_support,
            -math.inf if self.min_length is None else self.min_length,
            depths="depths" in self.reads,
            spans="comments" in self.reads,
        )

    def _wrong_taxa(self, record: Any, text: bytes) -> str:
        dialect = self.texts.dialects[record["dialect"]]
        try:
            names = dialect.names(self._kernel(dialect).labels(text))
        except BadName as error:
            return str(error)
        numbers = self.taxa.numbers(names)
        repeated = [self.taxa.names[number] for number, times in Counter(numbers).items() if number >= 0 and times > 1]
        if repeated:
            return f"the tree has {listed(repeated)} more than once; give each leaf a name of its own"
        if self.open_ended:
            return f"the set has more than the limit of {Limit.MAX_TAXA:,} taxa"
        extra = [name for name, number in zip(names, numbers, strict=True) if number == Unused.UNKNOWN]
        missing = [self.taxa.names[number] for number in sorted(set(range(len(self.taxa.names))) - set(numbers))]
        clauses = []
        if extra:
            hinted = ", ".join(f"{name!r}{did_you_mean(name, missing[:5000], 0.7)}" for name in extra[:10])
            more = f" and {len(extra) - 10:,} more" if len(extra) > 10 else ""
            clauses.append(f"has {hinted}{more}, which {self.others} lacks")
        if missing and self.complete:
            clauses.append(f"lacks {listed(missing)}, which {self.others} has")
        return f"the tree {', and '.join(clauses)}. {self.advice}"


def stretches(texts: Texts, records: Array) -> Iterator[tuple[Array, bytes, int]]:
    """Runs of records with one source and dialect, each with its text and that text's offset."""
    changes = (np.diff(records["source"]) != 0) | (np.diff(records["dialect"]) != 0)
    changes |= records["begin"][1:] - records["end"][:-1] > 1 << 16  # dropped trees are not loaded
    for run in np.split(records, np.flatnonzero(changes) + 1):
        base = int(run["begin"][0])
        yield run, texts.sources[run["source"][0]].read(base, int(run["end"][-1])), base


def _syntax(fault: int, block: bytes, offset: int) -> str:
    near = block[offset : offset + 24].splitlines() or [b""]
    return CAUSES[Fault(fault)].format(near=repr(near[0].decode(errors="replace")))
