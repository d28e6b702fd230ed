"""Deciding which trees and taxa make the set, and cutting it into chunks.

Only the first tree is parsed here, unless ``drop`` or ``prune`` needs every tree's taxa.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from consensus.errors import InputError, counted, listed
from consensus.options import READING, Options
from consensus.reading._scan import Kind
from consensus.reading.index import Index, Texts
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

    def reader(self) -> Reader:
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
        )


def split(index: Index, options: Options, rule: ChunkRule, reference: Index | None = None) -> tuple[Plan, list[Array]]:
    """The plan and each chunk's records. With missing_taxa 'keep', the reference gives the taxa."""
    texts, where = index.texts, describe_inputs(index.descriptions)
    notes: list[str] = []
    warnings: list[str] = []
    records = _after_burnin(index, options["burnin"], notes)
    weightless = np.array([weight == 0 for weight in index.weights])[records["weight"]]
    if weightless.all():
        raise InputError(f"{where}: every tree has the weight 0; set tree_weights to false to count them alike")
    if weightless.any():
        notes.append(f"Left out {counted(int(weightless.sum()), 'tree')} of weight 0.")
        records = records[~weightless]
    rooted, reason = _rooting(texts, records, options["rooting"])
    pruned: list[str] = []
    taxa_from = f"tree {records['number'][0]}"
    if len(texts.sources) > 1:
        taxa_from += f" of {texts.sources[records['source'][0]].name}"
    if options["missing_taxa"] == "keep":
        assert reference is not None
        taxa = _census(reference.texts, reference.records[0][:1])[0]
        taxa_from = f"the reference {reference.texts.sources[0].name}"
    elif options["missing_taxa"] == "drop":
        taxa, records = _complete_trees(texts, records, where, notes)
    elif options["missing_taxa"] == "prune":
        taxa, pruned = _shared_taxa(texts, records, 3 if rooted else 4, where, notes)
    else:
        taxa = _census(texts, records[:1])[0]
    if len(taxa) < 2:
        raise InputError(f"{texts.place(records[0])}: the tree has only the taxon {taxa[0]!r}; are its commas missing?")
    if all(name.isdigit() for name in taxa) and any(item["format"] in ("NEXUS", "TNT") for item in index.descriptions):
        notes.append("The taxa are numbers: no table in the file gives them names.")
    scale = _scale_weights(records, index.weights, notes, warnings)
    if options["chunk_size"] == "auto":
        size = int((records["end"] - records["begin"]).sum())
        chunks = np.array_split(records, min(rule(len(records), len(records) * len(taxa), size), len(records)))
    else:
        chunks = np.split(records, range(options["chunk_size"], len(records), options["chunk_size"]))
    info = SetInfo(
        taxa=in_name_order(taxa),
        rooted=rooted,
        rooting_reason=reason,
        unmarked=options["rooting"] == "auto" and bool((records["kind"] == Kind.UNMARKED).all()),
        trees=len(records),
        total=int(records["weight"].sum()),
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


def _after_burnin(index: Index, burnin: float, notes: list[str]) -> Array:
    kept = []
    for source, records in zip(index.texts.sources, index.records, strict=True):
        skip = int(burnin if burnin >= 1 else Fraction(str(burnin)) * len(records))
        if skip >= len(records):
            raise InputError(
                f"{source.name}: a burn-in of {skip:,} leaves none of its {counted(len(records), 'tree')}; "
                "burnin counts trees per file, not generations, or is a share such as 0.25"
            )
        kept.append(records[skip:])
    if burnin:
        read = sum(map(len, index.records))
        notes.append(f"Burn-in removed {read - sum(map(len, kept)):,} of {counted(read, 'tree')}.")
    return np.concatenate(kept)


def _rooting(texts: Texts, records: Array, option: str) -> tuple[bool, str]:
    if option != "auto":
        return option == "rooted", "the rooting option says so"
    marked = records["kind"] == Kind.ROOTED
    if marked.all():
        return True, "every tree is marked [&R]"
    if marked.any():
        odd = records[np.argmax(marked != marked[0])]
        raise InputError(
            f"{texts.place(odd)}: mixed rooting marks: the tree is {'not ' if marked[0] else ''}marked [&R], unlike "
            "those before it; set rooting to 'rooted' or 'unrooted'"
        )
    return False, "the trees are marked [&U]" if (records["kind"] == Kind.UNROOTED).all() else "no tree is marked [&R]"


def _census(texts: Texts, records: Array) -> tuple[list[str], Array, Array]:
    """All names in these trees, the number of trees with each, and each tree's number of taxa."""
    reader = Reader(texts, Taxa(), open_ended=True)
    holders, sizes = np.zeros(0, np.int64), []
    batch = np.cumsum(records["end"] - records["begin"]) // CENSUS_BYTES
    for part in np.split(records, np.flatnonzero(np.diff(batch)) + 1):
        trees = reader.read(part).trees
        counts = np.bincount(trees.leaves, minlength=len(reader.taxa.names))
        counts[: len(holders)] += holders
        holders = counts
        sizes.append(np.diff(trees.leaf_offset))
    return reader.taxa.names, holders, np.concatenate(sizes)


def _complete_trees(texts: Texts, records: Array, where: str, notes: list[str]) -> tuple[list[str], Array]:
    taxa, holders, sizes = _census(texts, records)
    complete = sizes == len(taxa)
    if not complete.any():
        raise InputError(
            f"{where}: missing_taxa 'drop' leaves no tree: none of the {len(records):,} has all {len(taxa):,} taxa "
            f"(the fullest has {sizes.max():,}, and the rarest taxon is {taxa[holders.argmin()]!r}). Try 'prune', or "
            "score a reference tree with missing_taxa 'keep' (phylo-consensus support)"
        )
    if not complete.all():
        dropped = records[~complete]
        shown = ", ".join(
            f"{record['number']}" + (f" of {texts.sources[record['source']].name}" if len(texts.sources) > 1 else "")
            for record in dropped[:10]
        )
        more = f" and {len(dropped) - 10:,} more" if len(dropped) > 10 else ""
        notes.append(f"Dropped {len(dropped):,} of {len(records):,} trees for missing taxa: tree {shown}{more}.")
    return taxa, records[complete]


def _shared_taxa(
    texts: Texts, records: Array, fewest: int, where: str, notes: list[str]
) -> tuple[list[str], list[str]]:
    names, holders, _ = _census(texts, records)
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


def _scale_weights(records: Array, weights: list[Fraction], notes: list[str], warnings: list[str]) -> float:
    """Replace each record's weight number by its scaled weight, and return the scale."""
    uses = np.bincount(records["weight"], minlength=len(weights)).tolist()
    integers, scale, exact = scaled(weights, uses)
    records["weight"] = np.array(integers, np.int64)[records["weight"]]
    if any(use and weight != 1 for weight, use in zip(weights, uses, strict=True)):
        notes.append(f"Counts are sums of [&W] tree weights, which total {records['weight'].sum() / scale:.10g}.")
    if not exact:
        warnings.append("The tree weights need more than 61 bits and were rounded, so an exact tie may be missed.")
    return scale
