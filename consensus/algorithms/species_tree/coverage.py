"""Whether the genes hold enough of the species to place them all."""

import numpy as np

from consensus.errors import InputError, counted, describe_inputs, listed
from consensus.trees.arrays import Array, Forest
from consensus.trees.evidence import SetInfo

FEW_GENES, FEW_SHARE = 5, 0.01
NAMED = 10
FEWEST_REPLICATES = 10
REPLICATES = (
    "These look like bootstrap or posterior trees, but each counts as a gene of its own, so the supports come out too "
    "high. Give one tree per gene, or let the workflow make those with species_tree_from."
)


def refuse_groups(info: SetInfo, met: Array, taxa: Array, what: str = "tree") -> None:
    """``met`` says which pairs of the taxa are in a tree together. ``taxa`` is a mask of those that count."""
    groups, unseen = [], taxa.copy()
    while unseen.any():
        group = [int(unseen.argmax())]
        unseen[group] = False
        for taxon in group:
            new = np.flatnonzero(met[taxon] & unseen)
            unseen[new] = False
            group += new.tolist()
        groups.append([info.taxa[taxon] for taxon in sorted(group)])
    if len(groups) > 1:
        shown = "; ".join(f"({listed(group, 5)})" for group in sorted(groups, key=len, reverse=True)[:5])
        more = f" and {len(groups) - 5:,} more" if len(groups) > 5 else ""
        raise InputError(
            f"{describe_inputs(info.inputs)}: no tree can be estimated, as the taxa fall into {len(groups):,} groups "
            f"with no {what} in common: {shown}{more}. If leaves are named per gene, set taxon_pattern or taxon_map; "
            "otherwise exclude a group, or run each by itself"
        )


def check_coverage(info: SetInfo, genes: Forest, weights: Array) -> list[str]:
    """Returns warnings. Only genes of four species or more have a quartet, so only they count."""
    n = len(info.taxa)
    holders, met, total = np.zeros(n, np.int64), np.zeros((n, n), bool), 0
    for gene, weight in zip(genes, weights.tolist(), strict=True):
        species = np.flatnonzero(np.bincount(gene.leaves))
        if weight and len(species) >= 4:
            holders[species] += weight
            met[species[0], species] = met[species, species[0]] = True
            total += weight
    if not total:
        raise InputError(f"{describe_inputs(info.inputs)}: no gene has four species, so there is no quartet to count")
    refuse_groups(info, met, holders > 0, "gene of four or more species")
    warnings = [REPLICATES] if _look_like_replicates(info) else []
    if absent := [info.taxa[i] for i in np.flatnonzero(holders == 0)]:
        warnings.append(
            f"No gene of four or more species holds {listed(absent)}. The species tree has "
            f"{'it' if len(absent) == 1 else 'them'} in an arbitrary place; use exclude."
        )
    few = np.flatnonzero((holders > 0) & (holders < min(max(FEW_GENES * info.scale, FEW_SHARE * total), total / 4)))
    if len(few):
        rarest = sorted(few, key=holders.__getitem__)[:NAMED]
        names = ", ".join(f"{info.taxa[i]!r} in {holders[i] / info.scale:g}" for i in rarest)
        more = f" and {len(few) - NAMED:,} more" if len(few) > NAMED else ""
        warnings.append(
            f"{counted(len(few), 'species is', 'species are')} in very few of the {total / info.scale:,.10g} genes: "
            f"{names}{more}. The branches beside such a species rest on those genes alone; consider exclude."
        )
    return warnings


def _look_like_replicates(info: SetInfo) -> bool:
    """An MCMC sample, or several files of equally many trees."""
    size, *others = {item["trees"] for item in info.inputs}
    alike = len(info.inputs) > 1 and not others and size >= FEWEST_REPLICATES
    return alike or any(item["mcmc"] for item in info.inputs)
