"""Deciding which trees make the set, and whether they are rooted, from the index alone."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from consensus.catalogue.schema import Options, wants_heights
from consensus.errors import InputError, counted, describe_inputs
from consensus.reading.files._scan import Kind
from consensus.reading.files.index import RECORD, Index, Texts
from consensus.reading.files.long_array import LongArray
from consensus.trees.arrays import Array

FOR_HEIGHTS = "heights need a root"
NO_MARKS = "no tree is marked [&R]"


def selected(index: Index, burnin: float, notes: list[str]) -> LongArray:
    """The trees after the burn-in that have a weight."""
    if not burnin and 0 not in index.weights:
        return index.records
    return _with_weight(_after_burnin(index, burnin, notes), index.weights, describe_inputs(index.descriptions), notes)


def rooting(texts: Texts, records: LongArray, options: Options) -> tuple[bool, str]:
    """Whether the set is rooted, and why."""
    if options["copies"] == "paralogs":
        if options["rooting"] == "rooted" or wants_heights(options):
            raise InputError(
                f"{texts.sources[0].name}: copies 'paralogs' roots each family anew, so its genes have no root or "
                "heights of their own; leave rooting and heights out, and root the result with root_on"
            )
        return False, "gene families are rooted anew to be cut"
    if options["species_tree"]:
        return False, "quartets have no root"
    if options["rooting"] != "auto":
        return options["rooting"] == "rooted", "the rooting option says so"
    marks = kinds(records)
    if marks == {Kind.ROOTED}:
        return True, "every tree is marked [&R]"
    if wants_heights(options):
        if Kind.UNROOTED not in marks:
            return True, FOR_HEIGHTS
        odd = next(record for batch in records.batches() for record in batch[batch["kind"] == Kind.UNROOTED])
        raise InputError(
            f"{texts.place(odd)}: heights need a root, but the tree is marked [&U]; use lengths 'mean' or 'median', "
            "or set rooting to 'rooted' if the trees' roots are real"
        )
    if Kind.ROOTED in marks:
        marked = records.between(0, 1)["kind"][0] == Kind.ROOTED
        odd = next(record for batch in records.batches() for record in batch[(batch["kind"] == Kind.ROOTED) != marked])
        raise InputError(
            f"{texts.place(odd)}: mixed rooting marks: the tree is {'not ' if marked else ''}marked [&R], unlike "
            "those before it; set rooting to 'rooted' or 'unrooted'"
        )
    return False, "the trees are marked [&U]" if Kind.UNMARKED not in marks else NO_MARKS


def burnt(index: Index, burnin: float) -> Iterator[Array]:
    """The trees that the burn-in removes."""
    return chain.from_iterable(index.records.batches(first, kept) for first, kept, _ in _ranges(index, burnin))


def _ranges(index: Index, burnin: float) -> Iterator[tuple[int, int, int]]:
    """For each file, where its trees begin, where those after the burn-in begin, and where they end."""
    read = 0
    for source in index.descriptions:
        trees = source["trees"]
        skip = int(burnin if burnin >= 1 else Fraction(str(burnin)) * trees)
        if skip >= trees:
            raise InputError(
                f"{source['path']}: a burn-in of {skip:,} leaves none of its {counted(trees, 'tree')}; "
                "burnin counts trees per file, not generations, or is a share such as 0.25"
            )
        yield read, read + skip, read + trees
        read += trees


def _after_burnin(index: Index, burnin: float, notes: list[str]) -> Iterator[Array]:
    ranges = list(_ranges(index, burnin))
    if burnin:
        removed = sum(kept - first for first, kept, _ in ranges)
        notes.append(f"Burn-in removed {removed:,} of {counted(len(index.records), 'tree')}.")
    return chain.from_iterable(index.records.batches(kept, end) for _, kept, end in ranges)


def _with_weight(batches: Iterable[Array], weights: list[Fraction], where: str, notes: list[str]) -> LongArray:
    is_zero = np.array([weight == 0 for weight in weights])
    kept, left_out = LongArray(RECORD), 0
    for batch in batches:
        weightless = is_zero[batch["weight"]]
        left_out += int(weightless.sum())
        kept.extend(batch[~weightless] if weightless.any() else batch)
    if not kept:
        raise InputError(f"{where}: every tree has the weight 0; set tree_weights to false to count them alike")
    if left_out:
        notes.append(f"Left out {counted(left_out, 'tree')} of weight 0.")
    return kept


def kinds(records: LongArray) -> set[int]:
    return {kind for batch in records.batches() for kind in np.flatnonzero(np.bincount(batch["kind"])).tolist()}
