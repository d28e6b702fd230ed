"""Reading the user's own tree."""

import numpy as np

from consensus.errors import InputError, listed
from consensus.reading.files._scan import Kind
from consensus.reading.files.index import Index
from consensus.reading.newick.parse import Reader
from consensus.reading.taxa.names import Taxa
from consensus.reading.taxa.renaming import Renaming
from consensus.trees.evidence import Reference, SetInfo


def read_reference(index: Index, info: SetInfo) -> Reference:
    """The first tree of the index, on the set's taxa, with its own root, order and lengths."""
    name = index.texts.sources[0].name
    if len(index.descriptions) > 1:
        raise InputError(f"{name}: the reference must be one file, but the pattern matches {len(index.descriptions)}")
    taxa, renaming = Taxa(info.taxa, info.pruned), Renaming.of(info.reading, index)
    reader = Reader(
        index.texts,
        taxa,
        info.rooted,
        rename=renaming and renaming.for_reference(taxa),
        keeps_root=True,
        ages=info.reading["ages"],
        strict=True,
        others="the tree set",
        advice=lambda: "The reference needs every taxon of the set, and may have more only with missing_taxa 'keep'",
    )
    first = index.records.between(0, 1)
    parsed = reader.read(first)
    written = parsed.trees[0]
    leaf_length = np.full(len(info.taxa), np.nan)
    if parsed.leaf_length is not None:
        leaf_length[written.leaves] = parsed.leaf_length
    length = np.full(len(written), np.nan) if parsed.length is None else parsed.length
    tree, branch = written.as_stored(info.rooted)
    found = len(index.records)
    warnings = [f"{name} holds {found:,} trees; the first is the reference."] if found > 1 else []
    kind = first["kind"][0]
    forks_in_three = (written.parent[:-1] == len(written.leaves) + len(written)).sum() == 3
    if info.rooted and (kind == Kind.UNROOTED or (kind != Kind.ROOTED and forks_in_three)):
        sign = "is marked [&U]" if kind == Kind.UNROOTED else "has three children at its root"
        warnings.append(
            f"{name} {sign}, but the set is rooted, so its clades are scored from where it happens to be drawn. "
            "Root it as the set is rooted, or set rooting to 'unrooted'."
        )
    if reader.dropped:
        warnings.append(
            f"{name} has nodes with one child that are no taxa, and were dropped: {listed(sorted(reader.dropped))}."
        )
    return Reference(name, index.descriptions[0]["sha256"], written, length, leaf_length, tree, branch, warnings)
