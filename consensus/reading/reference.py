"""Reading the user's own tree."""

import numpy as np

from consensus.errors import InputError
from consensus.reading.index import Index
from consensus.reading.names import Taxa
from consensus.reading.parse import Reader
from consensus.trees.evidence import Reference, SetInfo


def read_reference(index: Index, info: SetInfo) -> Reference:
    """The first tree of the index, on the set's taxa, with its own root, order and lengths."""
    name = index.texts.sources[0].name
    if len(index.descriptions) > 1:
        raise InputError(f"{name}: the reference must be one file, but the pattern matches {len(index.descriptions)}")
    reader = Reader(
        index.texts,
        Taxa(info.taxa, info.pruned),
        others="the tree set",
        advice="The reference needs every taxon of the set, and may have more only with missing_taxa 'keep'",
    )
    parsed = reader.read(index.records.between(0, 1))
    written = parsed.trees[0]
    leaf_length = np.full(len(info.taxa), np.nan)
    if parsed.leaf_length is not None:
        leaf_length[written.leaves] = parsed.leaf_length
    length = np.full(len(written), np.nan) if parsed.length is None else parsed.length
    tree, branch = written.as_stored(info.rooted)
    found = len(index.records)
    warnings = [f"{name} holds {found:,} trees; the first is the reference."] if found > 1 else []
    return Reference(name, index.descriptions[0]["sha256"], written, length, leaf_length, tree, branch, warnings)
