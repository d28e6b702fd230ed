"""Deciding which taxa make the set: the options exclude, copies and missing_taxa.

Only the first tree is parsed, unless an option or a sampled ancestor needs more.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from consensus.catalogue.limits import MAX_ESTIMATE_TAXA
from consensus.catalogue.schema import Options
from consensus.errors import InputError, counted, describe_inputs, did_you_mean, listed, renaming_hint
from consensus.reading.checks.hints import GUESSED_FIELD
from consensus.reading.files.index import RECORD, Index
from consensus.reading.files.long_array import LongArray
from consensus.reading.files.sources import Spool
from consensus.reading.newick._labels import Unused
from consensus.reading.newick.parse import Reader
from consensus.reading.taxa.census import Census, first_tree
from consensus.reading.taxa.names import Taxa, in_name_order
from consensus.reading.taxa.renaming import Renaming
from consensus.trees.arrays import Array

CHOOSE = "Correct the names, or set missing_taxa"
KEEP = "'keep' takes the trees as they are, and needs no reference: without one, it estimates a species tree"
NO_PARALOGS = (
    "The option copies is not used: no tree has two leaves of one species. If the leaves are named per gene, set "
    "taxon_pattern or taxon_map."
)


class TaxonSet:
    """The ``taxa``, the ``pruned`` names and the trees that stay, ``records`` in ``texts``. It adds to ``notes``."""

    def __init__(
        self,
        index: Index,
        reader: Reader,
        records: LongArray,
        options: Options,
        reference: Index | None,
        notes: list[str],
    ) -> None:
        self.records, self._reader, self._notes = records, reader, notes
        self._where = where = describe_inputs(index.descriptions)
        self.warnings: list[str] = []
        self._renaming = reader.rename if isinstance(reader.rename, Renaming) else None
        self.pruned = self._survey(options, reference) if options["exclude"] or self._renaming else []
        excluded, mode = bool(self.pruned), options["missing_taxa"]
        species = self._cut_families(index.spool, options) if options["copies"] == "paralogs" else []
        self.texts = self._reader.texts
        if mode == "keep":
            self._reader = replace(self._reader, reads=frozenset(["copies"]))
            self.taxa = self._of_reference(reference) if reference else self._union()
        else:
            self.taxa = {"error": self._of_first_tree, "drop": self._drop, "prune": self._prune}[mode]()
        self.pruned = in_name_order(self.pruned)
        if mode == "keep" and not reference:
            self._check_species(species, options)
        if options["species_tree"] and len(self.taxa) < 4:
            raise InputError(
                f"{where}: a species tree needs at least four species, but the trees have {len(self.taxa)}"
                f"{' after exclude' * excluded}: {listed(in_name_order(self.taxa))}"
            )
        if options["species_tree"]:
            self._refuse_too_many(self.taxa)
        if len(self.taxa) < 2:
            left = f"only the taxon {self.taxa[0]!r}" if self.taxa else "no taxon"
            if excluded or self._renaming:
                raise InputError(f"{where}: {left} is left after {'exclude' if excluded else 'renaming the leaves'}")
            place = reader.texts.place(self.records.between(0, 1)[0])
            raise InputError(f"{place}: the tree has {left}; are its commas missing?")

    def _cut_families(self, spool: Spool, options: Options) -> list[str]:
        """The trees become the families' genes. Returns the families' species."""
        from consensus.reading.families.genes import Genes

        reader = replace(self._reader, support_field=options["support_field"])
        genes = Genes(reader, self.records, self.pruned, spool, options["min_support"] is not None)
        if not genes.duplications:
            self.warnings.append(NO_PARALOGS)
            return []
        if not genes.records:
            raise InputError(
                f"{self._where}: no gene is left, as no family has a part with four species and no duplication; the "
                f"species are {listed(in_name_order(genes.species))}"
            )
        self._notes.append(
            f"Cut {counted(len(self.records), 'gene family', 'gene families')} at "
            f"{counted(genes.duplications, 'duplication')} into {counted(len(genes.records), 'gene')}, and left out "
            f"{counted(genes.too_small, 'part')} with fewer than four species."
        )
        self.warnings += [GUESSED_FIELD] * bool(genes.guesses)
        self.records, self._reader = genes.records, replace(self._reader, texts=genes.texts, rename=None)
        return genes.species

    def _check_species(self, in_families: list[str], options: Options) -> None:
        """A tree is to be estimated, so no species may go missing without a word."""
        known = Taxa(self.taxa, self.pruned)

        def absent(names: list[str]) -> list[str]:
            pairs = zip(names, known.numbers(names), strict=True)
            return in_name_order({name for name, number in pairs if number == Unused.UNKNOWN})

        if lost := absent(in_families):
            raise InputError(
                f"{self._where}: no leaf is left of the species {listed(lost)}, which the families have only in parts "
                "of fewer than four species; add families, or name them in exclude"
            )
        if options["species_tree"] and self._renaming and (lost := absent([*self._renaming.table.values()])):
            self.warnings.append(f"No tree has a leaf of these species of the taxon map: {listed(lost)}.")

    def _survey(self, options: Options, reference: Index | None) -> list[str]:
        """Read until each option has met its names. Returns the excluded taxa, as the trees write them."""
        entries, idle = options["exclude"] or [], self._renaming.idle if self._renaming else set()

        def all_met(census: Census) -> bool:
            return not idle and all(census.has([entry]) or census.has(_parts(entry)) for entry in entries)

        census = Census(self._reader, self.records, enough=all_met)
        for option in sorted(idle):
            raise InputError(
                f"{self._where}: {option} {options[option]!r} matches no leaf; the leaves have names such as "
                f"{listed(census.names[:3])}" + ", which belong in its first column" * (option == "taxon_map")
            )
        if reference and not all_met(census):
            census.taxa.add(self._reference_census(reference, census.taxa).names)
        names = [name for entry in entries for name in ([entry] if census.has([entry]) else _parts(entry))]
        for name in names:
            if not census.has([name]):
                raise InputError(
                    f"{self._where}: exclude names {name!r}, which is in no tree{did_you_mean(name, census.names)}"
                    + renaming_hint(options)
                )
        excluded = in_name_order(set(census.among_taxa(names)))
        if excluded:
            self._notes.append(f"Excluded {counted(len(excluded), 'taxon', 'taxa')}: {listed(excluded)}.")
        return excluded

    def _census(self, enough: Callable[[Census], bool] = lambda census: False) -> Census:
        census = Census(self._reader, self.records, self.pruned, enough)
        if left := self._renaming and in_name_order(self._renaming.passed_over(census.names)):
            self.warnings.append(
                f"{counted(len(left), 'leaf name was', 'leaf names were')} not changed by taxon_map or taxon_pattern, "
                f"unlike the others, so each counts as a taxon of its own: {listed(left)}."
            )
        if census.scattered:
            self._notes.append(
                f"In {counted(census.scattered, 'case')}, the leaves of one taxon formed no clade in a tree, "
                "so the taxon counts as missing there."
            )
        return census

    def _reference_census(self, reference: Index, known: Taxa) -> Census:
        rename = self._renaming and self._renaming.for_reference(known)
        return Census(replace(self._reader, texts=reference.texts, rename=rename), reference.records, enough=first_tree)

    def _names_in(self, tree: Census) -> list[str]:
        """One tree's taxa, with its one-child nodes that are leaves in the set, and without the excluded."""
        names, ancestors = tree.names, sorted(tree.dropped)
        if ancestors:
            names = names + Census(self._reader, self.records, enough=lambda c: c.has(ancestors)).among_taxa(ancestors)
        names = list(dict.fromkeys(names))
        excluded = set(Taxa(names).numbers(self.pruned))
        return [name for number, name in enumerate(names) if number not in excluded]

    def _of_first_tree(self) -> list[str]:
        return self._names_in(Census(self._reader, self.records, enough=first_tree))

    def _of_reference(self, reference: Index) -> list[str]:
        known = Taxa()
        if self.pruned or self._renaming:
            census = self._census()
            self._leave_out_empty(census)
            known = census.taxa
        return self._names_in(self._reference_census(reference, known))

    def _union(self) -> list[str]:
        census = self._census(enough=lambda census: len(census.names) > MAX_ESTIMATE_TAXA)
        if census.shares_no_name:
            raise InputError(f"{self._where}: no species tree can be estimated. {_per_gene_advice(census)}")
        self._refuse_too_many(census.names)
        self._leave_out_empty(census)
        if census.scattered:
            self._notes.append("That is for the branches' counts alone: the species tree is estimated from every leaf.")
        return census.names

    def _refuse_too_many(self, taxa: list[str]) -> None:
        if len(taxa) > MAX_ESTIMATE_TAXA:
            raise InputError(
                f"{self._where}: the trees have more than {MAX_ESTIMATE_TAXA:,} taxa, the limit for an estimate of the "
                "species tree; set taxon_pattern or taxon_map if several names mean one taxon, or score a reference"
            )

    def _drop(self) -> list[str]:
        census, trees = self._census(), len(self.records)
        taxa = census.names
        dropped = self._keep_trees(census, len(taxa))
        if not self.records:
            fullest = max(size.max() for size in census.sizes.batches())
            raise InputError(
                f"{self._where}: missing_taxa 'drop' leaves no tree: none of the {trees:,} has all {len(taxa):,} taxa "
                f"(the fullest has {fullest:,}, and the rarest taxon is {taxa[census.holders.argmin()]!r}). "
                + _instead(census, "prune")
            )
        if dropped:
            self._notes.append(f"Dropped {trees - len(self.records):,} of {trees:,} trees for missing taxa: {dropped}.")
        return taxa

    def _prune(self) -> list[str]:
        census = self._census()
        shared = census.holders == len(self.records)
        if not shared.all() and shared.sum() < (3 if self._reader.rooted else 4):
            raise InputError(
                f"{self._where}: missing_taxa 'prune' leaves {shared.sum()} of {len(shared):,} taxa, too few for any "
                f"clade. {_instead(census, 'drop')}"
            )
        return self._cut(census, shared, "that some trees lack")

    def _cut(self, census: Census, stays: Array, reason: str) -> list[str]:
        names = np.array(census.names, object)
        if cut := in_name_order(names[~stays]):
            self._notes.append(f"Pruned {len(cut):,} of {len(names):,} taxa {reason}: {listed(cut)}.")
            self.pruned = self.pruned + cut
        return list(names[stays])

    def _leave_out_empty(self, census: Census) -> None:
        empty = self._keep_trees(census, 1)
        if not self.records:
            raise InputError(f"{self._where}: no tree has a taxon left after exclude")
        if empty:
            self._notes.append(f"Left out the trees with no taxon left: {empty}.")

    def _keep_trees(self, census: Census, fewest: int) -> str:
        """Keep those with so many taxa. Returns the others in words, or ""."""
        kept, sources = LongArray(RECORD), self._reader.texts.sources
        named: list[Any] = []
        for batch, size in zip(self.records.batches(), census.sizes.batches(), strict=True):
            kept.extend(batch[size >= fewest])
            named.extend(batch[size < fewest][: 10 - len(named)])
        more, self.records = len(self.records) - len(kept) - len(named), kept
        shown = ", ".join(
            f"{record['number']}" + (f" of {sources[record['source']].name}" if len(sources) > 1 else "")
            for record in named
        )
        return shown and f"tree {shown}" + (f" and {more:,} more" if more else "")


def unequal_advice(reader: Reader, records: LongArray, excluded: list[str]) -> str:
    """What each value of missing_taxa would make of the set."""
    try:
        census = Census(reader, records, excluded, lambda census: census.shares_no_name and len(census.names) > 10_000)
    except InputError:  # a later tree is damaged, which the next run will say
        return f"{CHOOSE}: 'drop' keeps the complete trees, 'prune' keeps the shared taxa, and {KEEP}"
    if census.shares_no_name:
        return _per_gene_advice(census)
    return f"{CHOOSE}: {_effect(census, 'drop')}, {_effect(census, 'prune')}, and {KEEP}"


def _instead(census: Census, mode: str) -> str:
    return _per_gene_advice(census) if census.shares_no_name else f"Instead, {_effect(census, mode)}, and {KEEP}"


def _effect(census: Census, mode: str) -> str:
    trees, taxa = len(census.sizes), len(census.names)
    if mode == "prune":
        return f"'prune' would leave {(census.holders == trees).sum():,} of {taxa:,} taxa"
    return f"'drop' would leave {sum((size == taxa).sum() for size in census.sizes.batches()):,} of {trees:,} trees"


def _per_gene_advice(census: Census) -> str:
    mark = next((mark for mark in "|@_-." if all(mark in name for name in census.names)), "|")
    return (
        "No two trees share a name. If the leaves are named per gene, set taxon_pattern to the part that is the "
        f"taxon, such as '^([^{mark}]+)' for all before the first '{mark}', or give a taxon_map"
    )


def _parts(entry: str) -> list[str]:
    return [part.strip() for part in entry.split(",") if part.strip()]
