"""Planning how a set is read, and cutting it into chunks."""

import functools
import threading
from collections.abc import Callable, Iterable
from dataclasses import field, replace

import numpy as np

from consensus.catalogue.schema import READING, Options
from consensus.errors import describe_inputs
from consensus.reading.checks.clock_rates import clock_warnings
from consensus.reading.checks.cut_off import cut_off_warnings
from consensus.reading.checks.runs import burnin_warnings
from consensus.reading.checks.time_trees import moves_tips
from consensus.reading.files._scan import Kind
from consensus.reading.files.index import Index, Texts
from consensus.reading.files.long_array import LongArray
from consensus.reading.files.sources import Spool
from consensus.reading.files.tree_weights import scaled
from consensus.reading.newick.parse import Reader
from consensus.reading.selection import FOR_HEIGHTS, NO_MARKS, burnt, kinds, rooting, selected
from consensus.reading.taxa.census import leaf_finder
from consensus.reading.taxa.names import Taxa, in_name_order
from consensus.reading.taxa.renaming import Renaming
from consensus.reading.taxa.taxon_set import TaxonSet, unequal_advice
from consensus.trees.arrays import Array
from consensus.trees.evidence import SetInfo
from consensus.trees.records import record

__all__ = ["Chunks", "Plan", "describe_inputs", "split"]

# From a set's numbers of trees, leaves and bytes to its number of chunks.
ChunkRule = Callable[[int, int, int], int]


@record
class Plan:
    info: SetInfo
    texts: Texts
    taxa_from: str
    taxon_map: dict[str, str] = field(default_factory=dict)  # so that no job opens that file again
    repeats: bool = False  # several leaves may have one name
    genes: bool = False  # the texts are genes that were cut from families, with taxa for names and plain supports

    def reader(self, reads: Iterable[str] = ()) -> Reader:
        info, reading = self.info, self.info.reading
        renames = (self.taxon_map or reading["taxon_pattern"]) and not self.genes
        reader = Reader(
            self.texts,
            Taxa(info.taxa, info.pruned),
            info.rooted,
            complete=info.complete,
            min_support=reading["min_support"],
            support_field=None if self.genes else reading["support_field"],
            min_length=reading["min_length"],
            rename=Renaming(self.taxon_map, reading["taxon_pattern"]) if renames else None,
            repeats=self.repeats,
            ages=reading["ages"],
            roots_utrees=info.rooting_reason == FOR_HEIGHTS,
            strict=reading["missing_taxa"] == "error",
            others=self.taxa_from,
        )
        once, lock = functools.cache(lambda: self._advice(reader)), threading.Lock()

        def advice() -> str:
            with lock:  # several threads fail at about the same time
                return once()

        return replace(reader, advice=advice, reads=frozenset(reads))

    def _advice(self, reader: Reader) -> str:
        """For a tree with other taxa. A job knows only its own chunk, so this indexes the set again."""
        if not self.info.complete:
            return "Correct the name, use a reference that has every taxon, or set taxon_pattern for names per gene"
        if self.genes:
            return "The genes of families differ in their species; set missing_taxa to 'keep', or set species_tree"
        reading = self.info.reading
        index = Index(self.texts.sources, Spool(str), reading["tree_weights"])  # sources need no spool
        records = selected(index, reading["burnin"], [])
        return unequal_advice(replace(reader, texts=index.texts), records, self.info.pruned)


@record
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
    """The plan and the chunks. With missing_taxa 'keep', a reference gives the taxa."""
    texts, notes = index.texts, list(index.notes)
    records = selected(index, options["burnin"], notes)
    warnings = list(burnin_warnings(index.runs, index.descriptions)) if options["burnin"] else []
    warnings += cut_off_warnings(index.runs, index.descriptions)
    warnings += clock_warnings(texts, records, options)
    rooted, reason = rooting(texts, records, options)
    taxa_from = _taxa_from(texts, records, reference if options["missing_taxa"] == "keep" else None)
    renaming = Renaming.of(options, index)
    if reference:
        reference.taxon_map = index.taxon_map
    reader = Reader(texts, Taxa(), rooted, rename=renaming, repeats=options["species_tree"])
    if options["burnin"]:
        reader = replace(reader, seen_before=leaf_finder(reader, functools.partial(burnt, index, options["burnin"])))
    chosen = TaxonSet(index, reader, records, options, reference, notes)
    warnings += chosen.warnings
    taxa, records = chosen.taxa, chosen.records
    unnamed = any((dialect.nexus or dialect.blanks_separate) and not dialect.translate for dialect in texts.dialects)
    if unnamed and not renaming and all(name.isdigit() for name in taxa):
        notes.append("The taxa are numbers: no table in the file gives them names.")
    weights, total, scale, weighted = _scale_weights(records, index, notes, warnings)
    chunks = Chunks(records, _bounds(records, options["chunk_size"], rule, len(taxa)), weights)
    marks = kinds(records)
    info = SetInfo(
        taxa=in_name_order(taxa),
        rooted=rooted,
        rooting_reason=reason,
        unmarked=Kind.ROOTED not in marks if rooted else reason == NO_MARKS and marks == {Kind.UNMARKED},
        trees=len(records),
        total=total,
        scale=scale,
        chunks=len(chunks),
        inputs=index.descriptions,
        pruned=chosen.pruned,
        reading={name: options[name] for name in READING},
        notes=notes,
        warnings=warnings,
        used=_counts(records, "source", len(index.descriptions)),
        weighted=weighted,
    )
    plan = Plan(
        info, chosen.texts, taxa_from, renaming.table if renaming else {}, reader.repeats, chosen.texts is not texts
    )
    sample = rooted and info.complete and all(runs.mcmc for runs in index.runs)
    if sample and moves_tips(replace(plan.reader(["depths"]), advice=str), records):
        plan = replace(plan, info=replace(info, time_trees=True))
    return plan, chunks


def _taxa_from(texts: Texts, records: LongArray, reference: Index | None) -> str:
    if reference:
        return f"the reference {reference.texts.sources[0].name}"
    first = records.between(0, 1)[0]
    return f"tree {first['number']}" + (f" of {texts.sources[first['source']].name}" if len(texts.sources) > 1 else "")


def _counts(records: LongArray, key: str, values: int) -> list[int]:
    """How many trees have each value of that field."""
    counts = np.zeros(values, np.int64)
    for batch in records.batches():
        counts += np.bincount(batch[key], minlength=values)
    return counts.tolist()


def _scale_weights(
    records: LongArray, index: Index, notes: list[str], warnings: list[str]
) -> tuple[Array, int, float, bool]:
    """The scaled weight for each weight number, the trees' total of them, the scale, and whether any is not 1."""
    weights = index.weights
    uses = _counts(records, "weight", len(weights))
    integers, scale, exact = scaled(weights, uses)
    total = sum(integer * use for integer, use in zip(integers, uses, strict=True))
    if weighted := any(use and weight != 1 for weight, use in zip(weights, uses, strict=True)):
        kind = "the weights after the trees" if any(runs.last_weights for runs in index.runs) else "[&W] tree weights"
        notes.append(f"Counts are sums of {kind}, which total {total / scale:.10g}.")
    if not exact:
        warnings.append("The tree weights need more than 61 bits and were rounded, so an exact tie may be missed.")
    return np.array(integers, np.int64), total, scale, weighted


def _bounds(records: LongArray, chunk_size: int | str, rule: ChunkRule, taxa: int) -> list[int]:
    """Where each chunk begins, and where the last one ends."""
    trees = len(records)
    if not isinstance(chunk_size, str):
        return [*range(0, trees, chunk_size), trees]
    size = sum(int((batch["end"] - batch["begin"]).sum()) for batch in records.batches())
    count = min(rule(trees, trees * taxa, size), trees)
    return [i * trees // count for i in range(count + 1)]
