"""The option outgroup: which of its taxa the set has."""

from consensus.errors import InputError, did_you_mean
from consensus.reading.taxa.names import Taxa

SHOWN = 10
CUT = "exclude, rogues 'prune' or missing_taxa 'prune'"


def find_outgroup(
    entries: list[str] | None, names: list[str], cut: list[str], where: str, advice: str = ""
) -> tuple[list[int], list[str]]:
    """The outgroup's taxa, rising, and a warning about those that the set lacks. ``cut`` are the pruned names.

    An entry that is no name is split at its commas.

    >>> find_outgroup(["x,b"], ["a", "b", "c"], [], "in.nwk")
    ([1], ["The outgroup goes without 'x', which the set lacks."])
    """
    if not entries:
        return [], []
    taxa, pruned = Taxa(names), Taxa(cut)
    wanted: list[str] = []
    for entry in entries:
        whole = taxa.numbers([entry])[0] >= 0 or pruned.numbers([entry])[0] >= 0
        wanted += [entry] if whole else [part.strip() for part in entry.split(",") if part.strip()] or [entry]
    number = dict(zip(wanted, taxa.numbers(wanted), strict=True))
    found = sorted({taxon for taxon in number.values() if taxon >= 0})
    absent = [name for name, taxon in number.items() if taxon < 0]
    were_cut = [name for name, taxon in zip(absent, pruned.numbers(absent), strict=True) if taxon >= 0]
    if not found and were_cut:
        raise InputError(
            f"{where}: the outgroup {_shown(absent, [])} is not among the taxa, as {CUT} cut {_shown(were_cut, [])} "
            "from the trees; keep it, or choose another outgroup"
        )
    if not found:
        hint = did_you_mean(absent[0], names)
        raise InputError(f"{where}: the outgroup {_shown(absent, [])} is not among the taxa{hint}{advice}")
    if len(found) == len(names):
        raise InputError(f"{where}: the outgroup holds every taxon; leave the ingroup out of it")
    # A slip of the keyboard is worth a hint, but the taxa of the outgroup itself are no candidates.
    others = [name for taxon, name in enumerate(names) if taxon not in found] if absent else []
    lacking = [name for name in absent if name not in were_cut]
    warnings = [f"The outgroup goes without {_shown(lacking, others)}, which the set lacks."] * bool(lacking)
    warnings += [f"The outgroup goes without {_shown(were_cut, [])}, which {CUT} cut."] * bool(were_cut)
    return found, warnings


def _shown(names: list[str], choices: list[str]) -> str:
    more = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
    return ", ".join(f"{name!r}{did_you_mean(name, choices, 0.8)}" for name in names[:SHOWN]) + more
