"""Deciding which trees and taxa make the set, and cutting it into chunks.

Only the first tree is parsed here, unless ``drop`` or ``prune`` needs every tree's taxa.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from consensus.errors import InputError, counted, listed
from consensus.options import READING, Options
from consensus.reading._scan import Kind
from consensus.reading.index import RECORD, Index, Texts
from consensus.reading.long_array import LongArray
from consensus.reading.names import Taxa, in_name_order
from consensus.reading.parse import Reader
from consensus.reading.tree_weights import scaled
from consensus.trees.arrays import Array
from consensus.trees.evidence import SetInfo

# From a set's numbers of trees, leaves and bytes to its number of chunks.
ChunkRule = Callable[[int, int, int], int]
CENSUS_BYTES = 1 << 23
UNEQUAL_TAXA = (
    "Correct the names, or set missing_taxa: 'drop' keeps only the complete trees, 'prune' keeps only the shared "
    "taxa, and 'keep' scores a reference tree against the trees as they are (phylo-consensus support)"
)


@dataclass(frozen=True)
class Plan:
    info: SetInfo
    texts: Texts
    taxa_from: str

    def reader(self, reads: Iterable[str] = ()) -> Reader:
        info = self.info
        return Reader(
            self.texts,
            Taxa(info.taxa, info.pruned),
            info.rooted,
            complete=info.complete,
            min_support=info.reading["min_support"],
            min_length=info.reading["min_length"],
            others=self.taxa_from,
            advice=UNEQUAL_TAXA if info.complete else "Correct the name, or use a reference that has every taxon",
            reads=frozenset(reads),
        )


@dataclass(frozen=True)
class Chunks:
    whole: LongArray
    bounds: list[int]
    scaled_weights: Array  # by weight number

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def records(self, i: int) -> Array:
        records = self.whole.between(self.bounds[i], self.bounds[i + 1])
        records["weight"] = self.scaled_weights[records["weight"]]
        return records


def split(index: Index, options: Options, rule: ChunkRule, reference: Index | None = None) -> tuple[Plan, Chunks]:
    """The plan and the chunks. With missing_taxa 'keep', the reference gives the taxa."""
    texts, where = index.texts, describe_inputs(index.descriptions)
    notes: list[str] = []
    warnings: list[str] = []
    records = _with_weight(_after_burnin(index, options["burnin"], notes), index.weights, where, notes)
    rooted, reason = _rooting(texts, records, options["rooting"])
    pruned: list[str] = []
    first = records.between(0, 1)
    taxa_from = f"tree {first['number'][0]}"
    if len(texts.sources) > 1:
        taxa_from += f" of {texts.sources[first['source'][0]].name}"
    if options["missing_taxa"] == "keep":
        assert reference is not None
        taxa = _census(reference.texts, reference.records.batches(0, 1))[0]
        taxa_from = f"the reference {reference.texts.sources[0].name}"
    elif options["missing_taxa"] == "drop":
        taxa, records = _complete_trees(texts, records, where, notes)
    elif options["missing_taxa"] == "prune":
        taxa, pruned = _shared_taxa(texts, records, 3 if rooted else 4, where, notes)
    else:
        taxa = _census(texts, [first])[0]
    if len(taxa) < 2:
        place = texts.place(records.between(0, 1)[0])
        raise InputError(f"{place}: the tree has only the taxon {taxa[0]!r}; are its commas missing?")
    if all(name.isdigit() for name in taxa) and any(item["format"] in ("NEXUS", "TNT") for item in index.descriptions):
        notes.append("The taxa are numbers: no table in the file gives them names.")
    weights, total, scale = _scale_weights(records, index.weights, notes, warnings)
    chunks = Chunks(records, _bounds(records, options["chunk_size"], rule, len(taxa)), weights)
    info = SetInfo(
        taxa=in_name_order(taxa),
        rooted=rooted,
        rooting_reason=reason,
        unmarked=options["rooting"] == "auto" and _kinds(records) == {Kind.UNMARKED},
        trees=len(records),
        total=total,
        scale=scale,
        chunks=len(chunks),
        inputs=index.descriptions,
        pruned=pruned,
        reading={name: options[name] for name in READING},
        notes=notes,
        warnings=warnings,
    )
    return Plan(info, texts, taxa_from), chunks


def describe_inputs(inputs: list[dict[str, Any]]) -> str:
    """The set's files in a few words, for the start of a message."""
    return inputs[0]["path"] + (f" and {counted(len(inputs) - 1, 'other file')}" if len(inputs) > 1 else "")


def _after_burnin(index: Index, burnin: float, notes: list[str]) -> Iterator[Array]:
    kept, read, removed = [], 0, 0
    for source in index.descriptions:
        trees = source["trees"]
        skip = int(burnin if burnin >= 1 else Fraction(str(burnin)) * trees)
        if skip >= trees:
            raise InputError(
                f"{source['path']}: a burn-in of {skip:,} leaves none of its {counted(trees, 'tree')}; "
                "burnin counts trees per file, not generations, or is a share such as 0.25"
            )
        kept.append(index.records.batches(read + skip, read + trees))
        read, removed = read + trees, removed + skip
    if burnin:
        notes.append(f"Burn-in removed {removed:,} of {counted(read, 'tree')}.")
    return chain.from_iterable(kept)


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


def _kinds(records: LongArray) -> set[int]:
    return {kind for batch in records.batches() for kind in np.flatnonzero(np.bincount(batch["kind"])).tolist()}


def _rooting(texts: Texts, records: LongArray, option: str) -> tuple[bool, str]:
    if option != "auto":
        return option == "rooted", "the rooting option says so"
    kinds = _kinds(records)
    if kinds == {Kind.ROOTED}:
        return True, "every tree is marked [&R]"
    if Kind.ROOTED in kinds:
        marked = records.between(0, 1)["kind"][0] == Kind.ROOTED
        odd = next(record for batch in records.batches() for record in batch[(batch["kind"] == Kind.ROOTED) != marked])
        raise InputError(
            f"{texts.place(odd)}: mixed rooting marks: the tree is {'not ' if marked else ''}marked [&R], unlike "
            "those before it; set rooting to 'rooted' or 'unrooted'"
        )
    return False, "the trees are marked [&U]" if kinds == {Kind.UNROOTED} else "no tree is marked [&R]"


def _census(texts: Texts, batches: Iterable[Array]) -> tuple[list[str], Array, LongArray]:
    """All names in these trees, the number of trees with each, and each tree's number of taxa."""
    reader = Reader(texts, Taxa(), open_ended=True)
    holders, sizes = np.zeros(0, np.int64), LongArray(np.int64)
    for batch in batches:
        portion = np.cumsum(batch["end"] - batch["begin"]) // CENSUS_BYTES
        for part in np.split(batch, np.flatnonzero(np.diff(portion)) + 1):
            trees = reader.read(part).trees
            counts = np.bincount(trees.leaves, minlength=len(reader.taxa.names))
            counts[: len(holders)] += holders
            holders = counts
            sizes.extend(np.diff(trees.leaf_offset))
    return reader.taxa.names, holders, sizes


def _complete_trees(texts: Texts, records: LongArray, where: str, notes: list[str]) -> tuple[list[str], LongArray]:
    taxa, holders, sizes = _census(texts, records.batches())
    complete = LongArray(RECORD)
    named: list[Any] = []
    for batch, size in zip(records.batches(), sizes.batches(), strict=True):
        complete.extend(batch[size == len(taxa)])
        named.extend(batch[size < len(taxa)][: 10 - len(named)])
    if not complete:
        fullest = max(size.max() for size in sizes.batches())
        raise InputError(
            f"{where}: missing_taxa 'drop' leaves no tree: none of the {len(records):,} has all {len(taxa):,} taxa "
            f"(the fullest has {fullest:,}, and the rarest taxon is {taxa[holders.argmin()]!r}). Try 'prune', or "
            "score a reference tree with missing_taxa 'keep' (phylo-consensus support)"
        )
    if dropped := len(records) - len(complete):
        shown = ", ".join(
            f"{record['number']}" + (f" of {texts.sources[record['source']].name}" if len(texts.sources) > 1 else "")
            for record in named
        )
        more = f" and {dropped - len(named):,} more" if dropped > len(named) else ""
        notes.append(f"Dropped {dropped:,} of {len(records):,} trees for missing taxa: tree {shown}{more}.")
    return taxa, complete


def _shared_taxa(
    texts: Texts, records: LongArray, fewest: int, where: str, notes: list[str]
) -> tuple[list[str], list[str]]:
    names, holders, _ = _census(texts, records.batches())
    shared = [name for name, count in zip(names, holders, strict=True) if count == len(records)]
    pruned = in_name_order(set(names) - set(shared))
    if pruned and len(shared) < fewest:
        raise InputError(
            f"{where}: missing_taxa 'prune' leaves {len(shared)} of {len(names):,} taxa, too few for any clade. "
            "Try 'drop', or score a reference tree with missing_taxa 'keep' (phylo-consensus support)"
        )
    if pruned:
        notes.append(f"Pruned {len(pruned):,} of {len(names):,} taxa that some trees lack: {listed(pruned)}.")
    return shared, pruned


def _scale_weights(
    records: LongArray, weights: list[Fraction], notes: list[str], warnings: list[str]
) -> tuple[Array, int, float]:
    """The scaled weight for each weight number, the trees' total of them, and the scale."""
    counts = np.zeros(len(weights), np.int64)
    for batch in records.batches():
        counts += np.bincount(batch["weight"], minlength=len(weights))
    uses = counts.tolist()
    integers, scale, exact = scaled(weights, uses)
    total = sum(integer * use for integer, use in zip(integers, uses, strict=True))
    if any(use and weight != 1 for weight, use in zip(weights, uses, strict=True)):
        notes.append(f"Counts are sums of [&W] tree weights, which total {total / scale:.10g}.")
    if not exact:
        warnings.append("The tree weights need more than 61 bits and were rounded, so an exact tie may be missed.")
    return np.array(integers, np.int64), total, scale


def _bounds(records: LongArray, chunk_size: int | str, rule: ChunkRule, taxa: int) -> list[int]:
    """Where each chunk begins, and where the last one ends."""
    trees = len(records)
    if not isinstance(chunk_size, str):
        return [*range(0, trees, chunk_size), trees]
    size = sum(int((batch["end"] - batch["begin"]).sum()) for batch in records.batches())
    count = min(rule(trees, trees * taxa, size), trees)
    return [i * trees // count for i in range(count + 1)]
